#include <gtest/gtest.h>

#include "io/fragment_file.hpp"
#include "io/layout.hpp"
#include "render/bodies.hpp"
#include "render/staged_run.hpp"
#include "support/posed_fragments.hpp"

namespace pliant::test {
namespace {

/// A block of two halves that meet at x = 0. In frame 1 the right half is gone. It has no surface files.
class FragmentDrawing : public testing::Test, protected StagedRun {
 protected:
  FragmentDrawing() {
    FilledShape shape = lattice_block({2, 1, 1}, 0.2);
    for (Vec3d& vertex : shape.mesh.vertices) vertex.x = 0.2 * std::round(vertex.x / 0.2);
    Fragments halves{.items = {{.center = {-0.1, 0, 0}}, {.center = {0.1, 0, 0}}}, .links = {{0, 1}}};
    for (const Tet& tet : shape.mesh.tets) halves.of_tet.push_back(shape.mesh.center_of(tet).x > 0 ? 1 : 0);
    const FragmentMesh rest = make_fragment_mesh(shape, halves);
    BodyFrame broken = at_rest(rest);
    remove_particle(broken, 1);
    record.bodies[0].solver = "shape_matching";
    write({at_rest(rest), broken});
    write_fragment_file(path() / "ball" / fragment_file_name, rest);
  }
};

TEST_F(FragmentDrawing, ShowsTheWholeMeshWithoutSurfaceFiles) {
  const Shot shot = shoot();
  EXPECT_TRUE(shot.shows_material_at({0.17, 0.1, 0.07}));
  EXPECT_FALSE(shot.material_touches_border());
}

TEST_F(FragmentDrawing, CracksArePalerThanTheSkinAndMeetItInASharpEdge) {
  const render::RecordedRun run(path());
  const render::Stage stage = shoot().stage;
  const render::Ray along{{1, 0.099, 0}, {-1, 0, 0}};
  // The later frame comes first, so the mesh has to be made anew.
  const render::Surface crack = render::Bodies(run, 1, stage).nearest(along, 10).value_or(render::Surface{});
  const render::Surface skin = render::Bodies(run, 0, stage).nearest(along, 10).value_or(render::Surface{});
  EXPECT_NEAR(crack.distance, 1, 1e-5);
  EXPECT_NEAR(skin.distance, 0.8, 1e-5);
  EXPECT_NEAR(crack.normal.x, 1, 1e-6);
  EXPECT_GT(smallest(crack.albedo), smallest(skin.albedo) + 0.1);
}

}  // namespace
}  // namespace pliant::test
