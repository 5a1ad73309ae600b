#include "physics/return_map.hpp"

#include <gtest/gtest.h>

#include <functional>

#include "support/materials.hpp"

namespace pliant::test {
namespace {

using State = PlasticState<double>;
constexpr double youngs_modulus = 1e6;

Vec3d hooke(const MaterialParameters& p, const Vec3d& strain) {
  const double nu = p.poisson_ratio;
  return (p.youngs_modulus / (1 + nu)) * (strain + splat(nu / (1 - 2 * nu) * sum(strain)));
}

double von_mises(const Vec3d& s) {
  return std::sqrt((square(s.x - s.y) + square(s.y - s.z) + square(s.z - s.x)) / 2);
}

double stored_energy(const MaterialParameters& p, const Vec3d& strain, const State& state) {
  const double packing =
      p.plasticity == Plasticity::snow ? std::exp(std::min(10 * (1 - std::exp(state.volume)), 5.0)) : 1;
  return packing * dot(strain, hooke(p, strain)) / 2;
}

/// Zero on the yield surface and negative inside it, as a strain.
double yield_function(const MaterialParameters& p, const Vec3d& strain, const State& state) {
  const Vec3d stress = hooke(p, strain);
  if (p.plasticity == Plasticity::snow)
    return std::max(largest(strain) - std::log(1.0075), std::log(0.975) - smallest(strain));
  if (p.plasticity == Plasticity::drucker_prager) {
    const double angle = p.friction_angle * pi / 180;
    return (von_mises(stress) / std::sqrt(3.0) + sum(stress) / 3 * std::sin(angle) -
            p.cohesion * std::cos(angle)) /
           youngs_modulus;
  }
  return (std::max(von_mises(stress) - p.yield_stress, largest(stress) - p.tensile_strength) -
          p.hardening_modulus * state.strain) /
         youngs_modulus;
}

MaterialParameters with(MaterialParameters p, const std::function<void(MaterialParameters&)>& change) {
  change(p);
  return p;
}

MaterialParameters ductile(Plasticity plasticity, double hardening, double poisson_ratio = 0.3) {
  return with(solid(plasticity, poisson_ratio), [&](MaterialParameters& p) {
    if (plasticity != Plasticity::rankine) p.yield_stress = 2e4;
    if (plasticity != Plasticity::von_mises) p.tensile_strength = 1.5e4;
    p.hardening_modulus = hardening;
  });
}

MaterialParameters granular(double angle, double cohesion) {
  return with(solid(Plasticity::drucker_prager), [&](MaterialParameters& p) {
    p.friction_angle = angle;
    p.cohesion = cohesion;
  });
}

std::vector<MaterialParameters> plastic_materials() {
  std::vector<MaterialParameters> all{granular(30, 0), granular(40, 5e3), granular(0, 5e3),
                                      solid(Plasticity::snow, 0.2), solid(Plasticity::snow, 0.3)};
  for (const Plasticity kind : {Plasticity::von_mises, Plasticity::rankine, Plasticity::rankine_von_mises}) {
    for (const double hardening : {0.0, 2e5, -5e4}) {
      for (const double poisson_ratio : {-0.2, 0.3, 0.49})
        all.push_back(ductile(kind, hardening, poisson_ratio));
    }
  }
  return all;
}

class EachReturnMap : public ::testing::TestWithParam<MaterialParameters> {};

TEST_P(EachReturnMap, LandsOnItsSurfaceLeavesTheInsideAloneAndAddsNoEnergy) {
  const MaterialParameters& p = GetParam();
  Random random(1);
  int yielded = 0, stayed = 0;
  for (int i = 0; i < 20000; ++i) {
    const Vec3d trial = random.vector(std::pow(10.0, random.between(-2.5, -1)));
    const State before{random.between(0, 0.05),
                       p.plasticity == Plasticity::snow ? random.between(-0.1, 0.1) : 0, 0};
    Vec3d strain = trial;
    State state = before;
    return_map(make_material(p), 1e-3f, strain, state);
    ASSERT_LE(stored_energy(p, strain, state), stored_energy(p, trial, before) * (1 + 1e-6)) << i;
    ASSERT_GE(state.strain, before.strain);
    if (yield_function(p, trial, before) < -1e-7) {
      ASSERT_LT(largest(abs(strain - trial)), 1e-12);
      ++stayed;
    } else if (state.damage < 1) {
      ASSERT_NEAR(yield_function(p, strain, state), 0, 2e-7) << i;
      ++yielded;
    }
  }
  EXPECT_GT(yielded, 1000);
  EXPECT_GT(stayed, 1000);
}

INSTANTIATE_TEST_SUITE_P(All, EachReturnMap, ::testing::ValuesIn(plastic_materials()));

/// A bar pulled along x in small steps, with its sides free.
class TensileTest {
 public:
  explicit TensileTest(const MaterialParameters& p) : p_(p) {}

  double stress_at(double total_strain) {
    for (; total_ < total_strain - 1e-9; total_ += 1e-4) {
      // Finds the sideways strain that leaves no sideways stress.
      double low = -0.1, high = 0.1;
      Vec3d strain{};
      State next{};
      for (int i = 0; i < 50; ++i) {
        const double side = (low + high) / 2;
        strain = {elastic_ + 1e-4, side, side};
        next = state;
        return_map(make_material(p_), 1, strain, next);
        (hooke(p_, strain).y < 0 ? low : high) = side;
      }
      elastic_ = strain.x;
      state = next;
      stress_ = hooke(p_, strain).x;
    }
    return stress_;
  }

  State state{};

 private:
  MaterialParameters p_;
  double total_ = 0, elastic_ = 0, stress_ = 0;
};

TEST(Hardening, ATensileTestFollowsTheBilinearCurve) {
  for (const Plasticity kind : {Plasticity::von_mises, Plasticity::rankine, Plasticity::rankine_von_mises}) {
    const double strength = kind == Plasticity::von_mises ? 2e4 : 1.5e4;
    const double tangent = youngs_modulus * 2e5 / (youngs_modulus + 2e5);
    TensileTest test(ductile(kind, 2e5));
    EXPECT_NEAR(test.stress_at(0.01), 1e4, 1);
    EXPECT_NEAR(test.stress_at(0.1), strength + tangent * (0.1 - strength / youngs_modulus), 1);
  }
}

TEST(Softening, DamageGrowsUntilNoStrengthIsLeft) {
  TensileTest test(ductile(Plasticity::rankine, -1e5));
  // Strength 1.5e4 is gone at a plastic strain of 0.15. Half way, the elastic strain is 0.0075.
  EXPECT_NEAR(test.stress_at(0.0825), 7.5e3, 1);
  EXPECT_NEAR(test.state.damage, 0.5, 1e-4);
  EXPECT_NEAR(test.stress_at(0.16), 0, 1e-3);
  EXPECT_EQ(test.state.damage, 1);
}

TEST(Softening, FasterThanElasticUnloadingFailsAtOnce) {
  for (const Plasticity kind : {Plasticity::von_mises, Plasticity::rankine}) {
    Vec3f strain{0.03f, 0, 0};
    PlasticState<float> state{};
    return_map(make_material(ductile(kind, -1e8)), 1, strain, state);
    EXPECT_EQ(state.damage, 1);
    EXPECT_EQ(largest(abs(strain)), 0);
  }
}

TEST(Damage, DebrisResistsOnlyCompression) {
  const Material material =
      make_material(with(solid(), [](MaterialParameters& p) { p.fracture_strain = 0.1; }));
  State state{};
  Vec3d strain{0.09, 0, 0};
  return_map(material, 1, strain, state);
  EXPECT_EQ(state.damage, 0);
  strain = {0.11, 0, 0};
  return_map(material, 1, strain, state);
  EXPECT_EQ(state.damage, 1);
  strain = {-0.14, 0.02, -0.02};
  return_map(material, 1, strain, state);
  EXPECT_LT(largest(abs(strain - splat(-0.01))), 1e-12);
}

TEST(Rankine, DoesNotYieldInCompression) {
  Vec3d strain{-0.5, -0.1, 0};
  State state{};
  return_map(make_material(ductile(Plasticity::rankine, 0)), 1, strain, state);
  EXPECT_EQ(strain.x, -0.5);
  EXPECT_EQ(state.strain, 0);
}

TEST(FlowRate, TheExcessStressDecaysExponentially) {
  const MaterialParameters p =
      with(ductile(Plasticity::von_mises, 0), [](MaterialParameters& m) { m.flow_rate = 50; });
  Vec3d strain{0.05, -0.05, 0};
  const double excess = von_mises(hooke(p, strain)) - p.yield_stress;
  State state{};
  for (int i = 0; i < 2000; ++i) return_map(make_material(p), 1e-5f, strain, state);
  EXPECT_NEAR((von_mises(hooke(p, strain)) - p.yield_stress) / excess, std::exp(-1.0), 1e-3);
}

TEST(DruckerPrager, GivesTheMohrCoulombStrengthInPlaneStrain) {
  const MaterialParameters p = granular(30, 0);
  Vec3d strain = splat(-0.01);
  State state{};
  for (int i = 0; i < 1000; ++i) {
    strain = strain + Vec3d{1e-3, -1e-3, 0};
    return_map(make_material(p), 1, strain, state);
  }
  const Vec3d stress = hooke(p, strain);
  EXPECT_NEAR(stress.y / stress.x, (1 + 0.5) / (1 - 0.5), 1e-5);
  EXPECT_NEAR(sum(strain), -0.03, 1e-9);
}

TEST(DruckerPrager, ReturnsToItsVolumeAfterBeingPulledApart) {
  const Material sand = make_material(granular(30, 0));
  Vec3d strain = splat(0.1);
  State state{};
  return_map(sand, 1, strain, state);
  EXPECT_NEAR(state.volume, 0.3, 1e-12);
  strain = strain - splat(0.11);
  return_map(sand, 1, strain, state);
  EXPECT_NEAR(sum(strain), -0.03, 1e-12);
}

TEST(Snow, KeepsTheTotalVolume) {
  Vec3d strain{-0.2, 0, 0};
  State state{};
  return_map(make_material(solid(Plasticity::snow, 0.2)), 1, strain, state);
  EXPECT_NEAR(strain.x, std::log(0.975), 1e-8);
  EXPECT_NEAR(sum(strain) + state.volume, -0.2, 1e-12);
}

}  // namespace
}  // namespace pliant::test
