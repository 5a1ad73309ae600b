#include "geometry/material_points.hpp"

#include <tbb/global_control.h>

#include <algorithm>

#include "geometry/disjoint_sets.hpp"
#include "geometry/expectations.hpp"
#include "geometry/lathed_surface.hpp"
#include "geometry/mesh_solid.hpp"
#include "geometry/piece_graph.hpp"
#include "geometry/test_meshes.hpp"
#include "geometry/test_volumes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using elastons::MaterialPoints;

const Mat3d askew = frame_around(normalized(Vec3d{1, 2, 3}));

MaterialPart box_part(const Vec3d& low, const Vec3d& high) {
  return {Shape(placed_box(0.5 * (low + high), high - low, {}))};
}

MaterialPart mesh_part(TriangleMesh mesh) {
  const Vec3d center = scale_and_center(mesh, splat(1.0));
  Shape shape = placed_box(center, extent(bounds(mesh)), {});
  shape.solid = std::make_shared<const MeshSolid>(mesh);
  return {shape};
}

MaterialPart sheet_part(const TriangleMesh& mesh, double thickness) {
  return {.sheet = std::make_shared<const TriangleMesh>(mesh), .radius = thickness / 2};
}

MaterialPart strands_part(const std::vector<Polyline>& lines, double radius) {
  return {.strands = std::make_shared<const std::vector<Polyline>>(lines), .radius = radius};
}

/// A parallelogram of rows × columns pairs of triangles.
TriangleMesh ruled_mesh(const Vec3d& origin, const Vec3d& u, const Vec3d& v, int rows = 1, int columns = 1) {
  TriangleMesh mesh;
  for (int i = 0; i <= rows; ++i) {
    for (int j = 0; j <= columns; ++j) {
      mesh.vertices.push_back(origin + (double(i) / rows) * u + (double(j) / columns) * v);
      const int last = i * (columns + 1) + j;
      if (i == 0 || j == 0) continue;
      mesh.faces.push_back({last, last - columns - 1, last - columns - 2});
      mesh.faces.push_back({last, last - columns - 2, last - 1});
    }
  }
  return mesh;
}

/// Checks what holds for all points.
MaterialPoints points_of(const std::vector<MaterialPart>& parts, double spacing) {
  MaterialPoints points = material_points(parts, spacing);
  EXPECT_TRUE(std::ranges::all_of(points.volumes, [](double volume) { return volume > 0; }));
  EXPECT_TRUE(std::ranges::all_of(points.spreads, [](const Mat3d& s) {
    return s.x.x > 0 && s.x.x * s.y.y > s.x.y * s.y.x && determinant(s) > 0;
  }));
  EXPECT_TRUE(std::ranges::all_of(points.links, [&](const elastons::Link& link) {
    return link[0] < link[1] && link[1] < points.positions.size() &&
           length(points.positions[link[0]] - points.positions[link[1]]) < 2.5 * spacing;
  }));
  EXPECT_EQ(std::ranges::adjacent_find(points.links, std::greater_equal()), points.links.end());
  return points;
}

int island_count(const MaterialPoints& points) {
  DisjointSets sets(points.positions.size());
  for (const elastons::Link& link : points.links) sets.join(int(link[0]), int(link[1]));
  int count = 0;
  for (int point = 0; point < std::ssize(points.positions); ++point) count += sets.find(point) == point;
  return count;
}

Piece point_piece(const MaterialPoints& points, std::size_t index) {
  return {points.volumes[index], points.positions[index], points.spreads[index]};
}

/// The greatest relative error in the volume, and in the mean square distance along each of the axes.
double moment_error(const std::vector<Piece>& pieces, double volume, const Vec3d& center, const Mat3d& axes,
                    const Vec3d& spreads) {
  double total = 0;
  Mat3d second{};
  for (const Piece& piece : pieces) {
    total += piece.volume;
    second = second + piece.volume * (piece.spread + outer(piece.centroid - center, piece.centroid - center));
  }
  double error = abs(total / volume - 1);
  for (int axis = 0; axis < 3; ++axis)
    error =
        max(error, abs(dot(axes.column(axis), second * axes.column(axis)) / (volume * spreads[axis]) - 1));
  return error;
}

double moment_error(const MaterialPoints& points, double volume, const Vec3d& center, const Mat3d& axes,
                    const Vec3d& spreads) {
  std::vector<Piece> pieces(points.volumes.size());
  for (std::size_t index = 0; index < pieces.size(); ++index) pieces[index] = point_piece(points, index);
  return moment_error(pieces, volume, center, axes, spreads);
}

void expect_small(const std::string& name, double error, double limit) {
  testing::Test::RecordProperty(name, fmt::format("{:.2g}", error));
  EXPECT_LT(error, limit) << name;
}

TEST(SolidPoints, OfAThinBoxAreOneExactLayer) {
  const Vec3d size{1.03, 0.002, 0.48}, center{5, 6, 7};
  const std::vector<MaterialPart> parts{{Shape(Primitive{PrimitiveKind::box, center, askew, 0.5 * size})}};
  const MaterialPoints points = points_of(parts, 0.1);
  EXPECT_EQ(points.positions.size(), 10 * 5);
  EXPECT_EQ(points.links.size(), 9 * 5 + 10 * 4);
  EXPECT_NEAR(estimate_material_points(parts, 0.1), 50, 1e-9);
  EXPECT_LT(moment_error(points, size.x * size.y * size.z, center, askew, (1.0 / 12) * times(size, size)),
            1e-9);
}

TEST(SolidPoints, GiveEverySectionOfARodItsMoments) {
  for (const double radius : {0.002, 0.15}) {
    const MaterialPoints points =
        points_of({{Shape(Primitive{PrimitiveKind::cylinder, {}, askew, {radius, 1, radius}})}}, 0.1);
    EXPECT_EQ(island_count(points), 1);
    if (radius < 0.05) {
      EXPECT_EQ(points.positions.size(), 20);
    }
    std::vector<std::vector<Piece>> sections(20);
    for (std::size_t index = 0; index < points.volumes.size(); ++index)
      sections.at(int(10 * (dot(points.positions[index], askew.y) + 1)))
          .push_back(point_piece(points, index));
    double error = 0;
    for (int section = 0; section < 20; ++section) {
      error = max(error,
                  moment_error(sections[section], pi * square(radius) / 10, (0.1 * section - 0.95) * askew.y,
                               askew, {square(radius) / 4, 0.01 / 12, square(radius) / 4}));
    }
    expect_small(fmt::format("radius_{}", radius), error, 0.005);
  }
}

TEST(SolidPoints, OfALongCapsuleAreAlikeBetweenItsEnds) {
  const MaterialPoints points =
      points_of({{Shape(Primitive{PrimitiveKind::capsule, {}, askew, {0.5, 499.5, 0.5}})}}, 1);
  ASSERT_EQ(points.volumes.size(), 1000);
  EXPECT_NEAR(points.volumes[0], pi / 8 + pi / 12, 2e-3);
  EXPECT_EQ(std::ranges::count(points.volumes, points.volumes[1]), 998);
  EXPECT_LT(moment_error({point_piece(points, 700)}, pi / 4, 200.5 * askew.y, askew,
                         {1.0 / 16, 1.0 / 12, 1.0 / 16}),
            0.005);
}

TEST(SolidPoints, OfAnEllipsoidHaveItsMomentsAndNoSlivers) {
  const Vec3d radii{1, 0.5, 0.7};
  const Shape shape =
      place_primitive({PrimitiveKind::sphere, {}, identity<double>(), splat(1.0)}, {radii, askew});
  for (const double spacing : {5.0, 0.4}) {
    const MaterialPoints points = points_of({{shape}}, spacing);
    expect_small(fmt::format("spacing_{}", spacing),
                 moment_error(points, 4 * pi / 3 * 0.35, {}, askew, 0.2 * times(radii, radii)), 0.005);
    EXPECT_EQ(island_count(points), 1);
    EXPECT_GT(std::ranges::min(points.volumes), 0.1 * std::ranges::max(points.volumes));
  }
}

TEST(SolidPoints, KeepAThinPlateThatCrossesTheLattice) {
  const Vec3d size{1, 0.02, 0.6};
  TriangleMesh mesh = box_mesh({-0.5 * size, 0.5 * size});
  for (Vec3d& vertex : mesh.vertices) vertex = askew * vertex;
  const MaterialPoints points = points_of({mesh_part(mesh)}, 0.3);
  expect_small("error", moment_error(points, 0.012, {}, askew, (1.0 / 12) * times(size, size)), 0.01);
  EXPECT_EQ(island_count(points), 1);
}

TEST(SolidPoints, DoNotBridgeAGapWithinACellButFollowAThread) {
  const TriangleMesh blocks = joined(box_mesh({{0, 0, 0}, {1.4, 1, 1}}), box_mesh({{1.6, 0, 0}, {3, 1, 1}}));
  EXPECT_EQ(island_count(points_of({mesh_part(blocks)}, 1)), 2);
  const TriangleMesh thread = box_mesh({{1.3, 0.3, 0.3}, {1.7, 0.3001, 0.3001}});
  EXPECT_EQ(island_count(points_of({mesh_part(joined(blocks, thread))}, 1)), 1);
}

TEST(SolidPoints, OfALevelSetLeaveAGapOfAFewVoxels) {
  const ScratchFolder folder;
  const auto two_balls = [](const Vec3d& point) { return length(abs(point) - Vec3d{0.6, 0, 0}) - 0.5; };
  const auto file =
      write_vdb(folder.path() / "a.vdb", {{"balls", TestGrid::Kind::level_set, 0.08, two_balls}});
  EXPECT_EQ(island_count(points_of({{load_volume_shape(file, "")}}, 0.35)), 2);
}

TEST(SolidPoints, OfACloudAreItsOwn) {
  const MaterialPoints points = points_of({{cloud_shape({{0, 0, 0}, {9, 0, 0}, {2, 2, 0}}, 2)}}, 2);
  EXPECT_TRUE(near(points.positions[1], {9, 0, 0}));
  EXPECT_NEAR(points.spreads[1].y.y, 4.0 / 12, 1e-12);
  EXPECT_THAT(points.links, testing::ElementsAre(elastons::Link{0, 2}));
}

TEST(SheetPoints, TileARectangleAlikeWhateverItsTriangles) {
  const Vec3d center{1, 2, 3};
  for (const auto& [rows, columns] : {std::pair{1, 1}, {8, 8}, {37, 41}, {200, 1}}) {
    const TriangleMesh mesh =
        ruled_mesh(center - 0.4 * (askew.x + askew.z), 0.8 * askew.x, 0.8 * askew.z, rows, columns);
    const MaterialPoints points = points_of({sheet_part(mesh, 0.003)}, 0.1);
    ASSERT_EQ(points.positions.size(), 64);
    EXPECT_EQ(points.links.size(), 2 * 8 * 7);
    EXPECT_THAT(points.volumes, testing::Each(testing::DoubleNear(3e-5, 3e-8)));
    EXPECT_LT(moment_error(points, 0.64 * 0.003, center, askew, (1.0 / 12) * Vec3d{0.64, 9e-6, 0.64}), 1e-9);
  }
}

TEST(SheetPoints, OfASphereAreEven) {
  const Shape sphere = Primitive{PrimitiveKind::sphere, {}, askew, splat(1.0)};
  const MaterialPoints points = points_of({sheet_part(lathed_surface(sphere, 0.2), 0.001)}, 0.2);
  expect_small("error", moment_error(points, 4 * pi * 0.001, {}, askew, splat(1.0 / 3)), 0.002);
  EXPECT_EQ(island_count(points), 1);
  EXPECT_GT(std::ranges::min(points.volumes), 0.3 * 4e-5);
  EXPECT_LT(std::ranges::max(points.volumes), 1.7 * 4e-5);
}

TEST(SheetPoints, OfAFoldedSheetAreJoinedOnlyRoundTheFold) {
  TriangleMesh mesh = ruled_mesh({0, 0, 0}, {2, 0, 0}, {0, 0, 1}, 2);
  for (Vec3d& vertex : mesh.vertices) vertex = {abs(vertex.x - 1), 0.001 * (vertex.x - 1), vertex.z};
  const MaterialPoints points = points_of({sheet_part(mesh, 1e-4)}, 0.1);
  EXPECT_EQ(island_count(points), 1);
  for (const elastons::Link& link : points.links) {
    const Vec3d &a = points.positions[link[0]], &b = points.positions[link[1]];
    EXPECT_TRUE(a.y * b.y > 0 || min(a.x, b.x) < 0.1);
  }
  const TriangleMesh layers =
      joined(ruled_mesh({}, {1, 0, 0}, {0, 0, 1}), ruled_mesh({0, 1e-3, 0}, {1, 0, 0}, {0, 0, 1}));
  EXPECT_EQ(island_count(points_of({sheet_part(layers, 1e-3)}, 0.2)), 2);
}

TEST(SheetPoints, HoldTogetherThroughATriangleWithNoArea) {
  const TriangleMesh mesh{{{0, 0, 0}, {1, 0, 0}, {0.5, 0, 0}, {0.5, 1, 0}, {0.5, -1, 0}},
                          {{0, 1, 3}, {0, 2, 1}, {0, 4, 2}, {2, 4, 1}}};
  EXPECT_EQ(island_count(points_of({sheet_part(mesh, 0.01)}, 0.17)), 1);
}

TEST(StrandPoints, AreEqualLengthsWhateverTheSegments) {
  const Polyline line{{{}, 0.001 * askew.y, 0.002 * askew.y, 0.7 * askew.y, 1.02 * askew.y}};
  const MaterialPoints points = points_of({strands_part({line}, 0.01)}, 0.1);
  EXPECT_EQ(points.links.size(), 9);
  EXPECT_THAT(points.volumes, testing::Each(testing::DoubleNear(pi * 1e-4 * 0.102, 1e-15)));
  EXPECT_LT(
      moment_error(points, pi * 1e-4 * 1.02, 0.51 * askew.y, askew, {2.5e-5, square(1.02) / 12, 2.5e-5}),
      1e-9);
}

TEST(StrandPoints, JoinOnlyInRingsAndAtBranches) {
  const auto links = [](const std::vector<Polyline>& lines) {
    return points_of({strands_part(lines, 0.01)}, 0.1).links.size();
  };
  const Polyline trunk{{{0, 0, 0}, {1, 0, 0}}};
  EXPECT_EQ(links({{{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}, true}}), 40);
  EXPECT_EQ(links({{{{-1, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 0}}}}), 50);
  EXPECT_EQ(links({trunk, {{{0.5, -0.5, 0}, {0.5, 0.5, 0}}}}), 18);
  EXPECT_EQ(links({trunk, {{{0, 0.02, 0}, {1, 0.02, 0}}}}), 18);
  EXPECT_EQ(links({trunk, {{{0.53, 0.01, 0}, {0.53, 1.01, 0}}}}), 19);
}

TEST(WeldedParts, AreJoinedIfTheyTouchAndNotASpacingApart) {
  const std::vector<MaterialPart> floors{box_part({0, -1.45, 0}, {2.49, 0, 2.49}),
                                         box_part({0, -0.01, 0}, {4, 0, 4}),
                                         sheet_part(ruled_mesh({0, -0.005, 0}, {3, 0, 0}, {0, 0, 3}), 0.01)};
  for (const MaterialPart& floor : floors) {
    for (const double place : {0.0, 0.6, 1.0, 1.245, 2.0}) {
      for (const double gap : {0.0, 1.0}) {
        const Vec3d foot{place, gap, place};
        for (const MaterialPart& part :
             {strands_part({{{foot, foot + Vec3d{0, 1.45, 0}}}}, 0.001),
              strands_part({{{foot, foot + Vec3d{2, 1, 0}}}}, 0.001), box_part(foot, foot + splat(1.45)),
              sheet_part(ruled_mesh(foot, {0, 3, 0}, {0, 0, 1}), 0.001),
              sheet_part(ruled_mesh(foot, {3, 0, 0}, {0, 0, 3}), 0.001)})
          EXPECT_EQ(island_count(points_of({floor, part}, 1)), gap == 0 ? 1 : 2) << place;
      }
    }
  }
}

TEST(WeldedParts, LoseWhatIsInsideAnEarlierSolidAndStayJoined) {
  const MaterialPart block = box_part({0, 0, 0}, {2, 2, 2});
  // The third piece is just inside, so the fourth starts nearly half a piece from the block.
  const MaterialPoints points = points_of({block, strands_part({{{{1, -0.51, 1}, {1, 5.49, 1}}}}, 0.01)}, 1);
  EXPECT_EQ(points.positions.size(), 8 + 4);
  EXPECT_EQ(island_count(points), 1);
  const MaterialPart skin = sheet_part(ruled_mesh({0, 2 - 1e-9, 0}, {2, 0, 0}, {0, 0, 2}), 0.01);
  EXPECT_EQ(points_of({block, skin}, 1).positions.size(), 8 + 4);
}

TEST(MaterialPoints, DoNotDependOnTheNumberOfThreads) {
  const std::vector<MaterialPart> parts{{Shape(Primitive{PrimitiveKind::sphere, {}, askew, splat(1.0)})},
                                        box_part({0, 0, 0}, {2, 2, 2})};
  const MaterialPoints many = material_points(parts, 1);
  const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
  const MaterialPoints single = material_points(parts, 1);
  EXPECT_EQ(many.volumes, single.volumes);
  EXPECT_EQ(many.links, single.links);
}

TEST(MaterialPoints, AreCountedButNotMadeIfThereAreTooMany) {
  const std::vector<MaterialPart> parts{box_part({0, 0, 0}, {1, 1, 1})};
  EXPECT_NEAR(estimate_material_points(parts, 1e-5), 1e15, 1e6);
  EXPECT_THAT(input_error([&] { material_points(parts, 1e-5); }),
              testing::HasSubstr("1e+15 material points"));
}

}  // namespace
}  // namespace pliant::test
