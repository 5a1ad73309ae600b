#include "geometry/fill_shape.hpp"

#include <tbb/task_arena.h>

#include <map>
#include <set>

#include "geometry/box_delaunay.hpp"
#include "geometry/expectations.hpp"
#include "geometry/mesh_file.hpp"
#include "geometry/stand_in_tetgen.hpp"
#include "geometry/test_meshes.hpp"
#include "geometry/test_volumes.hpp"
#include "geometry/tet_fixtures.hpp"
#include "geometry/tetgen_program.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::HasSubstr;

Shape primitive_of(PrimitiveKind kind, const Vec3d& half_size, const Transform& transform = {}) {
  return place_primitive({kind, {}, identity<double>(), half_size}, transform);
}

Shape shape_of_obj(const std::string& text) { return load_mesh_shape(ScratchFolder().write("a.obj", text)); }

TriangleMesh skin_of(const FilledShape& filled) {
  return {filled.is_carried() ? filled.carried_vertices : filled.mesh.vertices, filled.faces};
}

double volume_within(const TriangleMesh& skin) {
  double total = 0;
  for (const Triangle& t : skin.triangles()) total += dot(t.a - skin.vertices[0], area_vector(t)) / 3;
  return total;
}

/// Tetrahedra that are all positive, and have a face in each direction at most once, tile what their boundary
/// encloses.
void expect_sound(const FilledShape& filled, double wanted_volume, double tolerance, double edge_length) {
  const TetMesh& mesh = filled.mesh;
  std::vector<bool> used(mesh.vertices.size());
  std::vector<Face> sides;
  double least_volume = wanted_volume, longest = 0;
  for (const Tet& tet : mesh.tets) {
    least_volume = min(least_volume, mesh.volume_of(tet));
    for (const auto& [a, b] : tet_edges)
      longest = max(longest, length(mesh.vertices[tet[a]] - mesh.vertices[tet[b]]));
    for (int corner = 0; corner < 4; ++corner) {
      used[tet[corner]] = true;
      sides.push_back(canonical_face(face_of(tet, corner)));
    }
  }
  std::ranges::sort(sides);
  EXPECT_EQ(std::ranges::adjacent_find(sides), sides.end());
  EXPECT_EQ(std::count(used.begin(), used.end(), false), 0);
  EXPECT_GT(least_volume, 0);
  EXPECT_LT(longest, 2 * edge_length);
  EXPECT_NEAR(volume(mesh) / wanted_volume, 1, tolerance);
  if (filled.is_carried()) return;
  EXPECT_EQ(filled.faces, boundary_faces(mesh));
  EXPECT_NEAR(volume_within(skin_of(filled)) / volume(mesh), 1, 1e-8);
}

/// Each side has its own part of the texture, so every edge of the cube is a seam.
Uv cube_uv(const Vec3d& point, int side) {
  return {float(2 * side + point[(side / 2 + 1) % 3]), float(point[(side / 2 + 2) % 3])};
}

/// The unit cube, less some faces from the end, with every third face wound the wrong way.
std::string textured_cube(int face_count) {
  const TriangleMesh cube = cube_mesh(0, 1);
  std::string text = obj_text({cube.vertices, {}});
  for (int index = 0; index < face_count; ++index) {
    Face face = cube.faces[index];
    if (index % 3 == 0) std::swap(face[0], face[1]);
    for (const int vertex : face) {
      const Uv uv = cube_uv(cube.vertices[vertex], index / 2);
      text += fmt::format("vt {} {}\n", uv[0], uv[1]);
    }
    text += fmt::format("f {}/-3 {}/-2/1 {}/{}\n", face[0] + 1, face[1] + 1, face[2] + 1, 3 * index + 3);
  }
  return text;
}

void expect_cube_uvs(const FilledShape& filled) {
  ASSERT_EQ(filled.uvs.size(), 3 * filled.faces.size());
  const TriangleMesh skin = skin_of(filled);
  for (std::size_t corner = 0; corner < filled.uvs.size(); ++corner) {
    const Face& face = skin.faces[corner / 3];
    const Vec3d normal = area_vector(skin.triangle(face));
    const int axis = longest_axis({{}, abs(normal)});
    const Uv wanted = cube_uv(skin.vertices[face[corner % 3]], 2 * axis + int(normal[axis] > 0));
    ASSERT_THAT(filled.uvs[corner], testing::Pointwise(testing::FloatNear(1e-5F), wanted));
  }
}

TEST(FillShape, ABoxKeepsItsSidesAndHasEvenTetrahedra) {
  const Shape box = primitive_of(PrimitiveKind::box, {0.5, 0.3, 0.2});
  const FilledShape filled = fill_shape(box, 0.06);
  expect_sound(filled, 0.24, 1e-12, 0.06);
  EXPECT_NEAR(area(skin_of(filled)), 2 * (0.6 + 0.4 + 0.24), 1e-12);
  EXPECT_NEAR(double(filled.mesh.tets.size()) / estimate_tet_count(box, 0.06), 1, 0.15);
  double total = 0;
  int along_axes = 0;
  for (const Tet& tet : filled.mesh.tets) {
    total += length(filled.mesh.vertices[tet[0]] - filled.mesh.vertices[tet[1]]);
    along_axes += int(largest(abs(normalized(area_vector(filled.mesh.triangle(face_of(tet, 1)))))) > 0.99);
  }
  EXPECT_NEAR(total / double(filled.mesh.tets.size()), 0.06, 0.01);
  EXPECT_LT(along_axes, std::ssize(filled.mesh.tets) / 10);  // 3% of all directions, and the box's sides
}

TEST(BoxDelaunay, TakesPointsThatShareSpheresPlanesAndPlaces) {
  std::vector<Vec3d> grid;
  grid.reserve(250);
  for (int index = 0; index < 250; ++index) {
    grid.push_back(cast<double>(Vec3i{index % 5, index / 5 % 5, index / 25 % 5} - splat(2)));
  }
  const TetMesh mesh = box_delaunay(splat(2.0), grid);
  EXPECT_EQ(mesh.vertices.size(), 125U);
  expect_sound({mesh, boundary_faces(mesh)}, 64, 1e-14, 0.87);  // no edge is longer than a cell's diagonal
}

TEST(FillShape, RoundPrimitivesKeepTheirVolumeAtAnySizeAndPlace) {
  for (const double r : {1e-3, 1e3}) {
    const Transform far{{1, r < 1 ? 1.0 : 2.0, 1}, rotation_matrix(Vec3d{0.3, 0.5, 0.7}), splat(1000.0)};
    for (const auto& [kind, unit_volume] :
         {std::pair(PrimitiveKind::sphere, 4 * pi / 3), std::pair(PrimitiveKind::cylinder, 2 * pi),
          std::pair(PrimitiveKind::capsule, 10 * pi / 3)}) {
      const FilledShape filled = fill_shape(primitive_of(kind, splat(r), far), r);
      EXPECT_EQ(filled.remark, "");
      expect_sound(filled, far.scale.y * unit_volume * r * r * r, 0.01, r);
      EXPECT_TRUE(near(middle(bounds(skin_of(filled))), far.translation, 0.02 * r));
    }
  }
}

TEST(FillShape, ACleanSurfaceKeepsItsTriangles) {
  const FilledShape filled = fill_shape(shape_of_obj(obj_text(flipped(sphere_mesh(8)))), 0.5);
  EXPECT_EQ(filled.remark, "");
  EXPECT_EQ(filled.faces.size(), 2U * 16 * 7);
  EXPECT_TRUE(filled.uvs.empty());
  expect_sound(filled, volume_within(sphere_mesh(8)), 1e-6, 0.5);
}

TEST(FillShape, SplitsLongTrianglesWithTheirTexture) {
  const FilledShape filled = fill_shape(shape_of_obj(textured_cube(12)), 0.15);
  EXPECT_FALSE(filled.is_carried());
  expect_sound(filled, 1, 1e-12, 0.15);
  expect_cube_uvs(filled);
}

TEST(FillShape, KeepsSeveralSolidsAndTheirCavities) {
  const TriangleMesh hollow = joined(joined(cube_mesh(0, 5), flipped(cube_mesh(1, 4))), cube_mesh(2, 3));
  const TriangleMesh nested = joined(cube_mesh(6, 9), cube_mesh(7, 8));
  const FilledShape filled = fill_shape(shape_of_obj(obj_text(joined(hollow, flipped(nested)))), 1);
  EXPECT_EQ(filled.remark, "");
  expect_sound(filled, 125 - 27 + 1 + 27, 1e-12, 1);
}

TEST(FillShape, CarriesASurfaceThatTetgenCannotTake) {
  const Shape holed = shape_of_obj(textured_cube(11));
  const FilledShape open = fill_shape(holed, 0.2);
  EXPECT_THAT(open.remark, HasSubstr("open along 3 edges"));
  expect_sound(open, volume(holed), 0.01, 0.2);
  EXPECT_NEAR(area(skin_of(open)), 5.5, 1e-12);
  expect_cube_uvs(open);

  const FilledShape crossed = fill_shape(
      shape_of_obj(obj_text(joined(cube_mesh(0, 1), box_mesh({{0.5, 0.4, 0.3}, {1.5, 1.4, 1.3}})))), 0.2);
  EXPECT_THAT(crossed.remark, HasSubstr("passes through itself"));
  expect_sound(crossed, 2 - 0.5 * 0.6 * 0.7, 0.01, 0.2);

  const FilledShape hinged =
      fill_shape(shape_of_obj(obj_text(joined(cube_mesh(0, 1), box_mesh({{1, 1, 0}, {2, 2, 1}})))), 0.2);
  EXPECT_THAT(hinged.remark, HasSubstr("not manifold"));
  expect_sound(hinged, 2, 0.01, 0.2);
}

TEST(FillShape, AThinShellHasNoHoles) {
  const ScratchFolder folder;
  const auto sheet = folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 1 0.6 0.8\nv 0 0.6 0.8\nf 1 2 3 4\n");
  const FilledShape filled = fill_shape(load_shell_shape(sheet, 0.04), 0.5);
  EXPECT_FALSE(filled.is_carried());
  expect_sound(filled, 0.04, 0.01, 0.04);
  // Euler's formula for a closed surface with no handles.
  std::set<int> vertices;
  for (const Face& face : filled.faces) vertices.insert(face.begin(), face.end());
  EXPECT_EQ(2 * vertices.size(), filled.faces.size() + 4);
}

TEST(FillShape, FillsALevelSetWithTheSameBitsOnAnyNumberOfThreads) {
  const ScratchFolder folder;
  const Shape ball = load_volume_shape(write_vdb(folder.path() / "a.vdb", {ball_grid(0.05)}), "");
  expect_sound(fill_shape(ball, 0.5), 4 * pi / 3, 0.01, 0.5);
  for (const Shape& shape : {ball, primitive_of(PrimitiveKind::sphere, splat(1.0))}) {
    const auto fill_on = [&](int threads) {
      return tbb::task_arena(threads).execute([&] { return fill_shape(shape, 0.3).mesh; });
    };
    const TetMesh one = fill_on(1), two = fill_on(2);
    EXPECT_EQ(one.tets, two.tets);
    EXPECT_TRUE(std::ranges::equal(one.vertices, two.vertices,
                                   [](const Vec3d& a, const Vec3d& b) { return length(a - b) == 0; }));
  }
}

TEST(FillShape, KeepsAFilesTetrahedraOrDividesThemFaceToFace) {
  const Shape cube = load_tets_shape(ScratchFolder().write("a.mesh", medit_file()),
                                     {.scale = {1, 2, 3}, .translation = {5, 0, 0}});
  const FilledShape kept = fill_shape(cube, 10);
  EXPECT_EQ(kept.mesh.tets, cube_tets().tets);
  EXPECT_TRUE(near(kept.mesh.vertices[7], {6, 2, 3}));
  const FilledShape divided = fill_shape(cube, 0.3);
  expect_sound(divided, 6, 1e-12, 0.3);
  EXPECT_NEAR(area(skin_of(divided)), 22, 1e-11);  // faces that failed to meet would add to it
}

TEST(FillShape, FallsBackOnALatticeWhenTetgenFails) {
  const Shape ball = primitive_of(PrimitiveKind::sphere, splat(1.0));
  for (const auto& [script, cause] :
       {std::pair("", "install the package `tetgen`"), std::pair("kill -KILL $$", "signal 9"),
        std::pair("exit 0", "no readable result")}) {
    const StandInTetgen tetgen(script);
    const FilledShape filled = fill_shape(ball, 0.3);
    EXPECT_THAT(filled.remark, HasSubstr(cause));
    EXPECT_TRUE(filled.is_carried());
    expect_sound(filled, 4 * pi / 3, 0.01, 0.3);
    EXPECT_TRUE(tetgen.left_nothing());
  }
}

TEST(FillShape, ChecksTetgensResultAndTriesAgain) {
  const Shape cube = shape_of_obj(textured_cube(12));
  {
    const StandInTetgen loses_one(R"(tetgen "$@"; file=${2%smesh}1.ele
awk 'NR == 1 { $1 -= 1 } NR != 2' "$file" >"$file.new"; mv "$file.new" "$file")");
    EXPECT_THAT(fill_shape(cube, 0.2).remark, HasSubstr("could not keep the triangles"));
  }
  const StandInTetgen fails_once(R"([ -e "$0.ran" ] && exec tetgen "$@"; touch "$0.ran"; exit 1)");
  EXPECT_EQ(fill_shape(cube, 0.2).remark, "");
}

TEST(FillShape, StopsATetgenThatHangs) {
  const StandInTetgen tetgen("exec sleep 1000");
  EXPECT_THROW(run_tetgen(cube_mesh(0, 1), {}, 0.02), SurfaceRefused);
  EXPECT_TRUE(tetgen.left_nothing());
}

TEST(FillShape, RefusesCloudsAndAbsurdCounts) {
  EXPECT_THAT(input_error([] { fill_shape(cloud_shape({{0, 0, 0}}, 1), 1); }), HasSubstr("points"));
  for (const Vec3d& half_size : {splat(1.0), Vec3d{1e3, 1e-12, 1e3}, Vec3d{1e6, 1e-9, 1e-9}}) {
    EXPECT_THAT(input_error([&] { fill_shape(primitive_of(PrimitiveKind::box, half_size), 1e-3); }),
                HasSubstr("raise `spacing`"));
  }
}

TEST(TexturedMesh, ComesFromPlyByVertexOrByCorner) {
  const std::string header =
      "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n";
  const std::string faces = "element face 1\nproperty list uchar int vertex_indices\n";
  for (const std::string& rest :
       {"property float s\nproperty float t\n" + faces +
            "end_header\n0 0 0 1 2\n1 0 0 3 4\n0 1 0 5 nan\n3 0 1 2\n",
        faces +
            "property list uchar float texcoord\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 1 2 3 4 5 0\n"}) {
    EXPECT_THAT(read_textured_mesh(ScratchFolder().write("a.ply", header + rest)).uvs,
                testing::ElementsAre(Uv{1, 2}, Uv{3, 4}, Uv{5, 0}));
  }
}

TEST(TexturedMesh, IsNoWorseForMissingCoordinates) {
  const std::string text = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0.5\nf 1/1 2/7 3//1\n";
  EXPECT_THAT(read_textured_mesh(ScratchFolder().write("a.obj", text)).uvs,
              testing::ElementsAre(Uv{0.5, 0}, Uv{}, Uv{}));
}

}  // namespace
}  // namespace pliant::test
