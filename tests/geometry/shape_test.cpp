#include "geometry/shape.hpp"

#include "geometry/expectations.hpp"
#include "geometry/test_meshes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

TEST(Shape, ScalesThenRotatesThenTranslates) {
  const Primitive box{PrimitiveKind::box, {1, 0, 0}, identity<double>(), {1, 1, 1}};
  const Shape shape = place_primitive(box, {{2, 3, 4}, rotation_matrix({0, 0, pi / 2}), {10, 0, 0}});
  EXPECT_FALSE(shape.stretch);
  EXPECT_TRUE(near(bounds(shape).min, {7, 0, -4}));
  EXPECT_TRUE(near(bounds(shape).max, {13, 4, 4}));
  EXPECT_DOUBLE_EQ(volume(shape), 8 * 24);
}

TEST(Shape, BoundsOfATiltedCylinderAreTight) {
  const Primitive cylinder{PrimitiveKind::cylinder, {}, frame_around(Vec3d{0.6, 0.8, 0}), {1, 5, 1}};
  EXPECT_TRUE(near(bounds(cylinder).max, {5 * 0.6 + 0.8, 5 * 0.8 + 0.6, 1}));
}

TEST(Shape, UnevenScaleStretchesATiltedCapsule) {
  const Primitive capsule{PrimitiveKind::capsule, {}, frame_around(Vec3d{0.6, 0.8, 0}), {1, 5, 1}};
  const Shape shape = place_primitive(capsule, {.scale = {2, 3, 4}});
  EXPECT_TRUE(near(bounds(shape).max, {2 * 4, 3 * 5, 4}));
  EXPECT_NEAR(volume(shape), 24 * (10 * pi + 4 * pi / 3), 1e-10);
}

TEST(Shape, UnevenScaleKeepsThePointsOfAPlaneOnIt) {
  const Primitive plane{PrimitiveKind::plane, {1, 0, 0}, frame_around(normalized(Vec3d{1, 1, 0})), {}};
  const Primitive placed = place_primitive(plane, {.scale = {3, 4, 1}}).primitive;
  EXPECT_NEAR(signed_distance(placed, {3, 0, 0}), 0, 1e-12);
  EXPECT_NEAR(signed_distance(placed, {0, 4, 7}), 0, 1e-12);
  EXPECT_NEAR(signed_distance(placed, {0, 0, 0}), -12.0 / 5, 1e-12);
}

TEST(Shape, PlacesAMeshAsItDoesAPrimitive) {
  const ScratchFolder folder;
  const Shape shape = load_mesh_shape(folder.write("box.obj", obj_text(box_mesh({{0, -1, -1}, {2, 1, 1}}))),
                                      {{2, 3, 4}, rotation_matrix({0, 0, pi / 2}), {10, 0, 0}});
  EXPECT_TRUE(near(bounds(shape).min, {7, 0, -4}));
  EXPECT_TRUE(near(bounds(shape).max, {13, 4, 4}));
  EXPECT_NEAR(volume(shape), 8 * 24, 1e-10);
}

}  // namespace
}  // namespace pliant::test
