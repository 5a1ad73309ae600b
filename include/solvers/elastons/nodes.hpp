#pragma once

// The unknowns of a body of elastons on a device, and their step: backward Euler, linearised once.

#include "solvers/conjugate_gradients.hpp"
#include "solvers/coupled/kick.hpp"
#include "solvers/coupled/member.hpp"
#include "solvers/elastons/kernels.hpp"

namespace pliant::elastons {

struct NodeTraits {
  float mass;
  std::int32_t holder;
  std::uint32_t piece;
  std::uint32_t is_anchored;  ///< a grip holds some of its piece
};

/// A row is one coefficient.
template <class Executor>
struct NodeView {
  SpanOf<Executor, NodeTraits> traits;
  SpanOf<Executor, std::uint32_t> slot_starts;
  SpanOf<Executor, Vec4f> loads;
  SpanOf<Executor, Vec3d> rest, displacements;
  SpanOf<Executor, Vec4f> velocities;
  std::uint32_t terms;

  PLIANT_INLINE std::size_t count() const { return traits.size() * terms; }

  PLIANT_INLINE Vec4f total_load(std::size_t row) const {
    // With its spare fourth number, each addition is one SIMD instruction.
    Vec4f total{};
    const std::size_t node = row / terms, end = std::size_t(slot_starts[node + 1]) * terms;
    for (std::size_t at = std::size_t(slot_starts[node]) * terms + row % terms; at < end; at += terms)
      total = {total.xyz + loads[at].xyz, total.w + loads[at].w};
    return total;
  }

  PLIANT_INLINE Vec3f unforced(std::size_t row, const coupled::Kick& kick) const {
    return kick.decay * velocities[row].xyz + (row % terms == 0 ? kick.gain : splat(0.0f));
  }
};

template <class Executor>
class Nodes {
  using Step = contact::Step<Executor>;
  using Field = SpanOf<Executor, Vec4f>;

 public:
  Nodes(Executor& executor, const Model& party)
      : executor_(executor),
        model_(party),
        material_(make_material(party.bodies[0].material)),
        system_(executor, slice_rows, 0) {}

  /// Must be followed by `follow`, with a step of zero.
  void upload(const State& state, const Topology& topology, const Tables& tables) {
    terms_ = std::uint32_t(topology.terms);
    const std::size_t rows = whole_slices(max<std::size_t>(topology.nodes.size(), 1) * terms_);
    std::vector<std::uint32_t> anchored(topology.piece_starts.size());
    for (const Node& node : topology.nodes) anchored[node.piece] |= node.holder >= 0 ? 1 : 0;
    is_held_ = std::ranges::count(anchored, 1U) > 0;
    std::vector<NodeTraits> traits;
    std::vector<Vec3d> rest;
    for (const Node& node : topology.nodes) {
      traits.push_back({float(node.volume / model_.bodies[0].point_volume), node.holder, node.piece,
                        anchored[node.piece]});
      rest.insert(rest.end(), node.rest.begin(), node.rest.end());
      rest.resize(traits.size() * terms_);
    }
    std::vector<Vec4f> velocities(rows);
    for (std::size_t row = 0; row < rest.size(); ++row)
      velocities[row].xyz = cast<float>(state.velocities[row]);
    row_of_elaston_ = tables.row_of_elaston;
    std::vector<float> columns(column::count * tables.volumes.size());
    for (std::size_t k = 0; k < state.pasts.size(); ++k)
      columns[index_of(k / past::size, int(k % past::size))] = float(state.pasts[k]);

    upload_all(executor_, traits_, traits);
    upload_all(executor_, rest_, rest);
    upload_all(executor_, displacements_, state.displacements);
    upload_all(executor_, velocities_, velocities);
    upload_all(executor_, columns_, columns);
    upload_all(executor_, piece_starts_, topology.piece_starts);
    upload_all(executor_, slot_starts_, tables.slot_starts);
    upload_all(executor_, volumes_, tables.volumes);
    upload_all(executor_, tie_stiffnesses_, tables.tie_stiffnesses);
    upload_all(executor_, stiffnesses_, tables.stiffnesses);
    elastons_.upload(executor_, tables.elastons, topology.terms);
    ties_.upload(executor_, tables.ties, topology.terms);
    loads_.reset(tables.slot_count * terms_);
    drifts_.reset(topology.piece_starts.size() - 1);
    system_.resize(rows);
    for (auto* buffer : {&coarse_, &fine_, &stress_, &trial_, &image_}) {
      buffer->reset(rows);
      fill(executor_, buffer->span(), Vec4f{});
    }
  }

  void download(State& state) const {
    state.displacements = download_all<Executor, Vec3d>(executor_, displacements_.span());
    const auto velocities = download_all<Executor, Vec4f>(executor_, velocities_.span());
    for (std::size_t row = 0; row < state.velocities.size(); ++row)
      state.velocities[row] = cast<double>(velocities[row].xyz);
    const auto columns = download_all<Executor, float>(executor_, columns_.span());
    for (std::size_t k = 0; k < state.pasts.size(); ++k)
      state.pasts[k] = columns[index_of(k / past::size, int(k % past::size))];
    state.strains.resize(24 * row_of_elaston_.size());
    for (std::size_t k = 0; k < state.strains.size(); ++k)
      state.strains[k] = columns[index_of(k / 24, column::elastic + int(k % 24))];
  }

  /// Changes the velocities by all forces. Returns the solve's iterations, or -1 if it failed.
  int solve(const coupled::Names<Executor>& names, const Step& step) {
    const coupled::Kick kick(model_, step.end - step.start);
    const float impulse = kick.decay * step.step, lead = float(lead_of(model_, step.end - step.start));
    guess(names, step, kick);
    system_.aim_for(tolerance_of(model_, step.step));
    const NodeView<Executor> all = view();
    const cg::View<Executor> system = system_.view();
    const Field trial = trial_.span(), stress = stress_.span(), image = image_.span();
    const auto stiffnesses = stiffnesses_.span();
    // Without foresight, a turning body would end each step stretched, and its tension would brake it.
    stiffen(trial, square(step.step) / lead);
    executor_.for_each(trial.size(), [=] PLIANT_LAMBDA(std::size_t row) {
      if (row >= all.count() || all.traits[row / all.terms].holder >= 0)
        return system.pose(OneLane{row}, splat(0.0f), 0.0f);
      const float mass = all.traits[row / all.terms].mass;
      system.pose(OneLane{row},
                  mass * (all.unforced(row, kick) - trial[row].xyz) -
                      impulse * (stress[row].xyz + lead * all.total_load(row).xyz),
                  mass + impulse * lead * stiffnesses[row]);
    });
    const bool converged = system_.solve(executor_, cg::StoredProduct<Executor>{image}, cg::Start::from_zero,
                                         [&] { multiply(system.direction, impulse * lead); });
    accept(names, step, kick, lead);
    return converged ? system_.iterations() : -1;
  }

  /// Moves through a step, lets the elastons flow, and sums their loads.
  void follow(double step, SpanOf<Executor, std::uint64_t> peaks) {
    const NodeView<Executor> all = view();
    const Field coarse = coarse_.span(), fine = fine_.span(), stress = stress_.span();
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t row) {
      const Vec3d moved = all.displacements[row] + step * cast<double>(all.velocities[row].xyz);
      all.displacements.store(row, moved);
      coarse.store(row, {cast<float>(moved), 0});
      fine.store(row, {cast<float>(moved - cast<double>(cast<float>(moved))), 0});
    });
    const ElastonView<Executor> rows = elastons();
    executor_.for_lanes(rows.volumes.size(), Strain<Executor>{rows, coarse, fine});
    if (step > 0 && material_.plasticity != Plasticity::none)
      executor_.for_lanes(rows.volumes.size(), Yield<Executor>{rows, peaks, float(step)});
    executor_.for_lanes(rows.volumes.size(), Stress<Executor>{rows});
    pull_ties(coarse, fine);
    executor_.for_each(all.count(),
                       [=] PLIANT_LAMBDA(std::size_t row) { stress.store(row, all.total_load(row)); });
  }

  NodeView<Executor> view() const {
    return {traits_.span(),        slot_starts_.span(), loads_.span(), rest_.span(),
            displacements_.span(), velocities_.span(),  terms_};
  }

  ElastonView<Executor> elastons() const {
    return {elastons_.view(), {columns_.span()}, volumes_.span(), loads_.span(), material_};
  }

  // nvcc takes device lambdas only in public members.

  /// A free piece starts from falling, and a held one from going on as it was. Held nodes get their grip's
  /// motion, which is affine, and so applies to each coefficient of their places.
  void guess(const coupled::Names<Executor>& names, const Step& step, const coupled::Kick& kick) {
    const NodeView<Executor> all = view();
    const Field trial = trial_.span();
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t row) {
      const NodeTraits node = all.traits[row / all.terms];
      Vec3f velocity = node.is_anchored != 0 ? kick.decay * all.velocities[row].xyz : all.unforced(row, kick);
      if (const std::int32_t grip = names.grip(node.holder); grip >= 0) {
        const Vec3d place = all.rest[row] + all.displacements[row];
        velocity = row % all.terms == 0 ? step.held_velocity(grip, place)
                                        : step.poses[grip].spin * cast<float>(step.cells_per_metre * place);
      }
      trial.store(row, {velocity, 0});
    });
  }

  void multiply(const Field& direction, float scale) {
    const NodeView<Executor> all = view();
    const Field image = image_.span();
    stiffen(direction);
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t row) {
      const float mass = all.traits[row / all.terms].mass;
      const Vec4f own = direction[row], load = all.total_load(row);
      image.store(row, {mass * own.xyz + scale * load.xyz, mass * own.w + scale * load.w});
    });
  }

  /// A free piece's momentum is made exact, however loose the solve. Grips get what their nodes have borne.
  void accept(const coupled::Names<Executor>& names, const Step& step, const coupled::Kick& kick,
              float lead) {
    const NodeView<Executor> all = view();
    const cg::View<Executor> system = system_.view();
    const Field trial = trial_.span(), stress = stress_.span(), drifts = drifts_.span();
    const auto starts = piece_starts_.span();
    executor_.for_each(drifts.size(), [=] PLIANT_LAMBDA(std::size_t piece) {
      Vec4f total{};
      for (std::size_t node = starts[piece]; node < starts[piece + 1]; ++node) {
        if (all.traits[node].is_anchored != 0) break;
        const float mass = all.traits[node].mass;
        total = {total.xyz + mass * system.result(OneLane{node * all.terms}), total.w + mass};
      }
      drifts.store(piece, {(total.w > 0 ? 1 / total.w : 0) * total.xyz, 0});
    });
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t row) {
      const Vec3f drift = row % all.terms == 0 ? drifts[all.traits[row / all.terms].piece].xyz : splat(0.0f);
      trial.store(row, {trial[row].xyz + (system.result(OneLane{row}) - drift), 0});
    });
    if (is_held_) stiffen(trial);
    const auto unit = float(heaviest_typical_mass(model_));
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t row) {
      if (const NodeTraits node = all.traits[row / all.terms]; node.holder >= 0 && row % all.terms == 0) {
        step.book(names.grip(node.holder),
                  unit * (node.mass * (all.unforced(row, kick) - trial[row].xyz) -
                          (kick.decay * step.step) * (stress[row].xyz + lead * all.total_load(row).xyz)));
      }
      all.velocities.store(row, trial[row]);
    });
  }

 private:
  std::size_t index_of(std::size_t elaston, int number) const {
    return HostColumns<column::count>::index(row_of_elaston_[elaston], number);
  }

  void pull_ties(const Field& field, const Field& fine) {
    executor_.for_lanes(tie_stiffnesses_.size(), PullTies<Executor>{ties_.view(), tie_stiffnesses_.span(),
                                                                    field, fine, loads_.span()});
  }

  void stiffen(const Field& change, float foresight = 0) {
    executor_.for_lanes(volumes_.size(), Stiffen<Executor>{elastons(), change, foresight});
    pull_ties(change, {});
  }

  Executor& executor_;
  const Model& model_;
  Material material_;
  cg::Solver<Executor> system_;
  std::uint32_t terms_ = 0;
  bool is_held_ = false;
  std::vector<std::uint32_t> row_of_elaston_;

  StencilBuffers<Executor, elaston_measures> elastons_;
  StencilBuffers<Executor, tie_measures> ties_;
  BufferOf<Executor, NodeTraits> traits_;
  BufferOf<Executor, std::uint32_t> slot_starts_, piece_starts_;
  BufferOf<Executor, float> columns_, volumes_, tie_stiffnesses_, stiffnesses_;
  BufferOf<Executor, Vec3d> rest_, displacements_;
  BufferOf<Executor, Vec4f> velocities_, loads_, drifts_;
  BufferOf<Executor, Vec4f> coarse_, fine_;  ///< the displacements as two floats each
  BufferOf<Executor, Vec4f> stress_;         ///< the sum of the loads as the body is
  BufferOf<Executor, Vec4f> trial_, image_;
};

}  // namespace pliant::elastons
