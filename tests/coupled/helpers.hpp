#pragma once

#include <functional>

#include "support/readings.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {

inline constexpr double g = 9.81;

inline const std::string soft =
    "materials.m = { density = 1000, youngs_modulus = 1e5, poisson_ratio = 0.3 }\n";

inline const std::vector<std::string> all_solvers{
    "fem", "rigid", "hair", "cloth", "mpm", "lagrangian", "embedding", "shape_matching", "elastons"};

/// A body of material "m" that fills a slab from x = `near` outward, and faces one on the other side of x =
/// 0.
inline std::string facing_body(const std::string& solver, double near, const std::string& more) {
  const double depth = solver == "cloth" ? 0.004 : solver == "hair" ? 0.02 : 0.05;
  const double low = near < 0 ? near - depth : near, high = low + depth;
  std::string keys = fmt::format(
      "shape = {{ type = 'box', min = [{}, -0.025, -0.025], max = [{}, 0.025, 0.025] }}", low, high);
  if (solver == "hair") {
    // The two bundles cross.
    keys = fmt::format(
        "shape = {{ type = 'box', min = [{}, {}], max = [{}, {}] }}, radius = 0.001, "
        "grow = {{ count = 20, length = 0.07, towards = [0, {}], spread = 5 }}",
        low, near < 0 ? "-0.04, -0.02" : "-0.02, -0.04", high, near < 0 ? "-0.035, 0.02" : "0.02, -0.035",
        near < 0 ? "1, 0" : "0, 1");
  }
  if (solver == "mpm" || solver == "lagrangian") keys += near < 0 ? ", phase = 'left'" : ", phase = 'right'";
  return fmt::format("{{ solver = '{}', material = 'm', {}, {} }}", solver, keys, more);
}

/// Lines of an OBJ file. `point(strand, share)` gives a place on a strand, for a share from 0 to 1.
inline std::string strands_obj(int strands, int segments, bool closed,
                               const std::function<Vec3d(int, double)>& point) {
  std::string text;
  const int count = closed ? segments : segments + 1;
  for (int s = 0; s < strands; ++s) {
    std::string line = "l";
    for (int k = 0; k < count; ++k) {
      const Vec3d at = point(s, double(k) / segments);
      text += fmt::format("v {} {} {}\n", at.x, at.y, at.z);
      line += fmt::format(" {}", s * count + k + 1);
    }
    text += line + (closed ? fmt::format(" {}\n", s * count + 1) : "\n");
  }
  return text;
}

inline Vec3d center_of(const Simulation& simulation, std::size_t body) {
  return vec(simulation.statistics()[body].center_of_mass);
}

inline Vec3d velocity_of(const Simulation& simulation, std::size_t body) {
  return (1 / simulation.statistics()[body].mass) * vec(simulation.statistics()[body].momentum);
}

inline void run_to(Simulation& simulation, int frame) {
  while (simulation.frame() < frame) simulation.advance_frame();
}

/// How often an edge of one body's faces pierces a face of another, or of the same.
inline int piercings(const BodyFrame& own, const BodyFrame& other) {
  const auto side = [](const Vec3d& a, const Vec3d& b, const Vec3d& c, const Vec3d& d) {
    return dot(cross(b - a, c - a), d - a);
  };
  int count = 0;
  for (const auto& face : own.faces) {
    for (int k = 0; k < 3; ++k) {
      const Vec3d p = vec(own.positions[face[k]]), q = vec(own.positions[face[(k + 1) % 3]]);
      for (const auto& target : other.faces) {
        if (&own == &other &&
            std::ranges::count(target, face[k]) + std::ranges::count(target, face[(k + 1) % 3]) > 0)
          continue;
        const Vec3d a = vec(other.positions[target[0]]), b = vec(other.positions[target[1]]),
                    c = vec(other.positions[target[2]]);
        if (side(a, b, c, p) * side(a, b, c, q) >= 0) continue;
        const Vec3d turns{side(p, q, a, b), side(p, q, b, c), side(p, q, c, a)};
        count += smallest(turns) > 0 || largest(turns) < 0 ? 1 : 0;
      }
    }
  }
  return count;
}

}  // namespace pliant::test
