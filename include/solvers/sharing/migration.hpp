#pragma once

// Before binning, each particle goes to the rank that owns the block it has reached. Arrivals take the places
// of those that left. Binning is told the order that they would have had on a single rank, so it gives the
// same bins.

#include "solvers/mpm/loading.hpp"
#include "solvers/sharing/partition.hpp"

namespace pliant::mpm {

/// Some particles of a bin.
struct BinPart {
  Bin bin;
  std::uint32_t count;
  bool is_fresh;  ///< the bin was made by loading, and comes after all that binning made
};

struct Leaver {
  std::uint32_t particle, bin, rank;
};

struct Stretch {
  std::uint32_t from, to, count;
};

template <class Executor>
class Migration {
 public:
  Migration(const Team& team, Executor& executor, Particles<Executor>& particles, Grid<Executor>& grid,
            Scratch<Executor>& scratch)
      : team_(team), executor_(executor), particles_(particles), grid_(grid), scratch_(scratch) {}

  /// `bins` is the host's copy, and those from `first_fresh` on were made by loading. Returns what
  /// `bin_particles` must choose.
  SpanOf<Executor, std::uint32_t> run(const std::vector<Cut>& cuts, std::vector<Bin> bins,
                                      std::size_t first_fresh, std::uint32_t used_columns) {
    const std::vector<Leaver> leavers = find_leavers(cuts);
    ByRank<BinPart> outgoing(team_.size());
    ByRank<std::uint32_t> leaving(team_.size());
    std::vector<std::uint32_t> lost(bins.size()), last_bin(team_.size(), ~0U);
    for (const Leaver& leaver : leavers) {
      if (std::exchange(last_bin[leaver.rank], leaver.bin) != leaver.bin)
        outgoing[leaver.rank].push_back({bins[leaver.bin], 0, leaver.bin >= first_fresh});
      outgoing[leaver.rank].back().count += 1;
      leaving[leaver.rank].push_back(leaver.particle);
      lost[leaver.bin] += 1;
    }
    ByRank<BinPart> incoming = team_.deal(outgoing);
    std::vector<std::uint32_t> labels;
    for (std::size_t rank = 0; rank < team_.size(); ++rank) {
      const std::size_t before = labels.size();
      for (const BinPart& part : incoming[rank]) {
        labels.resize(labels.size() + part.count, std::uint32_t(bins.size()));
        bins.push_back(part.bin);
      }
      sent_[rank] = leaving[rank].size();
      received_[rank] = labels.size() - before;
    }
    if (leavers.empty() && labels.empty()) return {};
    for (std::size_t b = 0; b < lost.size(); ++b)
      incoming[team_.rank()].push_back({bins[b], bins[b].end - bins[b].begin - lost[b], b >= first_fresh});

    std::vector<std::uint32_t> places = joined(leaving);
    const std::size_t before = particles_.count;
    while (places.size() < labels.size()) places.push_back(std::uint32_t(particles_.count++));
    upload_all(executor_, places_, places);
    upload_all(executor_, grid_.bins, bins);
    arrange(incoming, before - leavers.size());

    settle(particles_.bin, scratch_.values, before, labels);
    settle(particles_.id, scratch_.whole, before, trade<std::int32_t>(particles_.id));
    for (auto& column : particles_.position)
      settle(column, scratch_.whole, before, trade<std::int32_t>(column));
    for (int index = 0; index < column::count; ++index) {
      auto& column = particles_.real[index];
      const bool is_used = (used_columns >> index & 1) != 0;
      settle(column, scratch_.real, before,
             is_used ? trade<float>(column) : std::vector<float>(labels.size()));
    }
    if (order_.size() == 0) {
      particles_.count = 0;
      grid_.bins.reset(0);
    }
    return order_.span();
  }

  // These are public for nvcc, which allows no kernel in a private function.

  /// In the order of the particles. It leaves the list of those that stay in `scratch_.starts`.
  std::vector<Leaver> find_leavers(const std::vector<Cut>& host_cuts) {
    if (particles_.count == 0) return {};
    upload_all(executor_, cuts_, host_cuts);
    scratch_.values.reset(particles_.count);
    scratch_.starts.reset(particles_.count);
    const auto cuts = cuts_.span();
    const auto bins = grid_.bins.span();
    const auto flags = scratch_.values.span(), indices = scratch_.starts.span();
    const ParticleView<Executor> particles = particles_.view();
    const auto own = std::uint32_t(team_.rank());
    executor_.for_each(particles_.count, [=] PLIANT_LAMBDA(std::size_t i) {
      const Vec3i block = bins[particles.bin[i]].block + block_shift(particles.position_of(i));
      flags.store(i, owner_of(cuts, block) ^ own);
    });
    leavers_.reset(executor_.compact(flags, indices));
    const auto leavers = leavers_.span();
    executor_.for_each(leavers.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      leavers.store(k, {indices[k], particles.bin[indices[k]], flags[indices[k]] ^ own});
    });
    executor_.for_each(particles_.count,
                       [=] PLIANT_LAMBDA(std::size_t i) { flags.store(i, flags[i] == 0 ? 1 : 0); });
    executor_.compact(flags, indices);
    return download_all<Executor, Leaver>(executor_, leavers);
  }

  /// Lists the particles of the parts in `order_`. This rank's own parts are of those that stay.
  void arrange(const ByRank<BinPart>& by_rank, std::size_t stayers) {
    // Each run's first particle is counted through those that stay, and then on through the arrivals.
    struct Placed {
      const BinPart* part;
      std::uint32_t first;
    };
    std::vector<Placed> all;
    std::uint32_t stayed = 0, arrived = std::uint32_t(stayers);
    for (std::size_t rank = 0; rank < team_.size(); ++rank) {
      std::uint32_t& next = rank == team_.rank() ? stayed : arrived;
      for (const BinPart& part : by_rank[rank])
        all.push_back({&part, std::exchange(next, next + part.count)});
    }
    // Ranks load rising ranges of ids, so fresh bins are in order as they are.
    std::ranges::stable_sort(all, [](const Placed& a, const Placed& b) {
      return !a.part->is_fresh && (b.part->is_fresh || comes_before(a.part->bin, b.part->bin));
    });
    std::vector<Stretch> host_stretches;
    host_stretches.reserve(all.size());
    std::uint32_t next = 0;
    for (const auto& [part, first] : all)
      host_stretches.push_back({first, std::exchange(next, next + part->count), part->count});
    upload_all(executor_, stretches_, host_stretches);

    order_.reset(next);
    const auto stretches = stretches_.span();
    const auto staying = scratch_.starts.span(), places = places_.span(), order = order_.span();
    executor_.for_each(stretches.size(), [=] PLIANT_LAMBDA(std::size_t i) {
      const Stretch stretch = stretches[i];
      for (std::uint32_t k = 0, from = stretch.from; k < stretch.count; ++k, ++from)
        order.store(stretch.to + k, from < stayers ? staying[from] : places[from - stayers]);
    });
  }

  /// Sends the leavers' values, and returns the arrivals'. Columns go one at a time, so that no rank holds a
  /// second copy of all that moves.
  template <class T>
  std::vector<T> trade(BufferOf<Executor, T>& column) {
    parcel_.reset(std::accumulate(sent_.begin(), sent_.end(), std::size_t(0)));
    const auto values = column.span();
    const auto parcel = parcel_.span().template as<T>();
    const auto places = places_.span();
    executor_.for_each(parcel.size(),
                       [=] PLIANT_LAMBDA(std::size_t k) { parcel.store(k, values[places[k]]); });
    const std::vector<T> sent = download_all<Executor, T>(executor_, parcel);
    std::vector<T> received(std::accumulate(received_.begin(), received_.end(), std::size_t(0)));
    team_.post(parts_of(std::span(sent), sent_), parts_of(std::span(received), received_))->finish();
    return received;
  }

  /// Puts the arrivals' values in their places, in a column that had `before`.
  template <class T>
  void settle(BufferOf<Executor, T>& column, BufferOf<Executor, T>& spare, std::size_t before,
              const std::vector<T>& arrivals) {
    if (arrivals.empty()) return;
    if (column.size() < particles_.count) grow(executor_, column, spare, before, particles_.count);
    parcel_.reset(arrivals.size());
    const auto values = column.span();
    const auto parcel = parcel_.span().template as<T>();
    const auto places = places_.span();
    executor_.upload(parcel, arrivals.data());
    executor_.for_each(parcel.size(),
                       [=] PLIANT_LAMBDA(std::size_t k) { values.store(places[k], parcel[k]); });
  }

 private:
  const Team& team_;
  Executor& executor_;
  Particles<Executor>& particles_;
  Grid<Executor>& grid_;
  Scratch<Executor>& scratch_;
  BufferOf<Executor, Cut> cuts_;
  BufferOf<Executor, Leaver> leavers_;
  BufferOf<Executor, Stretch> stretches_;
  BufferOf<Executor, std::uint32_t> places_;  ///< the leavers', and after them new ones if more arrive
  BufferOf<Executor, std::uint32_t> parcel_, order_;
  std::vector<std::size_t> sent_ = std::vector<std::size_t>(team_.size()), received_ = sent_;
};

}  // namespace pliant::mpm
