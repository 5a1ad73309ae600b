#include "support/agreement.hpp"

#include "lagrangian/helpers.hpp"

namespace pliant::test {
namespace {

Scene thrown_box(const std::string& material, Overrides overrides) {
  overrides.insert(overrides.begin(),
                   "bodies.0.shape={type=box,min=[-0.03,0.004,-0.02],max=[0.04,0.06,0.03]}");
  return thrown_ball(materials.at(material), overrides);
}

class MeshAgreement : public ::testing::TestWithParam<std::string> {};

TEST_P(MeshAgreement, InExplicitSteps) { expect_agreement(thrown_box(GetParam(), {as_mesh})); }

const auto own_name = [](const auto& each) { return each.param; };
INSTANTIATE_TEST_SUITE_P(Materials, MeshAgreement,
                         ::testing::Values("hencky", "rubber", "hardening", "viscoplastic", "snow",
                                           "softening", "fracture_strain"),
                         own_name);

const std::string bar_in_sand = R"(
  simulation = { cell_size = 0.02, drag = 2, rpic_damping = 0.1 }
  domain = { min = [-0.1005, -1, -1], max = [1, 1, 1] }
  bodies = [
    { name = "bar", solver = "lagrangian", material = "jelly", shape = { type = "box", min = [-0.1, 0.004, 0], max = [0, 0.04, 0.04] }, velocity = [-0.3, -1, 0] },
    { material = "clay", shape = { type = "sphere", center = [-0.05, 0.062, 0.02], radius = 0.02 }, velocity = [0, -2, 0] },
  ]
  colliders = [{ shape = { type = "box", min = [-1, -0.002, -1], max = [1, 0, 1] }, friction = 0.4 }]
  grips = [{ body = "bar", shape = { type = "box", min = [-0.01, -1, -1], max = [1, 1, 1] }, motion = { angular_velocity = [5, 0, 0], pivot = [0, 0.02, 0.02], velocity = [0, 0.3, 0] } }]
)";

TEST(MeshAgreement, WithParticlesAGripAThinFloorAndADomain) { expect_agreement(scene_of(bar_in_sand)); }

constexpr int implicit_steps = 3;

class ImplicitAgreement : public ::testing::TestWithParam<std::string> {};

TEST_P(ImplicitAgreement, OfParticles) {
  expect_agreement(
      thrown_box(GetParam(), {implicitly, "bodies.0.spacing=0.013", "simulation.time_step=0.002"}),
      implicit_steps);
}

INSTANTIATE_TEST_SUITE_P(Materials, ImplicitAgreement,
                         ::testing::Values("hardening", "softening", "snow", "cohesive_sand", "honey"),
                         own_name);

TEST(ImplicitAgreement, OfAMeshStiffEnoughForTheCoarseSolve) {
  expect_agreement(thrown_box("hencky", {implicitly, as_mesh, "materials.m.youngs_modulus=2e6",
                                         "simulation.time_step=0.002"}),
                   implicit_steps);
}

TEST(ImplicitAgreement, OfAMeshThatFails) {
  expect_agreement(thrown_box("fracture_strain", {implicitly, as_mesh, "simulation.time_step=0.002"}),
                   implicit_steps);
}

TEST(ImplicitAgreement, WithParticlesAGripAThinFloorAndADomain) {
  expect_agreement(scene_of(bar_in_sand, {implicitly, "simulation.time_step=0.002"}), implicit_steps);
}

}  // namespace
}  // namespace pliant::test
