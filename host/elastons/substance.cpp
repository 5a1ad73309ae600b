#include "solvers/elastons/substance.hpp"

#include "elastons/transfer.hpp"
#include "solvers/stepping.hpp"

namespace pliant::elastons {
namespace {

void exchange_sampling(Archive& archive, State& state) {
  archive.fixed("positions", std::span(state.positions));
  archive.fixed("rest", std::span(state.rest));
  archive.fixed("spreads", std::span(state.spreads));
  archive.fixed("turns", std::span(state.turns));
  archive.fixed("points", std::span(state.points));
  archive.fixed("holders", std::span(state.holders));
  archive.fixed("elastons", std::span(state.elastons));
  archive.fixed("links", std::span(state.links));
  archive.array("centers", state.centers);
  archive.array("radii", state.radii);
  archive.array("seeds", state.seeds);
}

bool is_consistent(const Model& party, const State& state) {
  const std::size_t count = state.points.size();
  bool holds = state.centers.size() == state.seeds.size() && state.radii.size() == state.seeds.size() &&
               std::ranges::all_of(state.seeds, [count](std::uint32_t seed) { return seed < count; });
  for (std::size_t p = 0; p < count; ++p) {
    holds = holds && (counts(state.points[p]) ? state.elastons[p] < count : state.elastons[p] == none) &&
            state.holders[p] < std::int32_t(party.grips.size());
  }
  for (std::size_t k = 0; k < state.links.size(); ++k) {
    const auto [a, b] = party.bodies[0].matter->links[k];
    holds = holds && (!counts(state.links[k]) || (counts(state.points[a]) && counts(state.points[b])));
  }
  return holds;
}

}  // namespace

Substance::Substance(Model party) : model_(std::move(party)) {
  start_body(model_, state_, topology_);
  note_topology();
}

void Substance::exchange_state(Archive& archive) {
  if (!archive.restoring()) fetch();
  exchange_status(archive, state_.status);
  archive.fixed("impulses", std::span(state_.impulses));
  archive.value("flow_rate", state_.flow_rate);
  exchange_sampling(archive, state_);
  if (archive.restoring()) {
    archive.require(is_consistent(model_, state_), "its elastons do not fit the body's points");
    topology_ = Topology(body_, state_);
    state_.displacements.resize(topology_.nodes.size() * topology_.terms);
    state_.velocities.resize(state_.displacements.size());
    state_.pasts.resize(past::size * topology_.elastons.size());
  }
  archive.fixed("displacements", std::span(state_.displacements));
  archive.fixed("velocities", std::span(state_.velocities));
  archive.fixed("pasts", std::span(state_.pasts));
  if (archive.restoring()) take_up_changes();
}

void Substance::release_grips(double end) {
  const double middle = (state_.status.time + end) / 2;
  if (middle < next_release_) return;
  fetch();
  for (std::int32_t& holder : state_.holders)
    holder = holder >= 0 && middle < model_.grips[holder].release ? holder : -1;
  rearrange(body_, state_, topology_);
  take_up_changes();
}

void Substance::finish_step(double end, const StepReport& report, bool ends_frame) {
  SolverStatus& status = state_.status;
  state_.flow_rate = report.flow / (end - status.time);
  note_step(status, end, topology_.members.items.size());
  watch_speed(status, model_, report.top_speed, report.fresh_strain);
  has_losses_ = has_losses_ || report.has_losses;
  const bool has_flowed = report.fresh_strain > resampling_strain;
  const bool is_parting = has_losses_ && (ends_frame || status.steps % steps_between_cuts == 0);
  if (status.failure != Failure::none || !(has_flowed || is_parting)) return;
  fetch();
  if (has_flowed) {
    resample(body_, state_, topology_);
    counts_["resampling"].solves += 1;
    counts_["resampling"].iterations += topology_.elastons.size();
  } else {
    rearrange(body_, state_, topology_);
  }
  take_up_changes();
}

void Substance::take_up_changes() {
  note_topology();
  rebuilds_ += 1;
  restore();
}

void Substance::note_topology() {
  has_losses_ =
      std::ranges::count(state_.points, fate::leaving) + std::ranges::count(state_.links, fate::leaving) > 0;
  next_release_ = unlimited;
  for (const Elaston& elaston : topology_.elastons) {
    if (elaston.holder >= 0) next_release_ = min(next_release_, model_.grips[elaston.holder].release);
  }
}

}  // namespace pliant::elastons
