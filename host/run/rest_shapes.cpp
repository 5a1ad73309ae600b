#include "run/rest_shapes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/layout.hpp"
#include "io/rest_file.hpp"
#include "pliant/error.hpp"
#include "run/meshed_body.hpp"
#include "solvers/coupled/structure.hpp"

namespace pliant {
namespace {

constexpr double least_crack_stretch =
    1.5;  ///< less would break bonds beside a crack that only rings or bends
constexpr double failure_margin = 1.1;
constexpr double gaping_stretch = 2;   ///< at which a material that opens without ever failing looks cracked
constexpr double tearing_cells = 1.5;  ///< particles this far apart hardly share the grid's nodes any more

/// Whether tension opens it, where other materials would flow or spring back.
bool opens_in_tension(const MaterialParameters& material) {
  return material.plasticity == Plasticity::drucker_prager || material.plasticity == Plasticity::snow ||
         (material.tensile_strength < unlimited && material.tensile_strength <= material.yield_stress);
}

/// The logarithmic strain of a tensile test, or `unlimited`.
double strain_at_failure(const MaterialParameters& material) {
  const double strength = min(material.yield_stress, material.tensile_strength);
  const double elastic = strength < unlimited ? strength / material.youngs_modulus : 0;
  if (material.hardening_modulus < 0 && strength < unlimited)
    return min(material.fracture_strain, elastic - strength / material.hardening_modulus);
  if (material.fracture_strain < unlimited) return material.fracture_strain;
  return opens_in_tension(material) ? elastic + std::log(gaping_stretch / failure_margin) : unlimited;
}

template <auto read>
bool is_sound_file(const std::filesystem::path& file) try {
  read(file);
  return true;
} catch (const InputError&) {
  return false;
}

/// What the folder's run.json says of a body, if it can be read.
std::optional<BodyRecord> earlier_record_of(const std::filesystem::path& folder,
                                            const std::string& name) try {
  for (const BodyRecord& body : read_run_record(folder / record_file_name).bodies) {
    if (body.name == name) return body;
  }
  return std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

}  // namespace

double default_crack_stretch(const BodyDescription& body, double cell_size) {
  const double failing =
      max(least_crack_stretch, failure_margin * std::exp(strain_at_failure(body.material)));
  if (body.solver == SolverKind::lagrangian) return min(failing, unlimited);
  return min(failing, max(gaping_stretch, tearing_cells * (cell_size / body.spacing)));
}

RestShapes::RestShapes(const SceneDescription& scene) : scene_(scene), looks_(scene.bodies.size()) {
  for (const BodyDescription& body : scene.bodies)
    needs_.push_back(body.cracks && !scene.output.formats.empty() ? Need::wanted : Need::none);
}

void RestShapes::resume_in(const std::filesystem::path& folder) {
  for (std::size_t body = 0; body < needs_.size(); ++body) {
    const std::string& name = scene_.bodies[body].name;
    const bool may_have_uvs = is_structured(scene_.bodies[body].solver) && !scene_.output.formats.empty();
    if (needs_[body] == Need::none && !may_have_uvs) continue;
    const std::optional<BodyRecord> earlier = earlier_record_of(folder, name);
    if (may_have_uvs && is_sound_file<read_uv_file>(folder / name / uv_file_name)) {
      looks_[body].uvs = Need::kept;
    } else if (earlier && earlier->has_uvs) {
      looks_[body].uvs = Need::wanted;
    }
    if (needs_[body] == Need::none) continue;
    if (earlier && !earlier->crack_stretch) {
      needs_[body] = Need::none;
    } else if (is_sound_file<read_rest_file>(folder / name / rest_file_name)) {
      needs_[body] = Need::kept;
    }
  }
}

RestShape RestShapes::shape_of(std::size_t body, const std::vector<Vec3d>& points,
                               const FilledShape* filled) const {
  const BodyDescription& described = scene_.bodies[body];
  if (described.solver != SolverKind::lagrangian)
    return rest_shape_of(described.shape, described.spacing, points);
  RestShape shape = filled != nullptr ? rest_shape_of(*filled) : rest_shape_of(mesh_shape(scene_, body));
  const auto same = [](const Vec3d& a, const Vec3d& b) { return largest(abs(a - b)) == 0; };
  if (!std::ranges::equal(shape.points, points, same)) {
    throw InputError(
        fmt::format("its {} is missing or damaged, and its shape is now meshed differently", rest_file_name));
  }
  return shape;
}

void RestShapes::note_structure(std::size_t body, const coupled::Structure& structure, const Warn& warn) {
  Look& look = looks_[body];
  look.radius = structure.radius;
  if (look.uvs == Need::kept || scene_.output.formats.empty()) return;
  if (look.uvs == Need::wanted && structure.uvs.empty() && warn) {
    warn(
        fmt::format("{}: the surfaces of body '{}' will have no UVs: its {} is missing or damaged, and a "
                    "checkpoint does not hold them",
                    scene_.bodies[body].location, scene_.bodies[body].name, uv_file_name));
  }
  look.uvs = structure.uvs.empty() ? Need::none : Need::wanted;
  if (look.uvs == Need::wanted) unwritten_uvs_[body] = {structure.faces, structure.uvs};
}

void RestShapes::make(const Model& model, const KeptFragments& meshes, const Warn& warn) {
  for (std::size_t body = 0; body < needs_.size(); ++body) {
    if (const auto& structure = model.bodies[body].structure) note_structure(body, *structure, warn);
    if (needs_[body] != Need::wanted) continue;
    try {
      unwritten_[body] = shape_of(body, model.bodies[body].positions, meshes.filled_shape(body));
    } catch (const InputError& error) {
      needs_[body] = Need::none;
      if (warn) {
        warn(fmt::format("{}: body '{}' will get point surfaces and no cracks: {}",
                         scene_.bodies[body].location, scene_.bodies[body].name, error.what()));
      }
    }
  }
}

void RestShapes::describe(RunRecord& record) const {
  for (std::size_t body = 0; body < needs_.size(); ++body) {
    BodyRecord& about = record.bodies[body];
    if (about.form() != BodyForm::solid) about.radius = looks_[body].radius;
    about.has_uvs = looks_[body].uvs != Need::none;
    if (needs_[body] != Need::none)
      about.crack_stretch = default_crack_stretch(scene_.bodies[body], scene_.simulation.cell_size);
  }
}

void RestShapes::write(OutputFolder& output) {
  for (const auto& [body, shape] : std::exchange(unwritten_, {})) output.write_rest_shape(body, shape);
  for (const auto& [body, uvs] : std::exchange(unwritten_uvs_, {})) output.write_uvs(body, uvs);
}

}  // namespace pliant
