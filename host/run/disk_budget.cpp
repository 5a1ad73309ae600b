#include "run/disk_budget.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/textured_mesh.hpp"
#include "run/emitters.hpp"
#include "run/fragment_body.hpp"
#include "run/memory_budget.hpp"
#include "run/meshed_body.hpp"
#include "run/structured_body.hpp"
#include "scene/attribute_names.hpp"
#include "scene/body_attributes.hpp"
#include "solvers/lagrangian/storage.hpp"
#include "solvers/mpm/layout.hpp"

namespace pliant {
namespace {

constexpr double header_bytes = 1000;  ///< of a frame file
constexpr double edge_bytes_per_point = 60, fragment_bytes_per_tet = 8;
constexpr double rest_bytes_per_point = 28, rest_bytes_per_tet = 6, rest_bytes_per_face = 25;
constexpr double face_bytes = 16, segment_bytes = 10;
constexpr double structured_checkpoint_bytes = 150;  ///< per element, with its part in the continuum
constexpr double body_row_bytes = 400, force_row_bytes = 100;

/// Before compression. An embedding particle has about 40 links, and an oriented one about 15 members.
double checkpoint_bytes_per_point(SolverKind solver) {
  if (is_structured(solver)) return 73;
  if (solver == SolverKind::elastons) return 350;
  if (solver == SolverKind::shape_matching) return 450 + 15 * 33;
  return stepped_by(solver) == SolverKind::mpm ? 4 * (4 + mpm::column::count) : 150 + 40 * 12;
}

double bytes_per_point(const SceneDescription& scene, const BodyDescription& body) {
  const OutputDescription& output = scene.output;
  const SolverKind solver = body.solver;
  double attributes = solver == SolverKind::shape_matching ? edge_bytes_per_point : 0;
  for (const std::string& name : attributes_of(scene, body))
    attributes += 4 * std::ranges::find(attribute_names, name, &AttributeName::name)->components;
  double bytes = 0;
  for (const std::string& format : output.formats)
    bytes += attributes + (format == "vtu"   ? (is_structured(solver) && !body.strands ? 40 : 49)
                           : format == "ply" ? 28
                                             : 32);
  return bytes;
}

/// A skin that is finer than the points is that of a mesh file.
double rest_shape_bytes(const BodyDescription& body, double points) {
  const double tets = body.solver == SolverKind::lagrangian ? expected_elements(body) : 0;
  const double faces = body.shape.surface ? double(body.shape.surface->mesh.faces.size()) : 0;
  return header_bytes + rest_bytes_per_point * points + rest_bytes_per_tet * tets +
         rest_bytes_per_face * faces;
}

/// A poured body grows as the frames go.
double mean_points(const BodyDescription& body, double start, double end) {
  const int samples = body.emit ? 64 : 1;
  double sum = 0;
  for (int i = 0; i < samples; ++i) sum += expected_points(body, start + (end - start) * (i + 0.5) / samples);
  return sum / samples;
}

}  // namespace

DiskNeed estimate_disk(const SceneDescription& scene, int first_frame) {
  const SimulationDescription& simulation = scene.simulation;
  const int every = scene.output.every;
  const int files = simulation.frames / every + 1 - (first_frame + every - 1) / every;
  const double rows = simulation.frames + 1 - first_frame;
  DiskNeed need{rows * force_row_bytes * double(scene.colliders.size() + scene.grips.size())};
  for (const BodyDescription& body : scene.bodies) {
    const double points = mean_points(body, first_frame / simulation.fps, simulation.frames / simulation.fps);
    need.results += rows * body_row_bytes + files * (points * bytes_per_point(scene, body) +
                                                     header_bytes * double(scene.output.formats.size()));
    if (body.solver == SolverKind::shape_matching && !scene.output.formats.empty())
      need.results += fragment_bytes_per_tet * expected_tets(body);
    if (body.cracks && !scene.output.formats.empty() && first_frame == 0)
      need.results += rest_shape_bytes(body, points);
    if (body.solver == SolverKind::lagrangian)
      need.checkpoints += 3 * mpm::bytes_per_element * expected_elements(body);
    const StructureSize size = expected_structure(body);
    need.results += files * double(scene.output.formats.size()) *
                    (face_bytes * size.faces + segment_bytes * size.segments);
    need.checkpoints +=
        3 * (structured_checkpoint_bytes * (size.tets + size.segments + (body.sheet ? size.faces : 0)));
    need.checkpoints += 3 * checkpoint_bytes_per_point(body.solver) * expected_points(scene, body);
  }
  return need;
}

std::optional<std::string> disk_warning(const SceneDescription& scene, const std::filesystem::path& folder,
                                        int first_frame) {
  std::error_code unknown;
  const auto free = double(std::filesystem::space(folder, unknown).available);
  const DiskNeed need = estimate_disk(scene, first_frame);
  if (unknown || need.results + need.checkpoints <= free) return std::nullopt;
  return fmt::format(
      "the run may need {} of disk, and {} has {} free. If it fills, make room and go on with --resume",
      format_bytes(need.results + need.checkpoints), folder.string(), format_bytes(free));
}

}  // namespace pliant
