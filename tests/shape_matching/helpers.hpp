#pragma once

#include "geometry/disjoint_sets.hpp"
#include "physics/quaternion.hpp"
#include "support/readings.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {

/// A cube of 40 cm and 64 particles, about the origin, with no gravity. Tables can follow.
inline const std::string matched_cube = R"(
simulation = { cell_size = 0.1, fps = 10, gravity = [0, 0, 0] }
output = { attributes = ["rest_position", "plastic_deformation", "plastic_strain", "damage", "mass"] }
materials.m = { density = 1000, youngs_modulus = 1e6, poisson_ratio = 0.3 }
[[bodies]]
name = "body"
solver = "shape_matching"
material = "m"
shape = { type = "box", min = [-0.2, -0.2, -0.2], max = [0.2, 0.2, 0.2] }
)";

inline const std::string with_gravity = "simulation.gravity=[0,-9.81,0]";

/// The cube as a bar of 1.6 m along x, with the last 20 cm at each end held, and one end pulled for a second.
inline Scene pulled_bar(double speed, Overrides overrides = {}) {
  overrides.push_back(box_override(1.6, 0.4, 0.4));
  return scene_of(matched_cube + fmt::format(R"(
    [[grips]]
    name = "still"
    body = "body"
    shape = {{ type = "box", min = [-1, -1, -1], max = [-0.6, 1, 1] }}
    [[grips]]
    name = "pulled"
    body = "body"
    shape = {{ type = "box", min = [0.6, -1, -1], max = [1, 1, 1] }}
    motion = {{ velocity = [{}, 0, 0], until = 1 }}
  )",
                                             speed),
                  overrides);
}

/// Between the middles of the innermost held particles.
inline constexpr double bar_length = 1.3, bar_section = 0.16;

inline Scene shipped(const std::string& name, const Overrides& overrides = {}) {
  return Scene::load(PLIANT_SOURCE_DIR "/scenes/shape_matching/" + name + ".toml", overrides);
}

inline Mat3d matrix_in(const BodyFrame& frame, const std::string& name, std::size_t point) {
  Mat3d matrix{};
  for (int k = 0; k < 9; ++k) matrix(k / 3, k % 3) = values_of(frame, name)[9 * point + k];
  return matrix;
}

inline int piece_count(const BodyFrame& frame) {
  DisjointSets sets(frame.ids.size());
  for (const auto& [a, b] : frame.edges) sets.join(int(a), int(b));
  int count = 0;
  for (int i = 0; i < int(frame.ids.size()); ++i) count += sets.find(i) == i ? 1 : 0;
  return count;
}

/// The mean turn about y from one frame to another, of the points that `chosen` takes, about their middle.
template <class Chosen>
double turn_about_y(const BodyFrame& from, const BodyFrame& to, const Chosen& chosen) {
  Vec3d before{}, after{};
  double count = 0, sine = 0, cosine = 0;
  for (std::size_t i = 0; i < from.ids.size(); ++i) {
    if (!chosen(vec(from.positions[i]))) continue;
    const Vec3d a = vec(from.positions[i]), b = vec(to.positions[i]);
    before = before + a;
    after = after + b;
    sine += cross(a, b).y;
    cosine += a.x * b.x + a.z * b.z;
    count += 1;
  }
  return std::atan2(sine - cross(before, after).y / count,
                    cosine - (before.x * after.x + before.z * after.z) / count);
}

}  // namespace pliant::test
