// Times steps of about 1,000 and 10,000 elastons on two threads. The time per elaston must not grow much.

#include <fmt/format.h>

#include "benchmarks.hpp"
#include "elastons/transfer.hpp"
#include "run/backend.hpp"
#include "run/model.hpp"
#include "run/validation.hpp"
#include "solvers/coupled/structure.hpp"
#include "solvers/elastons/tables.hpp"
#include "timing.hpp"

namespace pliant::bench {
namespace {

constexpr double most_elaston_growth = 2;
constexpr int timed_steps = 40;

struct Case {
  const char* name;
  std::array<double, 3> spacings;  ///< for the check against the reference, and for the two sizes
};

constexpr Case cases[] = {{"block", {0.05, 0.0128, 0.006}}, {"shell", {0.04, 0.0038, 0.00116}}};

/// The step shrinks with the spacing, so that a wave crosses as many samples in it at both sizes.
Scene load(const Case& each, double spacing) {
  return Scene::load(
      fmt::format("{}/bench/scenes/elaston_{}.toml", PLIANT_SOURCE_DIR, each.name),
      {fmt::format("simulation.cell_size={}", spacing), fmt::format("simulation.time_step={}", spacing / 5)});
}

/// Returns the seconds per elaston and step.
double time_steps(const Case& each, double spacing) {
  const Model model = build_model(load(each, spacing).description());
  const Model& party = model.coupling->parties[0].model;
  elastons::State state;
  elastons::Topology topology;
  const double sampling = seconds_of([&] {
    elastons::start_body(party, state, topology);
    const elastons::Tables tables(party.bodies[0], state, topology);
  });

  const auto solver = make_solver(Backend::cpu, model, {});
  const double seconds = seconds_of([&] {
    while (solver->status().steps < timed_steps) solver->advance_towards(1);
  });
  const SolverStatus status = solver->status();
  const double step = seconds / double(status.steps);
  fmt::print(
      "{}: {} elastons of {:.1f} nodes each, {} points: {:.1f} ms a step of {:.2g} s, {:.0f}% of it in "
      "{:.0f} "
      "iterations; "
      "sampling {:.0f} ms\n",
      each.name, topology.elastons.size(),
      double(topology.supports.items.size()) / double(topology.elastons.size()), state.points.size(),
      1e3 * step, status.time / double(status.steps), 100 * solver->stage_seconds()["solve"] / seconds,
      double(solver->solve_counts()["elastons"].iterations) / double(status.steps), 1e3 * sampling);
  return step / double(topology.elastons.size());
}

bool time_case(const Case& each) {
  if (!validate(load(each, each.spacings[0]), {.backend = "cpu"}, 5).passes()) {
    fmt::print("{}: the back end disagrees with the reference\n", each.name);
    return false;
  }
  const double small = time_steps(each, each.spacings[1]),
               growth = time_steps(each, each.spacings[2]) / small;
  fmt::print("{}: the time per elaston grows {:.2f} times (target: at most {})\n", each.name, growth,
             most_elaston_growth);
  return growth <= most_elaston_growth;
}

}  // namespace

bool time_elastons() { return std::ranges::count_if(cases, time_case) == std::ssize(cases); }

}  // namespace pliant::bench
