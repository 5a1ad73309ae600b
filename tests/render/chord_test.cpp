#include "render/chord.hpp"

#include <gtest/gtest.h>

#include <random>

namespace pliant::render {
namespace {

TEST(Chord, HoldsExactlyThePointsOfNegativeDistance) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const auto vector = [&] { return Vec3d{uniform(random), uniform(random), uniform(random)}; };
  const std::pair<PrimitiveKind, Vec3d> solids[]{{PrimitiveKind::plane, {}},
                                                 {PrimitiveKind::box, {0.3, 0.5, 0.7}},
                                                 {PrimitiveKind::sphere, {0.6, 0.6, 0.6}},
                                                 {PrimitiveKind::cylinder, {0.4, 0.6, 0.4}},
                                                 {PrimitiveKind::capsule, {0.4, 0.6, 0.4}}};
  for (const auto& [kind, half_size] : solids) {
    int inside = 0;
    for (int trial = 0; trial < 600; ++trial) {
      // Every other ray runs exactly along one of the shape's axes.
      const bool aligned = trial % 2 == 0;
      const Primitive shape{kind, 0.2 * vector(), aligned ? identity<double>() : rotation_matrix(vector()),
                            half_size};
      const Ray ray{vector(), aligned ? shape.axes.column(trial % 3) : normalized(vector())};
      const Chord chord = chord_through(shape, ray);
      for (int step = -40; step <= 40; ++step) {
        const double distance = 0.05 * step;
        const bool within = chord.enter < distance && distance < chord.leave;
        ASSERT_EQ(within, signed_distance(shape, ray.at(distance)) < 0) << int(kind) << ", " << trial;
        inside += within;
      }
    }
    EXPECT_GT(inside, 1000);
  }
}

}  // namespace
}  // namespace pliant::render
