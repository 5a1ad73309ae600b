#pragma once

#include <map>

#include "run/validation.hpp"
#include "support/scenes.hpp"

namespace pliant::test {

/// Every fast back end against the reference.
inline void expect_agreement(const Scene& scene, int steps = 50) {
  std::map<std::string, double> worst;
  const std::vector<SimulationOptions> backends = fast_backends();
  auto options = backends.begin();
  for (const Validation& result : validate_each(scene, backends, steps)) {
    EXPECT_GE(result.steps, steps);
    for (const FieldError& field : result.fields) {
      EXPECT_LE(field.error, field.tolerance) << field.field << " on " << label(*options);
      worst[field.field] = std::max(worst[field.field], field.error);
    }
    ++options;
  }
  for (const auto& [field, error] : worst) measured(field, error);
}

inline const std::string soft_solid = "density = 1000, youngs_modulus = 1e5, poisson_ratio = 0.3, ";

inline const std::map<std::string, std::string> materials{
    {"snow", "preset = 'snow'"},
    {"sand", "preset = 'sand'"},
    {"clay", "preset = 'clay'"},
    {"jelly", "preset = 'jelly'"},
    {"rubber", "preset = 'rubber'"},
    {"metal", "preset = 'metal', yield_stress = 1e6"},
    {"water", "preset = 'water'"},
    {"honey", "preset = 'honey'"},
    {"hencky", soft_solid + "elasticity = 'hencky'"},
    {"corotated_snow", "preset = 'snow', elasticity = 'corotated'"},
    {"cohesive_sand", "preset = 'sand', cohesion = 2e3"},
    {"hardening", soft_solid + "plasticity = 'von_mises', yield_stress = 2e3, hardening_modulus = 3e4"},
    {"viscoplastic", soft_solid + "plasticity = 'von_mises', yield_stress = 2e3, flow_rate = 300"},
    {"rankine", soft_solid + "plasticity = 'rankine', tensile_strength = 500, hardening_modulus = 1e4"},
    {"softening", soft_solid +
                      "plasticity = 'rankine_von_mises', tensile_strength = 2e3, yield_stress = 4e3, "
                      "hardening_modulus = -2e4"},
    {"fracture_strain", soft_solid + "fracture_strain = 0.08"}};

inline Scene thrown_ball(const std::string& material, const std::vector<std::string>& overrides = {}) {
  return scene_of("materials.m = { " + material + R"( }
    simulation = { cell_size = 0.02, fps = 20 }
    output = { attributes = ["plastic_strain", "damage"] }
    [[bodies]]
    material = "m"
    shape = { type = "sphere", center = [0.01, 0.05, -0.02], radius = 0.05 }
    velocity = [1, -2, 0.5]
    angular_velocity = [5, -10, 15]
  )" + floor_toml + "friction = 0.3",
                  overrides);
}

}  // namespace pliant::test
