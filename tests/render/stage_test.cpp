#include <gtest/gtest.h>

#include "render/staged_run.hpp"

namespace pliant::test {
namespace {

class Staging : public testing::Test, protected StagedRun {
 protected:
  const Vec3d center{0, 0.1, 0};
  const BodyFrame ball = ball_of_points(center, 0.1, 0.01);
};

TEST_F(Staging, OneCameraFramesTheWholePath) {
  std::vector<Vec3d> places;
  std::vector<BodyFrame> frames;
  for (int frame = 0; frame <= 30; ++frame) {
    places.push_back({0.04 * frame, 0.6 - 0.002 * square(frame - 15), 0});
    frames.push_back(ball_of_points(places.back(), 0.06, 0.01));
  }
  write(frames);
  for (const int frame : {0, 15, 30}) {
    const Shot shot = shoot(frame);
    EXPECT_TRUE(shot.shows_material_at(places[frame])) << frame;
    EXPECT_FALSE(shot.material_touches_border()) << frame;
    EXPECT_GT(shot.material_share(), 0.004) << frame;
  }
}

TEST_F(Staging, StraysDoNotShrinkTheSubject) {
  BodyFrame sprayed = ball;
  for (int stray = 1; stray <= 200; ++stray) add_point(sprayed, {0.5 * stray, -3.0 * stray, 1});
  add_point(sprayed, {1e30, 0, 0});
  write({sprayed, sprayed});
  const Shot shot = shoot(1);
  EXPECT_GT(shot.material_share(), 0.2);
  EXPECT_FALSE(shot.material_touches_border());
}

TEST_F(Staging, SizeAndPlaceDoNotChangeThePicture) {
  const auto picture_of = [&](double scale, const Vec3d& origin) {
    record.bodies[0].spacing = 0.01 * scale;
    record.colliders = {plane_collider(origin, {0, 1, 0})};
    write({ball_of_points(origin + scale * center, 0.1 * scale, 0.01 * scale)});
    return shoot().picture.rgb;
  };
  const auto usual = picture_of(1, {});
  for (const auto& other : {picture_of(0.01, {1000, 1000, -1000}), picture_of(1000, {})}) {
    double difference = 0;
    for (std::size_t index = 0; index < usual.size(); ++index)
      difference += std::abs(usual[index] - other[index]);
    EXPECT_LT(difference / double(usual.size()), 0.2);
  }
}

TEST_F(Staging, TheCameraTakesTheOpenSideOfAWall) {
  for (const Vec3d& normal : {Vec3d{1, 0, 0}, Vec3d{-1, 0, 0}, Vec3d{0, 0, 1}, Vec3d{0, 0, -1}}) {
    record.colliders = {plane_collider({}, {0, 1, 0}), plane_collider(-0.1 * normal, normal)};
    write({ball});
    const Shot shot = shoot();
    EXPECT_GT(dot(shot.stage.camera.axes.z, normal), 0.3);
    EXPECT_GT(dot(shot.stage.towards_light, normal), 0);
    EXPECT_TRUE(shot.shows_material_at(center));
  }
}

TEST_F(Staging, NearCollidersAreFramedAndFarOrHugeOnesAreNot) {
  const Vec3d beside{0.22, 0.1, 0};
  record.colliders = {box_collider(beside, splat(0.05)), box_collider({-30, 0, 0}, splat(0.05)),
                      box_collider({0, -1, 0}, {50, 1, 50})};
  write({ball});
  const Shot shot = shoot();
  EXPECT_NO_THROW(shot.brightness_at(beside + Vec3d{0.05, -0.05, 0.05}));
  EXPECT_GT(shot.material_share(), 0.1);
  for (const render::Prop& prop : shot.stage.props) EXPECT_EQ(prop.finish, render::Finish::solid);
}

TEST_F(Staging, AKeyframedColliderIsFramedWhereItGoes) {
  const Vec3d start{30, 0, 0}, visit{0, 0.3, 0};
  record.colliders = {box_collider(start, splat(0.05))};
  record.colliders[0].motion = {.until = 2, .keyframes = {{0}, {1, visit - start}, {2}}};
  write({ball, ball, ball});
  const Vec3d top = visit + Vec3d{0, 0.05, 0};
  const Shot shot = shoot(1);
  EXPECT_GT(shot.brightness_at(top), shoot(2).brightness_at(top) + 25);
  EXPECT_GT(shot.material_share(), 0.05);
}

TEST_F(Staging, APouredBodyIsFramedFromWhereItFirstAppears) {
  const Vec3d nozzle{0, 0.7, 0};
  write({{}, {}, ball_of_points(nozzle, 0.02, 0.01), ball, ball});
  EXPECT_EQ(shoot(0).material_share(), 0);
  EXPECT_TRUE(shoot(2).shows_material_at(nozzle));
  EXPECT_TRUE(shoot(4).shows_material_at(center));
}

TEST_F(Staging, NoEnclosureHidesOrDarkensTheMaterial) {
  options.azimuth = 35;
  const auto expect_visible = [&](const char* enclosure) {
    write({ball});
    const Shot shot = shoot();
    const Vec3d lit_spot = center + 0.1 * normalized(shot.stage.towards_light + shot.stage.camera.axes.z);
    EXPECT_TRUE(shot.shows_material_at(center)) << enclosure;
    const auto [x, y] = shot.pixel_of(lit_spot);
    EXPECT_GT(shot.pixel(x, y)[0], 200) << enclosure;
  };
  std::vector<ColliderRecord> planes, boxes;
  for (int face = 0; face < 6; ++face) {
    const Vec3d outward = (face < 3 ? 1.0 : -1.0) * identity<double>().column(face % 3);
    planes.push_back(plane_collider(center + 0.11 * outward, -outward));
    boxes.push_back(box_collider(center + 0.12 * outward, splat(0.13) - 0.12 * abs(outward)));
  }
  record.colliders = planes;
  expect_visible("planes");
  record.colliders = boxes;
  expect_visible("boxes");
  record.colliders = {box_collider({0, 3, 0}, {50, 0.1, 50})};
  expect_visible("a high roof");
  record.colliders.clear();
  record.domain = DomainRecord{center - splat(0.11), center + splat(0.11), true};
  expect_visible("domain walls");
}

TEST_F(Staging, OptionsMoveTheCamera) {
  write({ball});
  const double usual_share = shoot().material_share();
  options.zoom = 0.5;
  EXPECT_NEAR(shoot().material_share() / usual_share, 0.25, 0.02);

  options.azimuth = 90;
  options.elevation = 0;
  EXPECT_NEAR(shoot().stage.camera.axes.z.x, 1, 1e-12);
  record.colliders = {plane_collider({}, {0, 1, 0})};
  write({ball});
  options.elevation = 90;
  const Shot from_above = shoot();
  EXPECT_NEAR(from_above.stage.camera.axes.z.y, 1, 1e-12);
  EXPECT_TRUE(from_above.shows_material_at(center));
}

}  // namespace
}  // namespace pliant::test
