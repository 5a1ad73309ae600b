#include "support/agreement.hpp"

#include "coupled/helpers.hpp"

namespace pliant::test {
namespace {

constexpr int coupled_steps = 20;

/// It lands on a thin floor and a moving sticky ball, turned by a grip, and loses points to the domain.
Scene landing(const std::string& solver, const Overrides& overrides = {}) {
  return scene_of(
      soft + "simulation = { cell_size = 0.02, drag = 2, wind = [1, 0, 0], rpic_damping = 0.1 }\nbodies = [" +
          facing_body(solver, -0.001,
                      "name = 'lump', velocity = [-0.4, -1.5, 0.2], angular_velocity = [3, -5, 8]") +
          R"(]
    colliders = [{ shape = { type = "box", min = [-1, -1, -1], max = [1, -0.0372, 1] }, friction = 0.4 },
                 { shape = { type = "box", min = [-1, -0.03, 0.0275], max = [1, 1, 0.029] }, friction = 0.2 },
                 { shape = { type = "sphere", center = [-0.003, 0, -0.0345], radius = 0.01 }, contact = "slip", motion = { velocity = [0, 0, 0.1] } }]
  )",
      overrides);
}

const std::string turning_grip =
    "grips=[{body=lump,shape={type=box,min=[-1,0.012,-1],max=[1,1,1]},motion={angular_velocity=[2,9,0],"
    "velocity=[0,-1,0]}}]";

class StructuredAgreement : public ::testing::TestWithParam<std::string> {};

TEST_P(StructuredAgreement, WithColliders) {
  expect_agreement(
      landing(GetParam(), {"colliders.0.shape.max=[1,-0.0253,1]", "bodies.0.translate=[0,0.0001,0]"}),
      coupled_steps);
}
TEST_P(StructuredAgreement, WithAGrip) {
  expect_agreement(landing(GetParam(), {turning_grip}), coupled_steps);
}

INSTANTIATE_TEST_SUITE_P(Solvers, StructuredAgreement, ::testing::Values("fem", "rigid", "hair", "cloth"),
                         [](const auto& each) { return each.param; });

TEST(StructuredAgreement, OfAPlasticSolidThatLosesVertices) {
  expect_agreement(landing("fem", {turning_grip, yielding, "materials.m.yield_stress=2e3",
                                   "domain={min=[-0.0513,-1,-1],max=[1,1,1]}"}),
                   coupled_steps);
}

TEST(StructuredAgreement, OfAScrambledSolid) {
  expect_agreement(landing("fem", {"bodies.0.scramble=0.6", "colliders=[]"}), 5);
}

TEST(StructuredAgreement, OfImplicitSteps) {
  expect_agreement(landing("fem", {turning_grip, "simulation.integrator=implicit", "colliders=[]",
                                   "materials.m.elasticity=neo_hookean"}),
                   3);
  expect_agreement(landing("fem", {"bodies.0.integrator=implicit", "colliders.0.shape.max=[1,-0.0253,1]"}),
                   3);
}

TEST(StructuredAgreement, OfAHinge) {
  expect_agreement(
      scene_of(soft + "simulation = { cell_size = 0.02, drag = 1 }\nbodies = [" +
               facing_body(
                   "rigid", -0.001,
                   "hinge = { point = [0.01, 0.03, 0], axis = [0, 0.2, 1] }, angular_velocity = [0, 1, 5]") +
               "," + facing_body("fem", 0.0003, "velocity = [-1, 0, 0], translate = [0, 0.004, 0.007]") +
               "]"),
      coupled_steps);
}

TEST(StructuredAgreement, OfCurledAndTwistedHair) {
  expect_agreement(landing("hair", {"grips=[{body=lump,roots=true,motion={angular_velocity=[2,30,0]}}]",
                                    "bodies.0.grow.curl_radius=0.006", "bodies.0.grow.count=6",
                                    "bodies.0.twist=90", "colliders=[]"}),
                   coupled_steps);
}

class PairAgreement : public ::testing::TestWithParam<std::pair<std::string, std::string>> {};

TEST_P(PairAgreement, InAGlancingCollision) {
  expect_agreement(
      scene_of(
          soft + "simulation = { cell_size = 0.02 }\nbodies = [" +
          facing_body(GetParam().first, -0.0007, "velocity = [1.2, 0.2, 0.1], angular_velocity = [3, 1, 2]") +
          "," +
          facing_body(GetParam().second, 0.0004, "velocity = [-0.8, 0, 0], translate = [0, 0.0043, 0.0071]") +
          "]"),
      coupled_steps);
}

using Names = std::pair<std::string, std::string>;
INSTANTIATE_TEST_SUITE_P(Pairs, PairAgreement,
                         ::testing::Values(Names{"fem", "fem"}, Names{"fem", "mpm"}, Names{"fem", "hair"},
                                           Names{"rigid", "rigid"}, Names{"rigid", "cloth"},
                                           Names{"rigid", "embedding"}, Names{"hair", "hair"},
                                           Names{"hair", "cloth"}, Names{"hair", "mpm"},
                                           Names{"cloth", "cloth"}, Names{"cloth", "lagrangian"},
                                           Names{"mpm", "mpm"}, Names{"mpm", "shape_matching"}),
                         [](const auto& each) { return each.param.first + "_" + each.param.second; });

}  // namespace
}  // namespace pliant::test
