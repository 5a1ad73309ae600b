// Each plasticity's return map, on principal strains of which most yield. An item is a point.

#include <random>

#include "benchmarks.hpp"
#include "kernels/registry.hpp"
#include "kernels/return_points.hpp"

namespace pliant::bench {
namespace {

const char* name_of(Plasticity plasticity) {
  switch (plasticity) {
    case Plasticity::von_mises:
      return "von_mises";
    case Plasticity::rankine:
      return "rankine";
    case Plasticity::rankine_von_mises:
      return "rankine_von_mises";
    case Plasticity::drucker_prager:
      return "drucker_prager";
    case Plasticity::snow:
      return "snow";
    case Plasticity::none:
      break;
  }
  return "none";
}

/// Against the same map on one point at a time, in double precision.
void check_returns(const ReturnPoints& points, std::size_t count) {
  std::size_t yielded = 0;
  for (OneLane lane{0}; lane.row < count; ++lane.row) {
    Vec3d strain = cast<double>(points.columns.vector(lane, ReturnPoints::trial));
    PlasticState<double> state{};
    return_map(points.material, ReturnPoints::step, strain, state);
    const double error = length(strain - cast<double>(points.columns.vector(lane, ReturnPoints::elastic))) +
                         abs(state.strain - points.columns.number(lane, ReturnPoints::plastic_strain)) +
                         abs(state.volume - points.columns.number(lane, ReturnPoints::plastic_volume));
    require_agreement(error < 1e-5, "a return map");
    yielded += std::size_t(state.strain > 0);
  }
  require_agreement(2 * yielded > count, "the share of points that yield");
}

void time_return_map(benchmark::State& state, const cpu::Kernels& kernels, Plasticity plasticity) {
  constexpr std::size_t count = 1 << 15;
  cpu::Buffer<float> columns;
  columns.reset(ReturnPoints::column_count * count);
  const ReturnPoints points{make_material({.density = 1000,
                                           .youngs_modulus = 1e6,
                                           .poisson_ratio = 0.3,
                                           .plasticity = plasticity,
                                           .yield_stress = 1e4,
                                           .tensile_strength = 5e3,
                                           .friction_angle = 30}),
                            {columns.span()}};
  std::mt19937 random(1);
  std::uniform_real_distribution<float> strain(-0.04f, 0.04f);
  for (OneLane lane{0}; lane.row < count; ++lane.row)
    points.columns.put(lane, ReturnPoints::trial, Vec3f{strain(random), strain(random), strain(random)});

  cpu::Executor executor(kernels.set);
  executor.for_lanes(count, points);
  check_returns(points, count);
  while (state.KeepRunning()) executor.for_lanes(count, points);
  state.SetItemsProcessed(state.iterations() * std::int64_t(count));
}

template <class... Models>
std::vector<Plasticity> kinds_in(PlasticityList<Models...> /*list*/) {
  return {Models::kind...};
}

}  // namespace

void add_return_maps() {
  for (const Plasticity kind : kinds_in(Plasticities{})) {
    add_kernel(fmt::format("return_map/{}", name_of(kind)),
               [kind](benchmark::State& state, const cpu::Kernels& kernels) {
                 time_return_map(state, kernels, kind);
               });
  }
}

}  // namespace pliant::bench
