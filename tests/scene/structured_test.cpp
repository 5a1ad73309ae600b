#include "geometry/textured_mesh.hpp"
#include "scene/body_attributes.hpp"
#include "scene/small_scene.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

void expect_refusal_at(int line, const std::string& more, const std::string& cause) {
  EXPECT_THAT(error_with(more), AllOf(StartsWith("scene.toml:" + std::to_string(line)), HasSubstr(cause)))
      << more;
}

const std::string grown_hair = "solver = 'hair'\nradius = 1e-4\ngrow = { count = 10, length = 0.05 }\n";
const std::string second_body = "[[bodies]]\nmaterial = 'sand'\nshape = { type = 'sphere', radius = 0.1 }\n";

TEST(StructuredKeys, AreRefusedForOtherSolvers) {
  for (const char* key :
       {"radius = 1", "twist = 1", "grow = {}", "rest_shape = 'straight'", "stretch_modulus = 1"})
    expect_refusal_at(7, key, "needs solver = 'hair'");
  expect_refusal_at(7, "hinge = {}", "needs solver = 'rigid'");
  expect_refusal_at(7, "scramble = 1", "needs solver = 'fem'");
  expect_refusal_at(8, "solver = 'rigid'\nintegrator = 'implicit'", "needs solver = 'fem'");
  expect_refusal_at(8, "solver = 'fem'\nphase = 'a'", "needs solver = 'mpm' or 'lagrangian'");
  expect_refusal_at(8, "solver = 'fem'\nsampling = 'grid'", "whose points are vertices");
  expect_refusal_at(9, "[[grips]]\nbody = 'ball'\nroots = true", "'roots' is for hair");
  for (const char* key :
       {"simulation.contact_iterations=3", "simulation.hair_impulses=false", "simulation.crowd_speed=1"})
    EXPECT_THAT(error_with("", {key}), HasSubstr("needs a "));
  EXPECT_THAT(error_with("", {"bodies.0.shape={type=strands,file=a.hair}"}),
              HasSubstr("needs solver = 'hair'"));
}

TEST(StructuredKeys, SayWhatIsMissingOrCannotWork) {
  expect_refusal_at(6, "solver = 'hair'", "or 'grow' to grow on its sphere");
  expect_refusal_at(3, "solver = 'cloth'", "'thickness'");
  expect_refusal_at(10, grown_hair + "twist = 361", "4 joints");
  expect_refusal_at(9, "solver = 'hair'\nradius = 1\ngrow = { count = 1, length = 1, curl_pitch = 1 }",
                    "needs a 'curl_radius'");
  const std::string hinged = "solver = 'rigid'\nhinge = { point = [0, 0, 0], axis = [0, 0, 2] }\n";
  expect_refusal_at(9, hinged + "velocity = [1, 0, 0]", "only turns");
  expect_refusal_at(9, hinged + "angular_velocity = [1, 0, 0]", "along the axis");
  expect_refusal_at(10, hinged + "[[grips]]\nbody = 'ball'", "on a hinge");
  EXPECT_THAT(error_with(hinged, {"bodies.0.hinge.axis=[0,0,0]"}), HasSubstr("cannot be zero"));
  EXPECT_THAT(error_with(grown_hair, {"bodies.0.material=clay"}), HasSubstr("only elastic"));
  EXPECT_THAT(error_with("solver = 'rigid'", {"bodies.0.material=water"}), HasSubstr("is a fluid"));
  EXPECT_THAT(error_with("solver = 'fem'", {"materials.jelly.fracture_strain=1"}),
              HasSubstr("use solver = 'lagrangian'"));
  EXPECT_THAT(error_with("solver = 'fem'\n" + second_body, {"simulation.integrator=implicit"}),
              HasSubstr("its own integrator"));
}

TEST(StructuredKeys, OnlyUnlikeBodiesAreCoupled) {
  EXPECT_EQ(scene_with("solver = 'lagrangian'\n" + second_body).solver(), SolverKind::mpm);
  EXPECT_EQ(scene_with("phase = 'a'\n" + second_body + "phase = 'a'").solver(), SolverKind::mpm);
  EXPECT_EQ(scene_with("phase = 'a'\nfriction = 0\n" + second_body).solver(), SolverKind::coupled);
  EXPECT_EQ(scene_with(grown_hair).solver(), SolverKind::coupled);
}

TEST(StructuredKeys, EachBodyGetsTheAttributesThatItHas) {
  const SceneDescription scene = scene_with(grown_hair + second_body + "solver = 'embedding'",
                                            {"output.attributes=[mass,embedded_position]"});
  EXPECT_THAT(attributes_of(scene, scene.bodies[0]), testing::ElementsAre("mass"));
  EXPECT_THAT(attributes_of(scene, scene.bodies[1]), testing::ElementsAre("mass", "embedded_position"));
}

TEST(Sheets, AreSplitToTheirSpacingWithSharedEdgesAndUvs) {
  const ScratchFolder folder;
  const auto load = [&folder](const std::string& obj) {
    folder.write("a.obj", obj);
    return Scene::parse(small_scene, folder.path() / "scene.toml",
                        {"bodies.0.solver=cloth", "bodies.0.thickness=1e-3",
                         "bodies.0.shape={type=mesh,file=a.obj}", "bodies.0.scale=0.05"})
        .description()
        .bodies[0]
        .sheet;
  };
  const auto sheet =
      load("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n");
  EXPECT_EQ(sheet->mesh.vertices.size(), 36);
  ASSERT_EQ(sheet->mesh.faces.size(), 50);
  for (std::size_t k = 0; k < 150; ++k) {
    EXPECT_TRUE(near(area_vector(sheet->mesh.triangle(sheet->mesh.faces[k / 3])), {0, 0, 5e-5}));
    EXPECT_NEAR(sheet->uvs[k][1], 20 * sheet->mesh.vertices[sheet->mesh.faces[k / 3][k % 3]].y, 1e-6);
  }
  EXPECT_THAT(input_error([&] { load("v 0 0 0\nv 1 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\nf 1 2 4\n"); }),
              HasSubstr("on one line"));
}

}  // namespace
}  // namespace pliant::test
