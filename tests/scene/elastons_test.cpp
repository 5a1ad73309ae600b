#include <algorithm>

#include "geometry/test_meshes.hpp"
#include "scene/body_attributes.hpp"
#include "scene/small_scene.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::ElementsAre;

const std::string of_elastons = "solver = 'elastons'\n";
const std::string blade =
    "[[colliders]]\nshape = { type = 'box', min = [0, 0, 0], max = [1, 1, 0.01] }\ncuts = true\n";

constexpr const char* scene_of_parts = R"([simulation]
cell_size = 0.25
[[bodies]]
name = "kite"
solver = "elastons"
material = "rubber"
scale = 2
rotate = [0, 0, 90]
translate = [10, 0, 0]
[[bodies.parts]]
shape = { type = "mesh", file = "cube.obj" }
scale = [1, 0.5, 0.5]
translate = [-1, 0, 0]
[[bodies.parts]]
shape = { type = "strands", file = "line.obj" }
radius = 0.01
rotate = [0, 0, -90]
[[bodies.parts]]
shape = { type = "mesh", file = "flag.obj" }
thickness = 0.002
)";

class ElastonParts : public testing::Test {
 protected:
  ElastonParts() {
    folder_.write("cube.obj", obj_text(cube_mesh(0, 1)));
    folder_.write("line.obj", "v 0 0 0\nv 0 1 0\nl 1 2\n");
    folder_.write("flag.obj", "v 1 0 0\nv 2 0 0\nv 2 0 1\nv 1 0 1\nf 1 2 3 4\n");
    folder_.write("flat.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n");
  }

  SceneDescription load(const Overrides& overrides = {}) const {
    return Scene::parse(scene_of_parts, folder_.path() / "scene.toml", overrides).description();
  }

  ScratchFolder folder_;
};

TEST_F(ElastonParts, ArePlacedByTheirOwnKeysAndThenByTheBodys) {
  const BodyDescription body = load().bodies[0];
  ASSERT_EQ(body.parts.size(), 3);
  EXPECT_TRUE(near(bounds(body.parts[0].solid.value_or(Shape{})).min, {9, -2, 0}));
  EXPECT_TRUE(near(body.parts[1].strands->front().points.back(), {10, 2, 0}));
  EXPECT_EQ(body.parts[1].radius, 0.01);
  EXPECT_EQ(body.parts[2].radius, 0.001);
  EXPECT_TRUE(near(bounds(body.shape).min, {9, -2, -0.01}));
  EXPECT_TRUE(near(bounds(body.shape).max, {10.01, 4.001, 2.001}));
  EXPECT_EQ(material_points(body.parts, body.spacing).positions.size(), 8 * 4 * 4 + 8 + 8 * 8);
}

TEST_F(ElastonParts, TakeOverridesAndCountTowardsTheScenesIdentity) {
  const SceneDescription scene =
      load({"bodies.kite.parts.1.radius=0.03", "bodies.0.parts.3.shape={type=sphere,radius=1}"});
  EXPECT_EQ(scene.bodies[0].parts[1].radius, 0.03);
  EXPECT_EQ(scene.bodies[0].parts.size(), 4);
  const auto setting = std::ranges::find(scene.settings, "bodies.kite.parts.2.shape.file", &Setting::key);
  ASSERT_NE(setting, scene.settings.end());
  EXPECT_THAT(setting->files, ElementsAre(folder_.path() / "flag.obj"));
}

TEST_F(ElastonParts, SayWhichIsAtFault) {
  for (const auto& [assignment, cause] : std::vector<std::pair<std::string, std::string>>{
           {"bodies.0.scale=[1,2,1]", "the same along every axis"},
           {"bodies.0.shape={type=sphere,radius=1}", "cannot go with 'parts'"},
           {"bodies.0.thickness=1", "cannot go with 'parts'"},
           {"bodies.0.parts=[]", "one or more tables"},
           {"bodies.0.parts.0=1", "must be a table"},
           {"bodies.0.parts.0.material=clay", "unknown key 'material' in part 0 of body 'kite'"},
           {"bodies.0.parts.0.radius=1", "only with a shape of type 'strands'"},
           {"bodies.0.parts.1.thickness=1", "which have a 'radius'"},
           {"bodies.0.parts.1={shape={type=strands,file=line.obj}}", "part 1 of body 'kite' needs 'radius'"},
           {"bodies.0.parts.2.shape.file=flat.obj", "no face has any area"},
           {"bodies.0.parts.2.shape={type=box,min=[0,0,0],max=[1,1,1]}", "make the box itself that thin"},
           {"bodies.0.solver=fem", "needs solver = 'elastons'"}}) {
    const Overrides overrides{assignment};
    EXPECT_THAT(input_error([&] { load(overrides); }),
                AllOf(StartsWith("--set " + assignment), HasSubstr(cause)));
  }
}

TEST(ElastonKeys, GiveASolidOrItsSurface) {
  EXPECT_TRUE(scene_with(of_elastons).bodies[0].parts.at(0).solid);
  for (const auto& [shape, expected] : {std::pair{"sphere", 4 * pi},
                                        {"cylinder,start=[0,0,0],end=[3,4,0]", 12 * pi},
                                        {"capsule,start=[0,0,0],end=[3,4,0]", 14 * pi}}) {
    const SceneDescription scene = scene_with(of_elastons + "thickness = 0.01\nspacing = 0.1",
                                              {fmt::format("bodies.0.shape={{radius=1,type={}}}", shape)});
    EXPECT_NEAR(area(*scene.bodies[0].parts.at(0).sheet), expected, 1e-3 * expected);
  }
}

TEST(ElastonKeys, SetTheResolution) {
  const auto resolution = [](const std::string& more) {
    return scene_with(of_elastons + more).bodies[0].resolution;
  };
  EXPECT_EQ(resolution("").point_spacing, 0.01);
  EXPECT_DOUBLE_EQ(resolution("").sample_spacing, 0.03);
  EXPECT_DOUBLE_EQ(resolution("").elaston_spacing, 0.015);
  EXPECT_EQ(resolution("").order, 2);
  EXPECT_EQ(resolution("order = 'linear'").order, 1);
  EXPECT_DOUBLE_EQ(resolution("sample_spacing = 0.02").elaston_spacing, 0.01);
  EXPECT_DOUBLE_EQ(resolution("sample_spacing = 0.3\nelaston_spacing = 0.2").elaston_spacing, 0.2);
  for (const char* key : {"sample_spacing = 0.019", "sample_spacing = 0.33"})
    EXPECT_THAT(error_with(of_elastons + key),
                AllOf(StartsWith("scene.toml:8"), HasSubstr("from 0.02 to 0.32")));
  for (const char* key : {"elaston_spacing = 0.009", "elaston_spacing = 0.021"})
    EXPECT_THAT(error_with(of_elastons + key), HasSubstr("from 0.01 to 0.02"));
}

TEST(ElastonKeys, AreNotMixedWithThoseOfOtherSolvers) {
  for (const char* key : {"sample_spacing = 1", "elaston_spacing = 1", "order = 'linear'", "parts = []"})
    EXPECT_THAT(error_with(key), HasSubstr("needs solver = 'elastons'"));
  for (const char* key :
       {"sampling = 'grid'", "emit = {}", "cracks = true", "phase = 'a'", "integrator = 'implicit'",
        "grow = {}", "twist = 1", "hinge = {}", "tet_size = 1", "interior_spacing = 1"})
    EXPECT_THAT(error_with(of_elastons + key), AllOf(StartsWith("scene.toml:8"), HasSubstr("solver = '")));
  EXPECT_EQ(error_with(of_elastons + "friction = 0.1",
                       {"simulation.integrator=implicit", "simulation.contact_iterations=3"}),
            "no error");
}

TEST(ElastonKeys, TakeSolidsThatNeitherBreakNorChangeVolume) {
  for (const std::string preset : {"clay", "jelly", "rubber", "metal"})
    EXPECT_EQ(error_with(of_elastons, {"bodies.0.material=" + preset}), "no error");
  for (const std::string preset : {"snow", "sand", "water", "honey"})
    EXPECT_THAT(error_with(of_elastons, {"bodies.0.material=" + preset}), HasSubstr("use solver = 'mpm'"));
  for (const std::string keys :
       {"fracture_strain=1", "hardening_modulus=-1", "plasticity=rankine,tensile_strength=1"}) {
    EXPECT_THAT(error_with(of_elastons, {"materials.jelly={preset=clay," + keys + "}"}),
                HasSubstr("solver = 'lagrangian'"));
  }
}

TEST(ElastonKeys, BladesNeedAnEdgeAndSomethingToCut) {
  EXPECT_TRUE(scene_with(of_elastons + blade).colliders[0].cuts);
  EXPECT_FALSE(scene_with(blade, {"colliders.0.cuts=false"}).colliders[0].cuts);
  EXPECT_THAT(error_with(blade),
              AllOf(StartsWith("scene.toml:9"), HasSubstr("needs a body with solver = 'elastons'")));
  EXPECT_THAT(error_with(of_elastons + floor_collider + "cuts = true"), HasSubstr("must be a box"));
}

TEST(ElastonKeys, AlwaysWriteEllipsoidsForTheseBodiesAlone) {
  const std::string both = of_elastons +
                           "[[bodies]]\nsolver = 'shape_matching'\nmaterial = 'jelly'\n"
                           "shape = { type = 'sphere', radius = 0.1 }\n";
  const auto count = [](const SceneDescription& scene, int body) {
    return std::ranges::count(attributes_of(scene, scene.bodies[body]), "ellipsoid");
  };
  const SceneDescription plain = scene_with(both),
                         listed = scene_with(both, {"output.attributes=[ellipsoid]"});
  EXPECT_THAT((std::array{count(plain, 0), count(plain, 1), count(listed, 0), count(listed, 1)}),
              ElementsAre(1, 0, 1, 1));
  const SceneDescription alone = scene_with(of_elastons, {"output.attributes=[orientation]"});
  EXPECT_THAT(attributes_of(alone, alone.bodies[0]), ElementsAre("orientation", "ellipsoid"));
}

}  // namespace
}  // namespace pliant::test
