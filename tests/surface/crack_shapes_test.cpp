// Every kind of shape, torn through its middle.

#include <gmock/gmock.h>

#include "geometry/mesh_solid.hpp"
#include "geometry/random.hpp"
#include "geometry/stand_in_tetgen.hpp"
#include "geometry/test_meshes.hpp"
#include "geometry/test_volumes.hpp"
#include "support/meshes.hpp"
#include "surface/skinned_meshes.hpp"
#include "surface/torn_bodies.hpp"

namespace pliant::test {
namespace {

constexpr double torn_spacing = 0.17;

/// Its UVs are x and y, moved by 1 in every other triangle so that it is full of seams.
Shape textured_shape(const TriangleMesh& mesh) {
  TexturedMesh surface{mesh};
  for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
    for (const int vertex : mesh.faces[face])
      surface.uvs.push_back(
          {float(mesh.vertices[vertex].x + double(face % 2)), float(mesh.vertices[vertex].y)});
  }
  Shape shape = centered_primitive(PrimitiveKind::box, bounds(mesh).max);
  shape.solid = std::make_shared<const MeshSolid>(mesh);
  shape.surface = std::make_shared<const TexturedMesh>(std::move(surface));
  return shape;
}

RestShape on_grid(const Shape& shape) { return particles_in(shape, torn_spacing, Sampling::grid); }

/// Whole, parted, and put back together.
TornSurfaces tear_in_two(const RestShape& rest) {
  const Vec3d normal{1, 0.2, 0.1};
  return tear(rest, torn_spacing, {unmoved, parting(normal, 5.0 * normal), unmoved});
}

void expect_closed_halves(const TornSurfaces& torn, double volume) {
  EXPECT_EQ(crack_count(torn.frames[0]), 0);
  EXPECT_EQ(piece_count(torn.frames[1]), 2);
  for (const RenderMesh& mesh : torn.frames) {
    EXPECT_EQ(faulty_edges(mesh).size(), 0);
    EXPECT_NEAR(enclosed_volume(mesh), volume, 0.02 * volume);
  }
}

void expect_texture_in_place(const RenderMesh& mesh) {
  ASSERT_EQ(mesh.uvs.size(), 3 * mesh.triangles.size());
  for (std::size_t face = 0; face < mesh.triangles.size() && mesh.cracks[face] == 0; ++face) {
    const double seam = std::round(mesh.uvs[3 * face][0] - face_at(mesh, face).a.x);
    for (int corner = 0; corner < 3; ++corner) {
      const Vec3d point = vertex_at(mesh, mesh.triangles[face][corner]);
      ASSERT_NEAR(mesh.uvs[3 * face + corner][0], point.x + seam, 1e-5);
      ASSERT_NEAR(mesh.uvs[3 * face + corner][1], point.y, 1e-5);
    }
  }
}

TEST(TornShape, AMeshIsItsOwnTrianglesUntilItBreaksAndKeepsItsTexture) {
  const TriangleMesh ball = sphere_mesh(24);
  const Shape shape = textured_shape(ball);
  // Each triangle by its corners and their UVs, in any order.
  using Corners = std::set<std::array<long, 5>>;
  const auto corner_of = [](const Vec3d& point, const Uv& uv) {
    const auto rounded = [](double value) { return std::lround(1000 * value); };
    return std::array{rounded(point.x), rounded(point.y), rounded(point.z), rounded(uv[0]), rounded(uv[1])};
  };
  std::set<Corners> given;
  for (std::size_t face = 0; face < ball.faces.size(); ++face) {
    Corners corners;
    for (int k = 0; k < 3; ++k)
      corners.insert(corner_of(ball.vertices[ball.faces[face][k]], shape.surface->uvs[3 * face + k]));
    if (corners.size() == 3) given.insert(corners);
  }
  for (const RestShape& rest : {on_grid(shape), vertices_in(shape, torn_spacing)}) {
    const TornSurfaces torn = tear_in_two(rest);
    const RenderMesh& whole = torn.frames[0];
    std::set<Corners> shown;
    for (std::size_t face = 0; face < whole.triangles.size(); ++face) {
      Corners corners;
      for (int k = 0; k < 3; ++k)
        corners.insert(corner_of(vertex_at(whole, whole.triangles[face][k]), whole.uvs[3 * face + k]));
      shown.insert(corners);
    }
    EXPECT_TRUE(shown == given);
    EXPECT_EQ(torn.remark, "");
    expect_closed_halves(torn, 4 * pi / 3);
    expect_texture_in_place(torn.frames[2]);
  }
}

TEST(TornShape, PrimitivesNeedNoLatticeEvenWhenTurnedAndSampledOnAGrid) {
  const Transform turned{.scale = {1, 1.2, 1},
                         .rotation = matrix_of(normalized(Quaternion<double>{{1, 2, 3}, 4}))};
  for (const auto& [kind, volume] :
       {std::pair(PrimitiveKind::box, 8.0), std::pair(PrimitiveKind::cylinder, 2 * pi),
        std::pair(PrimitiveKind::sphere, 4 * pi / 3)}) {
    const Shape shape = place_primitive(centered_primitive(kind, splat(0.8)).primitive, turned);
    const TornSurfaces torn = tear_in_two(on_grid(shape));
    EXPECT_EQ(torn.remark, "");
    expect_closed_halves(torn, 1.2 * 0.8 * 0.8 * 0.8 * volume);
  }
}

TEST(TornShape, ALevelSetAShellACavityAndTetrahedra) {
  const ScratchFolder folder;
  const Shape ball = load_volume_shape(write_vdb(folder.path() / "ball.vdb", {ball_grid(0.08)}), "");
  expect_closed_halves(tear_in_two(on_grid(ball)), 4 * pi / 3);

  const Shape shell = load_shell_shape(folder.write("sheet.obj", sheet_obj(0.8)), 0.6,
                                       {.rotation = {{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}}});
  expect_closed_halves(tear_in_two(on_grid(shell)), 1.6 * 1.6 * 0.6);

  const Shape hollow = textured_shape(joined(cube_mesh(-0.9, 0.9), flipped(cube_mesh(-0.4, 0.4))));
  expect_closed_halves(tear_in_two(on_grid(hollow)), std::pow(1.8, 3) - std::pow(0.8, 3));

  Shape tets = textured_shape(cube_mesh(-0.7, 0.7));
  tets.surface = nullptr;
  tets.tets = std::make_shared<const TetMesh>(fill_shape(tets.primitive, 1).mesh);
  expect_closed_halves(tear_in_two(on_grid(tets)), std::pow(1.4, 3));
}

TEST(TornShape, WithoutTetgenTheSkinIsStitchedOnAndTheUserIsTold) {
  const StandInTetgen missing("");
  const Shape shape = textured_shape(sphere_mesh(24));
  for (const RestShape& rest : {on_grid(shape), vertices_in(shape, torn_spacing)}) {
    const TornSurfaces torn = tear_in_two(rest);
    EXPECT_THAT(torn.remark, testing::HasSubstr("tetgen program is missing"));
    expect_closed_halves(torn, 4 * pi / 3);
    expect_texture_in_place(torn.frames[2]);
  }
}

TEST(TornShape, AMeshWithAHoleIsOpenThereAndNowhereElse) {
  TriangleMesh ball = sphere_mesh(24);
  const auto is_in_hole = [](const Vec3d& point) { return point.x > 0.93; };
  std::erase_if(ball.faces, [&](const Face& face) {
    return std::ranges::all_of(face, [&](int vertex) { return is_in_hole(ball.vertices[vertex]); });
  });
  const TornSurfaces torn = tear_in_two(on_grid(textured_shape(ball)));
  EXPECT_THAT(torn.remark, testing::HasSubstr("its surface is open"));
  EXPECT_EQ(piece_count(torn.frames[1]), 2);
  EXPECT_EQ(faulty_edges(torn.frames[2]), faulty_edges(torn.frames[0]));
}

TEST(TornShape, StitchedPiecesAreClosedWhenEdgesBreakAtRandom) {
  const RestShape rest =
      particles_in(textured_shape(joined(cube_mesh(-0.6, 0.2), cube_mesh(-0.3, 0.6))), torn_spacing);
  std::mt19937_64 engine(7);
  const auto shaken = [&](double reach) {
    return [&, reach](const Vec3d& point) {
      return Moved{point + reach * torn_spacing * random_in_unit_cube(engine)};
    };
  };
  const TornSurfaces torn =
      tear(rest, torn_spacing, {unmoved, shaken(1.5), shaken(3), shaken(10)}, {.tether = 0});
  EXPECT_THAT(torn.remark, testing::HasSubstr("passes through itself"));
  for (const RenderMesh& mesh : torn.frames) EXPECT_EQ(faulty_edges(mesh).size(), 0);
}

TEST(TornShape, OneParticleCarriesTheWholeSkin) {
  const RestShape rest =
      rest_shape_of(centered_primitive(PrimitiveKind::box, splat(0.1)), torn_spacing, {{0, 0.099, 0}});
  EXPECT_NEAR(enclosed_volume(tear_in_two(rest).frames[1]), 0.008, 1e-6);
}

}  // namespace
}  // namespace pliant::test
