#include "scene/presets.hpp"

#include <algorithm>

namespace pliant {
namespace {

constexpr std::array preset_list{
    Preset{"snow",  // Stomakhin et al. 2013
           {0.93F, 0.95F, 0.98F},
           {.density = 400, .youngs_modulus = 1.4e5, .poisson_ratio = 0.2, .plasticity = Plasticity::snow}},
    Preset{"sand",  // Klár et al. 2016
           {0.84F, 0.70F, 0.46F},
           {.density = 2200,
            .youngs_modulus = 3.537e5,
            .poisson_ratio = 0.3,
            .plasticity = Plasticity::drucker_prager,
            .friction_angle = 30}},
    Preset{"clay",
           {0.72F, 0.42F, 0.30F},
           {.density = 1800,
            .youngs_modulus = 1e6,
            .poisson_ratio = 0.35,
            .plasticity = Plasticity::von_mises,
            .yield_stress = 1e4}},
    Preset{
        "jelly",
        {0.88F, 0.20F, 0.32F},
        {.density = 1000, .elasticity = Elasticity::corotated, .youngs_modulus = 2e4, .poisson_ratio = 0.4}},
    Preset{"rubber",
           {0.24F, 0.25F, 0.28F},
           {.density = 1100,
            .elasticity = Elasticity::neo_hookean,
            .youngs_modulus = 1e6,
            .poisson_ratio = 0.45}},
    Preset{"metal",
           {0.68F, 0.71F, 0.75F},
           {.density = 2700,
            .youngs_modulus = 7e9,
            .poisson_ratio = 0.33,
            .plasticity = Plasticity::von_mises,
            .yield_stress = 5e7,
            .hardening_modulus = 5e7}},
    Preset{"water",
           {0.22F, 0.52F, 0.88F},
           {.density = 1000, .elasticity = Elasticity::fluid, .bulk_modulus = 2e5, .viscosity = 1e-3}},
    Preset{"honey",
           {0.92F, 0.62F, 0.12F},
           {.density = 1420, .elasticity = Elasticity::fluid, .bulk_modulus = 2e5, .viscosity = 60}},
};

}  // namespace

std::span<const Preset> presets() { return preset_list; }

const Preset* find_preset(std::string_view name) {
  const auto* found = std::ranges::find(preset_list, name, &Preset::name);
  return found != preset_list.end() ? found : nullptr;
}

}  // namespace pliant
