#include "solvers/coupled/schedule.hpp"

#include <utility>

#include "solvers/elastons/rules.hpp"
#include "solvers/stepping.hpp"
#include "solvers/structured/mesh.hpp"

namespace pliant::coupled {
namespace {

constexpr int longest_batch = 8, most_retries = 12;
/// Rounding must not make a party find a step too long for it.
constexpr double step_slack = 0.999;

}  // namespace

double travel_step(const Model& model, double top_speed, double time) {
  // A load at rest dents what it rests on by g Δt² in each step. This keeps that to 0.4% of a cell.
  const double falls = model.has_time_step ? 2 : 8;
  const double speed = 2 * (top_speed + obstacle_speed_at(model, time)) + falls * model.policy.fall_speed;
  return min(model.policy.cfl * model.policy.cell_size / max(speed, 1e-30), unlimited);
}

Schedule::Schedule(Model model)
    : model_(std::move(model)),
      features_(model_),
      coupling_(*model_.coupling),
      impulses_(model_.colliders.size() + model_.grips.size()) {
  model_.coupling.reset();
  for (Body& body : model_.bodies) {
    // A later run may pour for longer, and must still round its sums alike.
    total_mass_ += body.material.density * body.point_volume *
                   (body.positions.empty() ? 1e6 : double(body.positions.size()));
    body.positions = std::vector<Vec3d>();
  }
}

std::vector<Party> Schedule::take_parties() {
  std::vector<Party> parties;
  for (Party& party : coupling_.parties) {
    parties.push_back({std::move(party.model), party.bodies, party.grips});
    parties.back().model.exact_solves = model_.exact_solves;
    party.model = {};
    const Model& own = parties.back().model;
    touching_steps_.push_back(own.solver == SolverKind::elastons ? elastons::touching_step(own)
                              : own.implicit                     ? structured::touching_step(own)
                                                                 : unlimited);
  }
  return parties;
}

std::vector<char> Schedule::tangled_bodies() const {
  std::vector<char> tangled(model_.bodies.size());
  for (std::size_t p = 0; p < participants_.size(); ++p) {
    const std::vector<std::uint32_t>& bodies = coupling_.parties[p].bodies;
    for (std::size_t own = 0; own < bodies.size(); ++own)
      tangled[bodies[own]] = char(participants_[p]->is_tangled(own));
  }
  return tangled;
}

void Schedule::advance_towards(double until) {
  for (int taken = 0; taken < longest_batch && status_.time < until && status_.failure == Failure::none;
       ++taken)
    step(until);
}

double Schedule::plan_step(const Speeds& speeds, double until) {
  double stable = travel_step(model_, speeds.top, status_.time);
  for (std::size_t p = 0; p < participants_.size(); ++p) {
    const double own = step_slack * participants_[p]->longest_step();
    if (own >= stable) continue;
    stable = own;
    status_.fastest_body = coupling_.parties[p].bodies[participants_[p]->bodies().status().fastest_body];
  }
  for (std::size_t p = 0; p < participants_.size(); ++p) {
    const double longest = min(min(stable, model_.policy.largest_step), until - status_.time);
    if (touching_steps_[p] < longest &&
        foresee_touch(p, longest, contact::reach_in(model_, longest, speeds.relative)))
      stable = touching_steps_[p];
  }
  note_stable_step(status_, stable);
  return steps_to_cover(model_.policy, stable, until - status_.time);
}

void Schedule::step(double until) {
  const Speeds speeds = survey();
  double count = plan_step(speeds, until), end = until;
  contact::Reach reach{};
  for (int retries = 0;; ++retries, count *= 2, ++status_.retries) {
    end = count == 1 ? until : status_.time + (until - status_.time) / count;
    reach = contact::reach_in(model_, end - status_.time, speeds.relative);
    if (begin_step(end, reach)) break;
    if (retries < most_retries) continue;
    status_.failure = Failure::unsolved;
    status_.fastest_body = coupling_.parties.front().bodies.front();
    return;
  }

  const double length = end - status_.time, wave = features_.crowd_speed;
  unpressed_time_ += length;
  if (!features_.parcels.empty() && (unpressed_time_ + length) * (wave + speeds.relative / 4) >
                                        contact::continuum_travel * model_.policy.cell_size)
    press_continuum(std::exchange(unpressed_time_, 0));
  end_step(reach, end == until);

  note_step(status_, end, 0);
  status_.particle_steps = 0;
  for (std::size_t p = 0; p < participants_.size(); ++p) {
    const SolverStatus own = participants_[p]->bodies().status();
    status_.particle_steps += own.particle_steps;
    if (own.failure == Failure::none || status_.failure != Failure::none) continue;
    status_.failure = own.failure;
    status_.fastest_body = coupling_.parties[p].bodies[own.fastest_body];
  }
}

std::pair<BodySet&, std::size_t> Schedule::owner_of(std::size_t body) const {
  const std::size_t party = features_.bodies.at(body).party;
  const std::vector<std::uint32_t>& bodies = coupling_.parties[party].bodies;
  return {participants_[party]->bodies(), std::ranges::find(bodies, body) - bodies.begin()};
}

void Schedule::add_points(std::size_t body, const std::vector<Vec3d>& positions) {
  const auto [owner, own] = owner_of(body);
  owner.add_points(own, positions);
}

void Schedule::move_collider(const ColliderMove& move) {
  model_.take(move);
  for (Participant* participant : participants_) participant->bodies().move_collider(move);
}

BodyFrame Schedule::points(std::size_t body) {
  const auto [owner, own] = owner_of(body);
  return owner.points(own);
}

std::vector<float> Schedule::read_array(std::size_t body, std::string_view name) {
  const auto [owner, own] = owner_of(body);
  return owner.read_array(own, name);
}

void Schedule::exchange_state(Archive& archive) {
  exchange_status(archive, status_);
  archive.value("retries", status_.retries);
  archive.fixed("impulses", std::span(impulses_));
  archive.value("unpressed_time", unpressed_time_);
  Memory memory = archive.restoring() ? empty_memory() : save_memory();
  archive.fixed("probes", std::span(memory.probes));
  archive.fixed("parcels", std::span(memory.parcels));
  if (archive.restoring()) restore_memory(memory);
  for (std::size_t p = 0; p < participants_.size(); ++p) {
    ArchivePart part(archive, "party." + std::to_string(p) + '/');
    participants_[p]->bodies().exchange_state(part);
  }
}

std::vector<BodyStatistics> Schedule::statistics() {
  std::vector<BodyStatistics> all(model_.bodies.size());
  for (std::size_t p = 0; p < participants_.size(); ++p) {
    const std::vector<BodyStatistics> own = participants_[p]->bodies().statistics();
    for (std::size_t b = 0; b < own.size(); ++b) all[coupling_.parties[p].bodies[b]] = own[b];
  }
  return all;
}

std::vector<Vec3d> Schedule::impulses() {
  std::vector<Vec3d> all = impulses_;
  const std::size_t colliders = model_.colliders.size();
  for (std::size_t p = 0; p < participants_.size(); ++p) {
    const std::vector<Vec3d> own = participants_[p]->bodies().impulses();
    for (std::size_t k = 0; k < own.size(); ++k) {
      Vec3d& total = all[k < colliders ? k : colliders + coupling_.parties[p].grips[k - colliders]];
      total = total + own[k];
    }
  }
  return all;
}

std::map<std::string, SolveCount> Schedule::solve_counts() const {
  std::map<std::string, SolveCount> all;
  for (Participant* participant : participants_) {
    for (const auto& [name, own] : participant->bodies().solve_counts())
      all[name] = {all[name].solves + own.solves, all[name].iterations + own.iterations};
  }
  return all;
}

}  // namespace pliant::coupled
