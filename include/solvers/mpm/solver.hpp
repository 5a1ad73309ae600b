#pragma once

// MPM, written once over an executor. A back end supplies the kernels of backward_euler.hpp, and these two:
//
//   Kernels::transfer(executor, view)      Per bin: gathers from the grid, moves the particles, updates their
//                                          material and scatters into the bin's tile, as far as the clock
//                                          asks.
//   Kernels::update_grid(executor, view)   Per block: sums the tiles, and applies gravity and obstacles.
//
// Explicit steps of particles alone go in batches, without the host. Meshes and implicit steps need the host
// after every step, so their batches are one step long.
//
// Where several ranks share a run, each makes every call, and what is read out goes to the leader.

#include <algorithm>
#include <optional>
#include <stdexcept>

#include "solvers/implicit/backward_euler.hpp"
#include "solvers/lagrangian/meshes.hpp"
#include "solvers/lockstep.hpp"
#include "solvers/mpm/checkpoint.hpp"
#include "solvers/mpm/loading.hpp"
#include "solvers/mpm/particle_contact.hpp"
#include "solvers/mpm/point_reader.hpp"
#include "solvers/mpm/readout.hpp"
#include "solvers/mpm/small_stages.hpp"
#include "solvers/mpm/sparse_grid.hpp"
#include "solvers/sharing/share.hpp"

namespace pliant::mpm {

template <class Executor, class Kernels>
class GridSolver final : public Lockstep<StepView<Executor>> {
 public:
  template <class... Options>
  GridSolver(Model model, Kernels kernels, const Options&... options)
      : owner_(executor_from<Executor>(options...)),
        kernels_(kernels),
        model_(std::move(model)),
        control_(executor_, model_) {
    const double cells = 1 / model_.policy.cell_size;
    rules_ = {std::uint32_t(control_.host_groups.size()),
              std::uint32_t(first_held_group(model_)),
              cells * model_.keep_min,
              cells * model_.keep_max,
              used_columns(control_.host_groups),
              model_.team != nullptr};
    needs_ = {1, min<std::size_t>(model_.colliders.size(), most_gap_slots), false, false, model_.implicit};
    for (const Collider& collider : model_.colliders) {
      needs_.credits = needs_.credits || collider.friction > 0;
      if (!collider.is_thin(model_.policy.cell_size)) continue;
      needs_.layers = 2;
      thin_stop_time_ = max(thin_stop_time_, collider.stop_time());
    }
    clock_.smallest_stable_step = unlimited;
    clock_.stable_step = stable_step(model_.policy, model_.first_signal_speed, 0);

    if (has_meshes(model_)) meshes_.emplace(executor_, model_);
    if (model_.implicit) implicit_.emplace(executor_, kernels_, model_.exact_solves);
    if (model_.team != nullptr) share_.emplace(*model_.team, executor_, particles_, grid_, scratch_);

    std::vector<Arrival> arrivals;
    for (const Body& body : model_.bodies) {
      arrivals.push_back({arrivals.size(), body.first_id, body.positions});
      next_ids_.push_back(body.first_count());
    }
    add(arrivals);
    for (std::size_t b = 0; b < next_ids_.size(); ++b) {
      Body& body = model_.bodies[b];
      next_ids_[b] += body.tets.size();
      body.positions = std::vector<Vec3d>();
      body.tets = decltype(body.tets)();
    }
    weigh();
    sort_particles();
    // The bins that loading makes are too coarse to balance ranks by. Sorting again changes no order.
    if (share_) sort_particles();
    start_meshes();
  }

  void add_points(std::size_t body, const std::vector<Vec3d>& positions) override {
    const std::size_t first_id = std::exchange(next_ids_[body], next_ids_[body] + positions.size());
    // The leader loads them all, and binning hands them on.
    add({{body, first_id,
          std::span(positions).first(share_ && !model_.team->leads() ? 0 : positions.size())}});
    timed(executor_, "bin", [&] { rebin(); });
  }

  void move_collider(const ColliderMove& move) override {
    model_.take(move);
    control_.all.take_motions(executor_, model_);
    control_.constants.runaway_speed = runaway_speed(model_);
    const Collider& collider = model_.colliders[move.collider];
    if (collider.is_thin(model_.policy.cell_size))
      thin_stop_time_ = max(thin_stop_time_, collider.stop_time());
  }

  void advance_towards(double until) override {
    if (total_count() == 0) {
      clock_.time = until;
      return;
    }
    make_room_for_steps();
    implicit_ ? step_implicitly(until) : step_explicitly(until);
    close_batch(until);
  }

  StepView<Executor> view() override { return {particles_.view(), grid_.view(), control_.view()}; }
  std::uint64_t arrangement() const override { return arrangement_; }

  double longest_step() const override {
    if (particles_.count == 0) return unlimited;
    return stable_step(model_.policy, clock_.signal_speed, obstacle_speed_at(model_, clock_.time));
  }

  void begin_step(double end) override {
    step_end_ = end;
    if (particles_.count == 0) return;
    make_room_for_steps();
    scatter(view(), end);
    update_grid(view());
  }

  void end_step(bool ends_frame, const std::function<void()>& after_move) override {
    if (particles_.count == 0) {
      clock_.time = step_end_;
      return;
    }
    gather(view(), step_end_, true);
    after_move();
    close_batch(ends_frame ? step_end_ : unlimited);
  }

  void exchange_state(Archive& archive) override {
    Ledger ledger = archive.restoring() ? Ledger{} : make_ledger();
    if (share_) {
      share_->exchange_state(archive, model_, ledger);
    } else {
      ledger.exchange(archive, model_);
      exchange_particles(executor_, archive, ledger.count(), particles_);
    }
    if (archive.restoring()) restore(ledger);
    if (meshes_) {
      ArchivePart part(archive, "mesh.");
      meshes_->exchange_state(executor_, part);
      if (archive.restoring()) start_meshes();
    }
    if (implicit_) {
      pace_.exchange_state(archive);
      implicit_->exchange_state(archive);
      exchange_last_velocities(executor_, archive, grid_);
    }
  }

  SolverStatus status() const override {
    return {clock_.time,
            clock_.steps,
            particle_steps_,
            clock_.stable_step,
            clock_.smallest_stable_step,
            clock_.failure,
            std::size_t(control_.host_groups[clock_.fastest_group].body),
            pace_.retries()};
  }

  std::vector<BodyStatistics> statistics() override {
    const std::vector<BinTotals> bins = total_bins(executor_, view(), totals_);
    std::vector<BodyStatistics> bodies = measure_bodies(share_ ? share_->gather(bins) : bins, model_.bodies);
    const std::vector<float> stored = meshes_ ? meshes_->elastic_energies(executor_) : std::vector<float>();
    for (std::size_t b = 0; b < stored.size(); ++b)
      bodies[b].elastic_energy += model_.bodies[b].point_volume * stored[b];
    return bodies;
  }

  BodyFrame points(std::size_t body) override {
    BodyFrame frame = reader_.points(order_of(body), model_.policy.cell_size);
    return share_ ? share_->gather(std::move(frame)) : frame;
  }

  bool show_ids(std::size_t first, std::size_t end) override {
    reader_.show_ids(first, end);
    return true;
  }

  std::vector<float> read_array(std::size_t body, std::string_view name) override {
    if (name == "mass_share" && meshes_) {
      ParticleView<Executor> shown = particles_.view();
      shown.real[0] = shown.weight;
      return read_columns(body, shown, 0, 1);
    }
    if (meshes_ && !std::exchange(is_described_, true)) describe_vertices(executor_, view(), meshes_->view());
    int first = column::velocity_gradient;
    for (const StateArray& array : state_arrays) {
      if (array.name == name) return read_columns(body, particles_.view(), first, array.components);
      first += array.components;
    }
    throw std::invalid_argument("MPM keeps no array named " + std::string(name));
  }

  std::vector<Vec3d> impulses() override {
    return download_all<Executor, Vec3d>(executor_, control_.impulses.span());
  }

  StageSeconds stage_seconds() override { return executor_.stage_seconds(); }

  std::map<std::string, SolveCount> solve_counts() const override {
    return implicit_ ? implicit_->counts() : BodySet::solve_counts();
  }

  Executor& executor() { return executor_; }

 private:
  static constexpr int longest_batch = 64;

  std::size_t total_count() const { return share_ ? share_->total() : particles_.count; }

  void make_room_for_steps() {
    reader_.release();
    grid_.tiles.reset(needs_.layers * grid_.bins.size() * tile_nodes);
    particles_.sides.reset(needs_.layers > 1 ? particles_.count : 0);
  }

  void close_batch(double frame_end) {
    timed(executor_, "wait", [&] { read_clock(); });
    if (clock_.failure != Failure::none) return;
    const bool has_new_debris = meshes_ && follow_meshes(*meshes_);
    // A frame always ends freshly binned, so that the state there does not depend on how batches fell.
    if (has_new_debris || clock_.time == frame_end || clock_.travel > travel_margin / 2)
      timed(executor_, "bin", [&] { rebin(); });
  }

  void update_grid(const StepView<Executor>& state) {
    pin(state);
    timed(executor_, "grid", [&] {
      if (particles_.count > 0) kernels_.update_grid(executor_, state);
      if (meshes_) narrow_speed_peak(executor_, state);
    });
  }

  void step_explicitly(double until) {
    const StepView<Executor> state = view();
    const int count = meshes_ ? 1 : batch_length(until);
    scatter(state, until);
    for (int i = 0; i < count && (!share_ || share_->scatters()); ++i) {
      update_grid(state);
      gather(state, until, i + 1 == count);
    }
  }

  void step_implicitly(double until) {
    auto& implicit = implicit_.value();
    for (;;) {
      control_.constants.implicit_step =
          pace_.step(model_, max<double>(clock_.signal_speed, model_.first_signal_speed),
                     obstacle_speed_at(model_, clock_.time));
      const StepView<Executor> state = view();
      scatter(state, until);
      pin(state);
      auto planned = download_one<Executor, Clock>(executor_, control_.clock.span(), 0);
      if (const auto speed =
              implicit.solve(state, planned, meshes_ ? std::optional(meshes_->view()) : std::nullopt)) {
        pace_.accept(*speed);
        gather(state, until, true);
        return timed(executor_, "newton", [&] { implicit.keep_momentum(); });
      }
      fill(executor_, state.control.step_impulses, std::uint64_t(0));
      if (pace_.reject(model_, planned.step, planned.signal_speed)) continue;
      planned.failure = Failure::unsolved;
      return executor_.upload(control_.clock.span(), &planned);
    }
  }

  /// Begins a batch.
  void scatter(const StepView<Executor>& state, double until) {
    timed(executor_, "clock", [&] {
      run_open_batch(executor_, state.control, until, clock_.travel == 0);
      fill(executor_, state.grid.gaps, 0U);
    });
    if (meshes_) timed(executor_, "elements", [&] { load_vertices(executor_, state, meshes_->view()); });
    if (needs_.layers > 1) timed(executor_, "sight", [&] { sight_colliders(executor_, state); });
    transfer(state);
  }

  void transfer(const StepView<Executor>& state) {
    const auto run = [this](const StepView<Executor>& part) {
      if (particles_.count > 0) timed(executor_, "transfer", [&] { kernels_.transfer(executor_, part); });
    };
    if (!share_) return run(state);
    // What other ranks need is on its way while the rest is computed.
    StepView<Executor> border = state;
    border.place = Place::border;
    run(border);
    pin(border);
    timed(executor_, "halo", [&] { share_->send_halo(state.control); });
    run(state);
    timed(executor_, "halo", [&] { share_->receive_halo(); });
  }

  void pin(const StepView<Executor>& state) {
    if (first_held_ < particles_.count)
      timed(executor_, "grips", [&] { pin_nodes(executor_, state, first_held_); });
  }

  /// Ends a step, and scatters for the next unless the batch ends.
  void gather(const StepView<Executor>& state, double until, bool last_in_batch) {
    if (share_) timed(executor_, "halo", [&] { share_->pool(state.control); });
    timed(executor_, "clock", [&] { run_tick(executor_, state.control, until, last_in_batch); });
    if (clock_.time < thin_stop_time_) timed(executor_, "sight", [&] { sight_colliders(executor_, state); });
    transfer(state);
  }

  void start_meshes() {
    if (!meshes_) return;
    make_room_for_loads();
    meshes_->start(executor_, view());
    is_described_ = false;
    if (take_debris(*meshes_)) rebin();
  }

  /// Returns whether there are new particles, which must then be binned.
  bool follow_meshes(Meshes<Executor>& meshes) {
    const auto stage = executor_.stage("elements");
    is_described_ = false;
    meshes.follow(executor_, view(), clock_.gather_step);
    return take_debris(meshes);
  }

  bool take_debris(Meshes<Executor>& meshes) {
    const SpanOf<Executor, Debris> made = meshes.hand_over(executor_, view());
    if (made.size() == 0) return false;
    std::vector<std::vector<Vec3d>> places(model_.bodies.size());
    for (const Debris& each : download_all<Executor, Debris>(executor_, made))
      places[each.body].push_back(model_.policy.cell_size * each.cells);
    std::vector<Arrival> arrivals;
    for (std::size_t body = 0; body < places.size(); ++body)
      arrivals.push_back({body, 0, places[body], true});
    load(arrivals);
    start_debris(executor_, particles_.view(), particles_.count - made.size(), made);
    return true;
  }

  void make_room_for_loads() {
    particles_.weight.reset(particles_.count);
    for (auto& buffer : particles_.kick) buffer.reset(particles_.count);
  }

  std::vector<float> read_columns(std::size_t body, const ParticleView<Executor>& from, int first,
                                  int count) {
    const auto order = order_of(body);
    std::vector<float> values = reader_.columns(order, from, first, count);
    return share_ ? share_->gather(reader_.ids(order), std::move(values), count) : values;
  }

  /// How many steps to issue: a few more than the clock is likely to take.
  int batch_length(double until) const {
    const double to_frame = steps_to_cover(model_.policy, clock_.stable_step, until - clock_.time);
    const double to_margin = (travel_margin - clock_.travel) / max(clock_.last_travel, 1e-6f);
    return int(min(1.1 * min(to_frame, to_margin) + 2, double(longest_batch)));
  }

  void read_clock() {
    const std::uint64_t steps_before = clock_.steps;
    clock_ = download_one<Executor, Clock>(executor_, control_.clock.span(), 0);
    particle_steps_ += (clock_.steps - steps_before) * total_count();
    if (clock_.failure != Failure::none) return;
    // The clock has not yet seen what the batch's last transfer found.
    if (share_) share_->pool(control_.view());
    const auto peak = download_one<Executor, std::uint64_t>(executor_, control_.peaks.span(), signal_peak);
    clock_.failure = failure_at(control_.constants, peak_value(peak));
    clock_.fastest_group = std::uint32_t(peak);
  }

  void add(const std::vector<Arrival>& arrivals) {
    pace_.expect_speed(model_.first_point_speed);
    load(arrivals);
  }

  void load(const std::vector<Arrival>& arrivals) {
    load_particles(executor_, model_, rules_, arrivals, particles_, grid_, scratch_);
    weigh();
    // The clock has not measured the new points.
    clock_.signal_speed = max(clock_.signal_speed, float(model_.first_signal_speed));
    executor_.upload(control_.clock.span(), &clock_);
  }

  void weigh() {
    control_.constants.relative_total_mass = 0;
    for (std::size_t body = 0; body < next_ids_.size(); ++body)
      control_.constants.relative_total_mass +=
          double(next_ids_[body]) * control_.host_groups[body].relative_mass;
  }

  Ledger make_ledger() {
    Ledger ledger{status(), clock_.signal_speed, clock_.travel, clock_.last_travel,
                  true,     next_ids_,           impulses()};
    ledger.set_bins(download_all<Executor, Bin>(executor_, grid_.bins.span()));
    record_friction(executor_, grid_, control_.constants.heaviest_particle, ledger);
    return ledger;
  }

  void restore(const Ledger& ledger) {
    clock_.time = ledger.status.time;
    clock_.steps = ledger.status.steps;
    clock_.stable_step = ledger.status.stable_step;
    clock_.smallest_stable_step = ledger.status.smallest_stable_step;
    clock_.signal_speed = float(ledger.signal_speed);
    clock_.travel = ledger.travel;
    clock_.last_travel = ledger.last_travel;
    executor_.upload(control_.clock.span(), &clock_);
    upload_all(executor_, control_.impulses, ledger.impulses);
    particle_steps_ = ledger.status.particle_steps;
    next_ids_ = ledger.next_ids;
    weigh();

    reader_.forget_order();
    first_held_ = restore_bins(executor_, rules_, kill_volumes_in_cells(model_), ledger, particles_, grid_);
    grid_.blocks.reset(0);
    ledger.sorted ? make_grid(std::nullopt) : sort_particles();
    restore_friction(executor_, control_.constants.heaviest_particle, ledger, grid_);
  }

  void rebin() {
    sort_particles();
    if (!meshes_) return;
    make_room_for_loads();
    weigh_particles(executor_, view(), meshes_->view());
  }

  void sort_particles() {
    reader_.forget_order();
    arrangement_ += 1;
    clock_.travel = 0;
    const auto chosen = share_ ? share_->migrate(rules_.used_columns) : SpanOf<Executor, std::uint32_t>();
    std::optional<BlockCode> code;
    first_held_ = 0;
    if (particles_.count > 0) {
      code = measure_extent(executor_, grid_, scratch_);
      first_held_ = bin_particles(executor_, rules_, control_.kill_volumes.span(), *code, particles_, grid_,
                                  scratch_, chosen);
    }
    make_grid(code);
  }

  /// `code` is that by which the particles have just been sorted, if they have.
  void make_grid(const std::optional<BlockCode>& code) {
    needs_.pins = share_ ? !model_.grips.empty() : first_held_ < particles_.count;
    if (share_) return share_->build(needs_);
    if (particles_.count == 0) return grid_.blocks.reset(0);
    build_grid(executor_, code ? *code : measure_extent(executor_, grid_, scratch_), needs_, grid_, scratch_);
  }

  SpanOf<Executor, std::uint32_t> order_of(std::size_t body) {
    return reader_.order_of(body, view(), control_.host_groups, next_ids_);
  }

  std::shared_ptr<Executor> owner_;
  Executor& executor_ = *owner_;
  Kernels kernels_;

  Model model_;
  Control<Executor> control_;
  BinRules rules_{};
  GridNeeds needs_{};
  double thin_stop_time_ = 0;  ///< when the last thin collider stops
  std::vector<std::size_t> next_ids_;

  Particles<Executor> particles_;
  std::size_t first_held_ = 0;
  Grid<Executor> grid_;
  Clock clock_{};        ///< the host's copy, as of the end of the last batch
  double step_end_ = 0;  ///< of a step that is taken in halves
  std::uint64_t particle_steps_ = 0, arrangement_ = 0;
  std::optional<RankShare<Executor>> share_;
  std::optional<Meshes<Executor>> meshes_;
  bool is_described_ = false;  ///< whether the vertices' columns show their elements as they are now
  std::optional<BackwardEuler<Executor, Kernels>> implicit_;
  Pace pace_;

  Scratch<Executor> scratch_;
  BufferOf<Executor, BinTotals> totals_;
  PointReader<Executor> reader_{executor_, particles_, grid_, scratch_};
};

}  // namespace pliant::mpm
