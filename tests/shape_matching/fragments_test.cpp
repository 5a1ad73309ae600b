#include "geometry/fragments.hpp"

#include <gmock/gmock.h>

#include <set>

#include "geometry/fill_shape.hpp"
#include "pliant/error.hpp"
#include "run/model.hpp"
#include "shape_matching/helpers.hpp"
#include "solvers/shape_matching/groups.hpp"

namespace pliant::test {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TetMesh box_mesh(const Vec3d& size, double edge) { return fill_shape(placed_box({}, size, {}), edge).mesh; }

TEST(Fragments, AreJoinedEvenAndAddUpToTheBody) {
  const TetMesh mesh = box_mesh({1, 0.6, 0.4}, 0.04);
  const Fragments fragments = make_fragments(mesh, 240, 0);
  ASSERT_EQ(fragments.items.size(), 240);
  const auto neighbors = face_neighbors(mesh);
  DisjointSets sets(mesh.tets.size());
  std::set<std::array<std::uint32_t, 2>> touching;
  for (int tet = 0; tet < int(mesh.tets.size()); ++tet) {
    for (const int other : neighbors[tet]) {
      if (other < 0) continue;
      const int a = fragments.of_tet[tet], b = fragments.of_tet[other];
      if (a == b) sets.join(tet, other);
      if (a < b) touching.insert({std::uint32_t(a), std::uint32_t(b)});
    }
  }
  int parts = 0;
  for (int tet = 0; tet < int(mesh.tets.size()); ++tet) parts += sets.find(tet) == tet ? 1 : 0;
  EXPECT_EQ(parts, 240);
  EXPECT_TRUE(std::ranges::equal(touching, fragments.links));

  double volume = 0, moment = 0;
  for (const Fragment& fragment : fragments.items) {
    EXPECT_NEAR(fragment.volume, 1e-3, 5e-4);
    volume += fragment.volume;
    moment += fragment.volume * (dot(fragment.center, fragment.center) + 3 * fragment.ellipsoid.moment);
  }
  EXPECT_NEAR(volume, 0.24, 1e-12);
  EXPECT_NEAR(moment, 0.24 * (1 + 0.36 + 0.16) / 12, 1e-12);
  EXPECT_NE(make_fragments(mesh, 240, 1).of_tet, fragments.of_tet);
}

TEST(Fragments, NeverReachAcrossAGap) {
  TetMesh mesh = box_mesh({1, 0.02, 1}, 0.1);
  const TetMesh sheet = mesh;
  for (const Vec3d& vertex : sheet.vertices) mesh.vertices.push_back(vertex + Vec3d{0, 0.03, 0});
  for (Tet tet : sheet.tets) {
    for (int& vertex : tet) vertex += int(sheet.vertices.size());
    mesh.tets.push_back(tet);
  }
  for (const std::size_t count : {1, 8}) {
    const Fragments fragments = make_fragments(mesh, count, 0);
    EXPECT_EQ(fragments.items.size(), std::max<std::size_t>(count, 2));
    for (const Fragment& fragment : fragments.items)
      EXPECT_NEAR(std::abs(fragment.center.y - 0.015), 0.015, 0.004);
    for (const auto& [a, b] : fragments.links)
      EXPECT_NEAR(fragments.items[a].center.y, fragments.items[b].center.y, 0.01);
  }
}

TEST(Fragments, AnEllipsoidTouchesTheSidesOfABoxAndIsABall) {
  const Ellipsoid in_box = make_fragments(box_mesh({0.6, 0.4, 0.2}, 0.1), 1, 0).items[0].ellipsoid;
  const Mat3d form = full(from_principal(in_box.axes, times(in_box.radii, in_box.radii)));
  EXPECT_LT(squared_norm(form - diagonal(Vec3d{0.09, 0.04, 0.01})), 1e-12);
  const Primitive sphere{PrimitiveKind::sphere, {}, identity<double>(), splat(0.5)};
  EXPECT_LT(length(make_fragments(fill_shape(sphere, 0.15).mesh, 1, 0).items[0].ellipsoid.radii - splat(0.5)),
            0.01);
}

TEST(Groups, OfOneColourShareNoParticle) {
  const shape_matching::Groups groups(
      build_model(scene_of(matched_cube, {"simulation.cell_size=0.06"}).description()));
  std::set<std::pair<std::uint32_t, std::uint32_t>> taken;
  for (std::uint32_t i = 0; i < groups.size(); ++i) {
    for (const std::uint32_t member : groups.members_of(i))
      ASSERT_TRUE(taken.emplace(groups.colors[i], member).second);
  }
  EXPECT_LT(std::ranges::max(groups.colors), 48);
}

TEST(Scene, RefusesWhatShapeMatchingCannotHonour) {
  for (const auto& [change, message] : std::vector<std::pair<std::string, std::string>>{
           {"bodies.0.material=water", "is a fluid"},
           {"bodies.0.material=sand", "drucker_prager"},
           {"bodies.0.material=snow", "is snow"},
           {"bodies.0.sampling=grid", "centres of fragments"},
           {"bodies.0.interior_spacing=0.2", "needs solver = 'embedding'"},
           {"bodies.0.tet_size=0.2", "'tet_size' must be"},
           {"bodies.0.emit={}", "needs solver = 'mpm'"},
           {"bodies.0.shape={type=points,file='a.txt'}", "no solid to cut"},
           {"materials.m.viscosity=1", "'viscosity'"},
           {"output.attributes=['embedded_position']", "needs bodies with solver = 'embedding'"},
           {"bodies.0.solver=mpm", "needs bodies with solver = 'shape_matching'"}}) {
    EXPECT_THAT([&change = change] { scene_of(matched_cube, {change}); },
                ThrowsMessage<InputError>(HasSubstr(message)))
        << change;
  }
}

}  // namespace
}  // namespace pliant::test
