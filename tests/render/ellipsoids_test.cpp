#include <gtest/gtest.h>

#include "pliant/error.hpp"
#include "render/bodies.hpp"
#include "render/staged_run.hpp"
#include "surface/ellipsoid_bodies.hpp"

namespace pliant::test {
namespace {

/// An elastons body, seen along -z. It has no surface files.
class EllipsoidDrawing : public testing::Test, protected StagedRun {
 protected:
  EllipsoidDrawing() {
    options.azimuth = options.elevation = 0;
    record.bodies[0].solver = "elastons";
  }

  static constexpr double spacing = EllipsoidBody::spacing;
  EllipsoidBody body;
};

TEST_F(EllipsoidDrawing, ASheetIsThinAndTakesColors) {
  body.add_lattice({}, diagonal(Vec3d{1, 1, 0.2}), {10, 10, 1});
  write({with_sign_of_x(body.frame, "side"), {}});
  options.color = "side";
  const Shot shot = shoot();
  EXPECT_GT(shot.redness_at({3 * spacing, 0, 0}), 30);
  EXPECT_LT(shot.redness_at({-3 * spacing, 0, 0}), -30);
  const render::Bodies bodies(render::RecordedRun(path()), 0, shot.stage);
  const render::Surface face =
      bodies.nearest({{0.003, 0.001, 1}, {0, 0, -1}}, 10).value_or(render::Surface{});
  EXPECT_NEAR(1 - face.distance, 0.1 * spacing, 0.01 * spacing);
  EXPECT_NEAR(face.normal.z, 1, 1e-4);
  EXPECT_NO_THROW(shoot(1));
}

TEST_F(EllipsoidDrawing, AFineStrandOnABlockIsUnbrokenAndInView) {
  body.add_lattice({-4, 0, 0}, identity<double>(), {8, 8, 8});
  body.add_lattice({8, 0, 0}, diagonal(Vec3d{2, 0.02, 0.02}), {8, 1, 1});
  write({body.frame});
  const Shot shot = shoot();
  for (int step = 4; step < 60; ++step) {
    const auto [x, y] = shot.pixel_of({0.25 * step * spacing, 0, 0});
    const auto redness = [&, column = x](int row) {
      return shot.pixel(column, row)[0] - shot.pixel(column, row)[2];
    };
    ASSERT_GT(std::max({redness(y - 1), redness(y), redness(y + 1)}), redness(y - 4) + 30) << step;
    ASSERT_LT(redness(y + 3), 0);
  }
}

TEST_F(EllipsoidDrawing, AFrameWithoutEllipsoidsIsDrawnOnlyAsPoints) {
  write({ball_of_points({}, 3 * spacing, spacing)});
  EXPECT_THROW(shoot(), InputError);
  options.points = true;
  EXPECT_TRUE(shoot().shows_material_at({}));
}

}  // namespace
}  // namespace pliant::test
