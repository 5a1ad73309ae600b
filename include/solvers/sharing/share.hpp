#pragma once

// One rank's share of explicit particle MPM. Every sum keeps the order that it has on a single rank, or is of
// integers, so the number of ranks changes no bit of the result.

#include "solvers/mpm/checkpoint.hpp"
#include "solvers/mpm/readout.hpp"
#include "solvers/sharing/balance.hpp"
#include "solvers/sharing/gathering.hpp"
#include "solvers/sharing/halo.hpp"
#include "solvers/sharing/migration.hpp"

namespace pliant::mpm {

template <class Executor>
class RankShare {
 public:
  RankShare(const Team& team, Executor& executor, Particles<Executor>& particles, Grid<Executor>& grid,
            Scratch<Executor>& scratch)
      : team_(team),
        executor_(executor),
        particles_(particles),
        grid_(grid),
        scratch_(scratch),
        migration_(team, executor, particles, grid, scratch),
        halo_(team, executor, grid) {}

  /// Of all ranks' particles, at the last binning.
  std::size_t total() const { return total_; }
  /// Whether the last transfer scattered. One that does not ends its batch.
  bool scatters() const { return scatters_; }

  /// Before binning, which must take the particles that this returns.
  SpanOf<Executor, std::uint32_t> migrate(std::uint32_t used_columns) {
    Ledger own;
    record_friction(executor_, grid_, 1, own);
    const std::vector<Bin> bins = download_all<Executor, Bin>(executor_, grid_.bins.span());
    const std::size_t total = team_.total(particles_.count);
    if (balance_.is_upset(particles_.count, total) || cuts_.empty())
      cuts_ = balanced_cuts(team_, bins, total, balance_.weight());
    // Unspent friction goes to every rank whose tiles can cover its node.
    friction_ = {};
    deal_friction(own, friction_,
                  [this](const Vec3i& block) { return owners_of(cuts_, block - splat(1), block); });
    return migration_.run(cuts_, bins, first_fresh_, used_columns);
  }

  /// After binning, or restoring.
  void build(const GridNeeds& needs) {
    total_ = team_.total(particles_.count);
    own_bins_ = download_all<Executor, Bin>(executor_, grid_.bins.span());
    std::vector<Bin> bins = halo_.add_ghosts(cuts_, own_bins_);
    first_fresh_ = bins.size();
    if (bins.empty()) {
      grid_ = {};
    } else {
      upload_all(executor_, grid_.bins, bins);
      label_particles(executor_, particles_, grid_);
      grid_.blocks.reset(0);
      build_grid(executor_, measure_extent(executor_, grid_, scratch_), needs, grid_, scratch_);
      restore_friction(executor_, 1, friction_, grid_);
    }
    halo_.connect(bins, needs);
  }

  void send_halo(const ControlView<Executor>& control) {
    scatters_ = download_one<Executor, Clock>(executor_, control.clock, 0).scatter;
    if (scatters_) halo_.send();
    balance_.start_work();
  }

  void receive_halo() {
    if (scatters_) halo_.receive();
  }

  /// Gives every rank the peaks and the impulses of all, so that their clocks tick alike.
  void pool(const ControlView<Executor>& control) {
    std::vector<std::uint64_t> words = download_all<Executor, std::uint64_t>(executor_, control.peaks);
    for (const std::uint64_t word : download_all<Executor, std::uint64_t>(executor_, control.step_impulses))
      words.push_back(word);
    balance_.end_work();
    const std::vector<std::uint64_t> all = team_.collect(words);
    std::ranges::fill(words, 0);
    for (std::size_t i = 0; i < all.size(); ++i) {
      const std::size_t k = i % words.size();
      words[k] = k < peak_count ? max(words[k], all[i]) : words[k] + all[i];
    }
    executor_.upload(control.peaks, words.data());
    if (words.size() > peak_count) executor_.upload(control.step_impulses, &words[peak_count]);
  }

  std::vector<BinTotals> gather(std::vector<BinTotals> totals) const {
    std::erase_if(totals, [](const BinTotals& bin) { return bin.points == 0; });
    return Gathering::of_bins(team_, own_bins_).gather(std::move(totals));
  }

  BodyFrame gather(BodyFrame own) const {
    const Gathering order = Gathering::of_points(team_, own.ids);
    return {order.gather(std::move(own.positions)), order.gather(std::move(own.velocities)),
            order.gather(std::move(own.ids))};
  }

  std::vector<float> gather(const std::vector<std::int32_t>& ids, std::vector<float> values,
                            int width) const {
    return Gathering::of_points(team_, ids).gather(std::move(values), width);
  }

  /// The leader's archive is that of a single rank, and the particles pass through it a column at a time.
  /// `ledger` is this rank's own, before saving and after restoring.
  void exchange_state(Archive& archive, const Model& model, Ledger& ledger) {
    const Gathering order =
        archive.restoring() ? restore(archive, model, ledger) : save(archive, model, ledger);
    for_columns(particles_, [&]<class T>(const std::string& name, BufferOf<Executor, T>& column, T /*type*/) {
      std::vector<T> all = archive.restoring() ? std::vector<T>(team_.leads() ? order.size() : 0)
                                               : order.gather(download_all<Executor, T>(
                                                     executor_, column.span().subspan(0, particles_.count)));
      archive.fixed(name, std::span(all));
      if (archive.restoring()) upload_all(executor_, column, order.scatter(all));
    });
  }

 private:
  Gathering save(Archive& archive, const Model& model, const Ledger& own) const {
    Ledger whole = own;
    whole.set_bins(Gathering::of_bins(team_, own_bins_).gather(own_bins_));
    deal_friction(own, whole, [](const Vec3i&) { return std::vector<std::uint32_t>{0}; });
    whole.exchange(archive, model);
    return Gathering::of_particles(team_, own_bins_);
  }

  Gathering restore(Archive& archive, const Model& model, Ledger& ledger) {
    BroadcastArchive to_all(team_, archive);
    ledger.exchange(to_all, model);
    std::vector<Bin> bins = ledger.bins();
    cuts_ = balanced_cuts(team_, team_.leads() ? bins : std::vector<Bin>(), ledger.count());
    std::vector<Gathering::Run> runs;
    runs.reserve(bins.size());
    for (const Bin& bin : bins) runs.push_back({owner_of(cuts_, bin.block), bin.end - bin.begin});
    std::erase_if(bins, [this](const Bin& bin) { return owner_of(cuts_, bin.block) != team_.rank(); });
    ledger.set_bins(bins);
    particles_.count = ledger.count();
    first_fresh_ = 0;
    friction_ = {};
    return {team_, std::move(runs)};
  }

  /// Replaces the friction of `to` with what all ranks send here. `ranks_of(block)` says where each node
  /// goes.
  template <class Ranks>
  void deal_friction(const Ledger& from, Ledger& to, const Ranks& ranks_of) const {
    struct Credit {
      Vec3i block;
      std::uint32_t node;
      double value;
    };
    ByRank<Credit> outgoing(team_.size());
    std::vector<std::uint32_t> ranks;
    for (std::size_t i = 0; i < from.friction.size(); ++i) {
      const Vec3i& block = from.friction_blocks[i];
      if (i == 0 || largest(abs(block - from.friction_blocks[i - 1])) > 0) ranks = ranks_of(block);
      for (const std::uint32_t rank : ranks)
        outgoing[rank].push_back({block, from.friction_nodes[i], from.friction[i]});
    }
    to.friction_blocks.clear();
    to.friction_nodes.clear();
    to.friction.clear();
    for (const Credit& credit : joined(team_.deal(outgoing))) {
      to.friction_blocks.push_back(credit.block);
      to.friction_nodes.push_back(credit.node);
      to.friction.push_back(credit.value);
    }
  }

  const Team& team_;
  Executor& executor_;
  Particles<Executor>& particles_;
  Grid<Executor>& grid_;
  Scratch<Executor>& scratch_;
  Migration<Executor> migration_;
  Halo<Executor> halo_;
  Balance balance_{team_};
  std::vector<Cut> cuts_;
  std::vector<Bin> own_bins_;
  std::size_t total_ = 0, first_fresh_ = 0;
  bool scatters_ = false;
  Ledger friction_;  ///< from `migrate` to `build`
};

}  // namespace pliant::mpm
