#include "scene/presets.hpp"
#include "scene/small_scene.hpp"

namespace pliant::test {
namespace {

/// The table's first key is on line 8.
std::string table(const std::string& keys) { return "[materials.jelly]\n" + keys; }
MaterialParameters material(const std::string& keys) { return scene_with(table(keys)).bodies.at(0).material; }

TEST(Materials, EveryPresetWorksByNameAndAsABase) {
  for (const Preset& preset : presets()) {
    const std::string name(preset.name);
    const BodyDescription body = scene_with("", {"bodies.0.material=" + name}).bodies.at(0);
    EXPECT_EQ(body.material.density, preset.material.density);
    EXPECT_EQ(body.color, preset.color);
    const MaterialParameters derived = material("density = 7\npreset = '" + name + "'");
    EXPECT_EQ(derived.density, 7);
    EXPECT_EQ(derived.elasticity, preset.material.elasticity);
    EXPECT_EQ(derived.plasticity, preset.material.plasticity);
    EXPECT_EQ(derived.yield_stress, preset.material.yield_stress);
  }
}

TEST(Materials, ATableStandsAloneEvenUnderAPresetsName) {
  const MaterialParameters own = material("density = 1\nyoungs_modulus = 2e3\npoisson_ratio = 0");
  EXPECT_EQ(own.elasticity, Elasticity::hencky);
  EXPECT_EQ(own.youngs_modulus, 2e3);
  EXPECT_THAT(error_with(table("density = 1")),
              AllOf(HasSubstr("needs 'youngs_modulus'"), HasSubstr("add preset")));
}

TEST(Materials, ChangingTheModelDropsWhatItDoesNotUse) {
  const MaterialParameters brittle =
      material("preset = 'metal'\nelasticity = 'corotated'\nplasticity = 'rankine'\ntensile_strength = 5");
  EXPECT_EQ(brittle.elasticity, Elasticity::corotated);
  EXPECT_EQ(brittle.yield_stress, unlimited);
  EXPECT_EQ(brittle.tensile_strength, 5);
  EXPECT_EQ(brittle.hardening_modulus, find_preset("metal")->material.hardening_modulus);

  const MaterialParameters slurry = material("preset = 'sand'\nelasticity = 'fluid'\nbulk_modulus = 1e5");
  EXPECT_EQ(slurry.plasticity, Plasticity::none);
  EXPECT_EQ(slurry.youngs_modulus, 0);
  EXPECT_EQ(slurry.friction_angle, 0);
}

TEST(Materials, ReadsTheKeysOfEachModel) {
  const MaterialParameters snow = material(
      "preset = 'snow'\ncritical_compression = 0.1\ncritical_stretch = 0.2\nhardening_exponent = 3\n"
      "flow_rate = 4\nfracture_strain = 5");
  EXPECT_THAT((std::array{snow.critical_compression, snow.critical_stretch, snow.hardening_exponent,
                          snow.flow_rate, snow.fracture_strain}),
              testing::ElementsAre(0.1, 0.2, 3, 4, 5));
  EXPECT_EQ(material("preset = 'sand'\ncohesion = 6").cohesion, 6);
  EXPECT_EQ(material("preset = 'water'\nviscosity = 7").viscosity, 7);
  EXPECT_EQ(scene_with(table("preset = 'sand'\ncolor = [1, 0.5, 0]")).bodies.at(0).color,
            (std::array{1.0F, 0.5F, 0.0F}));
}

TEST(Materials, RefusesKeysThatTheModelDoesNotUse) {
  EXPECT_EQ(error_with(table("preset = 'jelly'\ncohesion = 1")),
            "scene.toml:9: 'cohesion' in [materials.jelly] is not used by plasticity = 'none'; it needs "
            "plasticity = 'drucker_prager'");
  for (const char* keys : {"preset = 'water'\nyoungs_modulus = 1", "preset = 'water'\nplasticity = 'snow'",
                           "preset = 'water'\nfracture_strain = 1", "preset = 'clay'\nviscosity = 1",
                           "preset = 'rubber'\nflow_rate = 1", "preset = 'sand'\nhardening_modulus = 1"}) {
    EXPECT_THAT(error_with(table(keys)), AllOf(StartsWith("scene.toml:9: "), HasSubstr("is not used by")));
  }
}

TEST(Materials, RequiresTheKeysThatTheModelNeeds) {
  const auto error = [](const std::string& keys) { return error_with(table("preset = 'jelly'\n" + keys)); };
  EXPECT_THAT(error("plasticity = 'von_mises'"), HasSubstr("needs 'yield_stress'"));
  EXPECT_THAT(error("plasticity = 'rankine_von_mises'\nyield_stress = 1"),
              HasSubstr("needs 'tensile_strength'"));
  EXPECT_THAT(error("plasticity = 'drucker_prager'"), HasSubstr("needs 'friction_angle'"));
  EXPECT_THAT(error("elasticity = 'fluid'"), HasSubstr("needs 'bulk_modulus'"));
}

TEST(Materials, KeepsValuesInRange) {
  for (const std::string key :
       {"density = -1", "poisson_ratio = 0.5", "poisson_ratio = -1", "poisson_ratio = 0.499999999",
        "friction_angle = 90", "youngs_modulus = 0", "color = [255, 0, 0]"}) {
    EXPECT_THAT(error_with(table("preset = 'sand'\n" + key)),
                StartsWith("scene.toml:9: '" + key.substr(0, key.find(' '))));
  }
}

}  // namespace
}  // namespace pliant::test
