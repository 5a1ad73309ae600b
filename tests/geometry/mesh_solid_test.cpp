#include "geometry/mesh_solid.hpp"

#include <gtest/gtest.h>

#include "geometry/random.hpp"
#include "geometry/sampling.hpp"
#include "geometry/test_meshes.hpp"

namespace pliant::test {
namespace {

/// Checks the solid's volume, and that its points fill that volume and all satisfy `allowed`.
template <class Allowed>
void expect_solid(const TriangleMesh& mesh, double exact, const Allowed& allowed) {
  const Bounds box = bounds(mesh);
  Shape shape = Primitive{PrimitiveKind::box, {}, identity<double>(), max(abs(box.min), abs(box.max))};
  shape.solid = std::make_shared<const MeshSolid>(mesh);
  EXPECT_NEAR(volume(shape), exact, 0.004 * exact);

  constexpr int wanted = 30000;
  const Samples samples = sample(shape, std::cbrt(exact / wanted), Sampling::poisson, 0);
  EXPECT_NEAR(static_cast<double>(samples.positions.size()), wanted, 0.01 * wanted);
  for (const Vec3d& point : samples.positions) {
    ASSERT_TRUE(allowed(point)) << point.x << ' ' << point.y << ' ' << point.z;
  }
}

bool in_cube(const Vec3d& point, double low, double high) {
  return smallest(point) >= low && largest(point) <= high;
}

void expect_unit_cube(const TriangleMesh& mesh) {
  expect_solid(mesh, 1, [](const Vec3d& point) { return in_cube(point, -1e-3, 1 + 1e-3); });
}

TEST(MeshSolid, VolumeOfACleanMeshIsExact) {
  const TriangleMesh tetrahedron{{{0, 0, 0}, {1, 0, 0}, {0, 2, 0}, {0, 0, 3}},
                                 {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}};
  EXPECT_NEAR(MeshSolid(tetrahedron).volume(), 1, 1e-12);
}

TEST(MeshSolid, InsideOut) { expect_unit_cube(flipped(cube_mesh(0, 1))); }
TEST(MeshSolid, RepeatedFaces) { expect_unit_cube(joined(cube_mesh(0, 1), cube_mesh(0, 1))); }
TEST(MeshSolid, DoubleSidedFaces) { expect_unit_cube(joined(cube_mesh(0, 1), flipped(cube_mesh(0, 1)))); }

TEST(MeshSolid, HalfTheFacesFlipped) {
  TriangleMesh mesh = cube_mesh(0, 1);
  for (std::size_t face = 0; face < mesh.faces.size(); face += 2)
    std::swap(mesh.faces[face][0], mesh.faces[face][1]);
  expect_unit_cube(mesh);
}

TEST(MeshSolid, MissingSide) {
  TriangleMesh mesh = cube_mesh(0, 1);
  mesh.faces.resize(10);
  expect_unit_cube(mesh);
  expect_unit_cube(flipped(mesh));
}

TEST(MeshSolid, LooseTrianglesWithCracks) {
  const TriangleMesh cube = cube_mesh(0, 1);
  for (const double jitter : {1e-7, 5e-4}) {
    std::mt19937_64 engine(static_cast<std::uint64_t>(1 / jitter));
    TriangleMesh soup;
    for (const Face& face : cube.faces) {
      const int first = static_cast<int>(soup.vertices.size());
      for (const int vertex : face)
        soup.vertices.push_back(cube.vertices[vertex] + jitter * random_in_unit_cube(engine));
      soup.faces.push_back({first, first + 1, first + 2});
    }
    expect_unit_cube(soup);
    EXPECT_EQ(MeshSolid(soup).surface().vertices.size(), jitter < 1e-6 ? 8U : 36U);
  }
}

TEST(MeshSolid, HemisphereIsClosedFlat) {
  for (const int rings : {60, 80}) {  // a rim short enough for rays, and one that needs dipoles
    TriangleMesh mesh = sphere_mesh(rings);
    mesh.faces.resize(mesh.faces.size() / 2);
    expect_solid(mesh, 2 * pi / 3, [](const Vec3d& point) { return length(point) < 1 && point.y > -0.01; });
  }
}

TEST(MeshSolid, OverlappingPartsCountOnce) {
  const auto in_either = [](const Vec3d& point) { return in_cube(point, 0, 2) || in_cube(point, 1, 3); };
  expect_solid(joined(cube_mesh(0, 2), cube_mesh(1, 3)), 15, in_either);
  expect_solid(joined(cube_mesh(0, 2), flipped(cube_mesh(1, 3))), 15, in_either);
}

TEST(MeshSolid, PartsThatShareASide) {
  const TriangleMesh left = box_mesh({{0, 0, 0}, {0.5, 1, 1}}), right = box_mesh({{0.5, 0, 0}, {1, 1, 1}});
  expect_unit_cube(joined(left, right));
  expect_unit_cube(joined(left, flipped(right)));
}

TEST(MeshSolid, BuriedPartIsSolid) { expect_unit_cube(joined(cube_mesh(0, 1), cube_mesh(0.2, 0.8))); }

TEST(MeshSolid, CavityStaysEmptyAroundAnIsland) {
  const TriangleMesh mesh = joined(joined(cube_mesh(-3, 3), flipped(cube_mesh(-2, 2))), cube_mesh(-1, 1));
  const auto allowed = [](const Vec3d& point) { return !in_cube(point, -2, 2) || in_cube(point, -1, 1); };
  expect_solid(mesh, 216 - 64 + 8, allowed);
  expect_solid(flipped(mesh), 216 - 64 + 8, allowed);
}

TEST(MeshSolid, CavityWithinAnOpenShell) {
  TriangleMesh outer = cube_mesh(-2, 2);
  outer.faces.pop_back();
  expect_solid(joined(outer, flipped(cube_mesh(-1, 1))), 56,
               [](const Vec3d& point) { return !in_cube(point, -1, 1); });
}

TEST(MeshSolid, SheetsEncloseNothingAndDisturbNothing) {
  TriangleMesh sheets = box_mesh({{0.2, -2, -2}, {0.8, 2, 2}});
  sheets.faces.resize(4);
  EXPECT_EQ(MeshSolid(sheets).volume(), 0);
  expect_unit_cube(joined(sheets, cube_mesh(0, 1)));
}

TEST(MeshSolid, CollapsedMeshIsEmpty) { EXPECT_EQ(MeshSolid(cube_mesh(1, 1)).volume(), 0); }

}  // namespace
}  // namespace pliant::test
