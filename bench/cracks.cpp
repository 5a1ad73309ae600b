// Times crack surfacing on two threads, from frame files to surface files.
// The frames come from a formula, so that a bar of any length has the same cracks per particle.

#include <fmt/format.h>

#include <ctime>

#include "benchmarks.hpp"
#include "geometry/disjoint_sets.hpp"
#include "io/frame_files.hpp"
#include "io/layout.hpp"
#include "io/surface_files.hpp"
#include "support/scratch_folder.hpp"
#include "surface/torn_bodies.hpp"
#include "timing.hpp"

namespace pliant::bench {
namespace {

constexpr double most_crack_frame_seconds = 0.25, most_crack_growth = 1.25;
constexpr int bar_frames = 12;
// In m. Each length of the bar holds 60,000 particles, and breaks twice.
constexpr double bar_spacing = 0.01, bar_length = 0.6, bar_section = 0.1, band_width = 3 * bar_spacing;

/// Slabs twist apart along y. Each break is wavy, and a band of its particles is strewn across the gap.
test::Moved torn_at(const Vec3d& rest, double time) {
  const double place = 2 * (rest.y + 0.02 * std::sin(20 * rest.x) * std::cos(15 * rest.z)) / bar_length;
  const double nearest = std::round(place + 0.5) - 0.5;
  const double slabs = nearest + clamp((place - nearest) * bar_length / 2 / band_width, -0.5, 0.5);
  const Vec3d axis{0, 1, 0};
  const double spin = 0.3 * slabs, speed = 0.3 * slabs;
  const Quaternion<double> turn{std::sin(spin * time / 2) * axis, std::cos(spin * time / 2)};
  const Vec3d position = matrix_of(turn) * rest + speed * time * axis;
  return {position, turn, speed * axis + spin * cross(axis, position)};
}

struct Cost {
  double wall = 0, processor = 0;

  template <class Work>
  void add(const Work& work) {
    const std::clock_t start = std::clock();
    wall += seconds_of(work);
    processor += double(std::clock() - start) / CLOCKS_PER_SEC;
  }
};

void require_pieces(const RenderMesh& mesh, int expected) {
  DisjointSets sets(mesh.positions.size());
  for (const auto& triangle : mesh.triangles) {
    for (const std::uint32_t corner : triangle) sets.join(int(triangle[0]), int(corner));
  }
  int pieces = 0;
  for (int vertex = 0; vertex < std::ssize(mesh.positions); ++vertex)
    pieces += int(sets.find(vertex) == vertex);
  if (pieces != expected)
    throw std::runtime_error(
        fmt::format("{} pieces and not {}, so the time would mean nothing", pieces, expected));
}

/// Returns the seconds a frame, which include the passes that find when the cracks open.
double time_bar(PrimitiveKind kind, int lengths) {
  const bool is_box = kind == PrimitiveKind::box;
  const double radius = sqrt(bar_section / (is_box ? 4 : pi));
  const Shape shape = test::centered_primitive(kind, {radius, lengths * bar_length / 2, radius});
  const std::vector<Vec3d> points = sample(shape, bar_spacing, Sampling::poisson, 0).positions;
  RestShape rest;
  const double recording = seconds_of([&] { rest = rest_shape_of(shape, bar_spacing, points); });
  const test::ScratchFolder folder;
  for (int frame = 0; frame < bar_frames; ++frame) {
    const auto movement = [&](const Vec3d& point) { return torn_at(point, frame / (bar_frames - 1.0)); };
    write_vtu_frame(folder.path() / frame_file_name(frame, "vtu"), test::moved_frame(points, movement), 0);
  }

  const FrameFiles files(folder.path(), {"vtu"});
  Cost opening, passes, meshing;
  const auto replay = [&](const auto& visit) {
    passes.add([&] {
      for (const int frame : files.numbers()) visit(frame, files.read(frame));
    });
  };
  std::optional<surface::CrackSurfacer> surfacer;
  opening.add([&] { surfacer.emplace(std::move(rest), bar_spacing, surface::CrackOptions{}, replay); });
  RenderMesh mesh;
  meshing.add([&] {
    for (const int frame : files.numbers()) {
      mesh = surfacer->surface(frame, files.read(frame));
      write_surface(folder.path(), frame, surface_formats[0], mesh);
    }
  });
  require_pieces(mesh, 2 * lengths + 1);

  const double per_frame = (passes.wall + meshing.wall) / bar_frames;
  fmt::print("{}, {} particles, {} triangles at the end: {:.3f} s a frame ({:.3f} s of processor time)\n",
             is_box ? "box" : "cylinder", points.size(), mesh.triangles.size(), per_frame,
             (passes.processor + meshing.processor) / bar_frames);
  fmt::print(
      "  once: the skin in the run {:.2f} s, set-up {:.2f} s ({:.2f} s of processor time, without "
      "TetGen's)\n",
      recording, opening.wall - passes.wall, opening.processor - passes.processor);
  return per_frame;
}

}  // namespace

bool time_cracks(int lengths) {
  bool passes = true;
  for (const PrimitiveKind kind : {PrimitiveKind::box, PrimitiveKind::cylinder}) {
    const double small = time_bar(kind, 1),
                 growth = lengths > 1 ? time_bar(kind, lengths) / lengths / small : 1;
    fmt::print(
        "{:.3f} s a frame (target: at most {}), then {:.2f} times the time per particle (target: at most "
        "{})\n",
        small, most_crack_frame_seconds, growth, most_crack_growth);
    passes = passes && small <= most_crack_frame_seconds && growth <= most_crack_growth;
  }
  return passes;
}

}  // namespace pliant::bench
