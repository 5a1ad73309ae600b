#include "surface/tubes.hpp"

#include <numbers>

#include "io/mesh_check.hpp"
#include "io/sample_forms.hpp"
#include "surface/skinned_meshes.hpp"

namespace pliant::test {
namespace {

constexpr double octagon_area = 2 * std::numbers::sqrt2;  ///< inside a circle of radius 1

TEST(Tubes, AreClosedAndKeepTheirWidthAroundCorners) {
  const RenderMesh mesh = surface::tubes_around(strand_and_loop(), 0.1);
  EXPECT_TRUE(faulty_edges(mesh).empty());
  EXPECT_EQ(piece_count(mesh), 2);
  EXPECT_NEAR(enclosed_volume(mesh), (2 + 4) * octagon_area * 0.01, 1e-6);
  EXPECT_EQ(mesh.velocities.back()[0], 6);
}

TEST(Tubes, SpreadTheTwistOfAKnotAlongIt) {
  std::vector<Vec3d> trefoil;
  for (int index = 0; index < 200; ++index) {
    const double t = 2 * pi * index / 200;
    trefoil.push_back(
        {std::sin(t) + 2 * std::sin(2 * t), std::cos(t) - 2 * std::cos(2 * t), -std::sin(3 * t)});
  }
  BodyFrame frame;
  add_strand(frame, trefoil, true);
  const RenderMesh mesh = surface::tubes_around(frame, 0.2);
  for (std::size_t ring = 0; ring < 200; ++ring) {
    const std::size_t next = (ring + 1) % 200;
    const Vec3d here = vertex_at(mesh, 8 * ring) - trefoil[ring],
                there = vertex_at(mesh, 8 * next) - trefoil[next];
    ASSERT_LT(length(here - there), 0.04) << ring;
  }
}

TEST(Tubes, SurviveFoldedAndCollapsedStrandsAndSkipLonePoints) {
  BodyFrame frame;
  add_strand(frame, {{0, 0, 0}, {0, 0, 0}, {1, 0, 0}, {0, 0, 0}, {1, 1e-5, 0}});
  add_strand(frame, {{0, 0, 0}, {0, 0, 0}, {0, 0, 0}}, true);
  add_vertex(frame, {5, 5, 5});
  const RenderMesh mesh = surface::tubes_around(frame, 0.1);
  ASSERT_TRUE(is_finite(mesh));
  EXPECT_TRUE(faulty_edges(mesh).empty());
  for (std::size_t vertex = 0; vertex < mesh.positions.size(); ++vertex)
    EXPECT_LT(length(vertex_at(mesh, vertex)), 1.3);
}

}  // namespace
}  // namespace pliant::test
