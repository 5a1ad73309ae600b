#include "geometry/pouring.hpp"

#include <algorithm>

#include "geometry/expectations.hpp"

namespace pliant::test {
namespace {

Primitive primitive(PrimitiveKind kind, const Vec3d& half_size) {
  return {kind, {1, 2, 3}, identity<double>(), half_size};
}

void expect_flow(const Shape& nozzle, const Vec3d& velocity, double area) {
  constexpr double spacing = 0.05;
  for (const Sampling sampling : {Sampling::poisson, Sampling::grid}) {
    const Stream stream(nozzle, velocity, spacing, sampling, 3);
    double poured = 0;
    for (int index = 0; index < 100; ++index) {
      for (const Vec3d& point : stream.layer(index)) {
        poured += stream.point_volume();
        ASSERT_LE(abs(dot(point - nozzle.primitive.center, normalized(velocity))), 0.50001 * spacing);
      }
    }
    EXPECT_NEAR(poured / (100 * stream.layer_interval()) / (area * length(velocity)), 1, 1e-3);
    EXPECT_NEAR(stream.points_per_layer() * square(spacing) / area, 1, 0.02);
  }
}

TEST(Stream, FlowsAtTheSilhouettesAreaTimesTheSpeed) {
  expect_flow(primitive(PrimitiveKind::box, {1, 0.01, 0.5}), {0, -2, 0}, 2);
  expect_flow(primitive(PrimitiveKind::box, {1, 1, 1}), {1, 1, 1}, 4 * sqrt(3.0));
  expect_flow(primitive(PrimitiveKind::sphere, {1, 1, 1}), {1, 2, 3}, pi);
  expect_flow(primitive(PrimitiveKind::cylinder, {1, 2, 1}), {0, 3, 0}, pi);
  expect_flow(primitive(PrimitiveKind::cylinder, {1, 2, 1}), {3, 4, 0}, 0.8 * pi + 0.6 * 8);
  expect_flow(primitive(PrimitiveKind::capsule, {1, 2, 1}), {3, 4, 0}, pi + 0.6 * 8);
  expect_flow(place_primitive(primitive(PrimitiveKind::sphere, {1, 1, 1}),
                              {{2, 5, 1}, rotation_matrix({0, 0, pi / 2})}),
              {1, 0, 0}, 2 * pi);
}

TEST(Stream, LayersJoinWithoutASeam) {
  const Vec3d velocity{1, -2, 0.5};
  const Stream stream(primitive(PrimitiveKind::sphere, splat(0.04)), velocity, 0.01, Sampling::poisson, 0);
  std::vector<Vec3d> points;
  for (int index = 0; index < 20; ++index) {
    for (const Vec3d& point : stream.layer(index))
      points.push_back(point - index * stream.layer_interval() * velocity);
  }
  double closest = unlimited;
  for (std::size_t a = 0; a < points.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) closest = min(closest, length(points[a] - points[b]));
  }
  EXPECT_GE(closest, 0.01 * poisson_minimum_distance);
}

TEST(Stream, ANozzleNarrowerThanTheSpacingStillPours) {
  const Stream stream(primitive(PrimitiveKind::sphere, splat(1e-3)), {0, -1, 0}, 1, Sampling::poisson, 0);
  EXPECT_NEAR(stream.points_per_layer() * stream.point_volume(), pi * 1e-6, 1e-15);
}

}  // namespace
}  // namespace pliant::test
