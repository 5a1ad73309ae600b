#pragma once

// Brings what the ranks hold to the leader, in the order that a single rank would have it. The other ranks
// get nothing back.

#include "solvers/archive.hpp"
#include "solvers/sharing/partition.hpp"

namespace pliant::mpm {

/// Puts lists that the ranks hold into one, by an order that is worked out once.
class Gathering {
 public:
  /// Items that follow each other in the whole, and that one rank holds.
  struct Run {
    std::uint32_t rank, items;
  };

  Gathering(const Team& team, std::vector<Run> runs) : team_(team), runs_(std::move(runs)) {
    for (const Run& run : runs_) items_ += run.items;
  }

  /// Each rank's keys are in order. `size_of(key)` is how many items each stands for.
  template <class Key, class Less, class Size>
  Gathering(const Team& team, const std::vector<Key>& keys, const Less& less, const Size& size_of)
      : team_(team) {
    std::vector<std::pair<Key, std::uint32_t>> all;
    std::uint32_t rank = 0;
    for (const std::vector<Key>& list : team.gather(keys)) {
      const auto before = std::ptrdiff_t(all.size());
      for (const Key& key : list) all.emplace_back(key, rank);
      std::inplace_merge(all.begin(), all.begin() + before, all.end(),
                         [&less](const auto& a, const auto& b) { return less(a.first, b.first); });
      rank += 1;
    }
    for (const auto& [key, from] : all) {
      if (runs_.empty() || runs_.back().rank != from) runs_.push_back({from, 0});
      runs_.back().items += size_of(key);
      items_ += size_of(key);
    }
  }

  static Gathering of_points(const Team& team, const std::vector<std::int32_t>& ids) {
    return {team, ids, std::less(), [](std::int32_t) { return 1U; }};
  }

  static Gathering of_bins(const Team& team, const std::vector<Bin>& bins) {
    return {team, bins, comes_before, [](const Bin&) { return 1U; }};
  }

  static Gathering of_particles(const Team& team, const std::vector<Bin>& bins) {
    return {team, bins, comes_before, [](const Bin& bin) { return bin.end - bin.begin; }};
  }

  std::size_t size() const { return items_; }

  /// An item is `width` values.
  template <class T>
  std::vector<T> gather(std::vector<T> own, std::size_t width = 1) const {
    const ByRank<T> lists = team_.gather(std::move(own));
    std::vector<const T*> next;
    for (const std::vector<T>& list : lists) next.push_back(list.data());
    std::vector<T> all;
    all.reserve(items_ * width);
    for (const Run& run : runs_) {
      const T* const first = std::exchange(next[run.rank], next[run.rank] + run.items * width);
      all.insert(all.end(), first, next[run.rank]);
    }
    return all;
  }

  /// The other way.
  template <class T>
  std::vector<T> scatter(const std::vector<T>& all) const {
    ByRank<T> lists(team_.size());
    const T* next = all.data();
    for (const Run& run : std::span(runs_).first(team_.leads() ? runs_.size() : 0)) {
      lists[run.rank].insert(lists[run.rank].end(), next, next + run.items);
      next += run.items;
    }
    return std::move(team_.deal(lists).front());
  }

 private:
  const Team& team_;
  std::vector<Run> runs_;
  std::size_t items_ = 0;
};

/// Gives every rank what the leader restores. The archive of any other rank is not used.
class BroadcastArchive final : public Archive {
 public:
  BroadcastArchive(const Team& team, Archive& archive) : team_(team), archive_(archive) {}

  bool restoring() const override { return true; }

  std::size_t length(const std::string& name) const override {
    std::size_t count = team_.leads() ? archive_.length(name) : 0;
    team_.broadcast(count);
    return count;
  }

  void require(bool holds, const std::string& what) const override { archive_.require(holds, what); }

  void exchange(const std::string& name, NumberType type, void* numbers, std::size_t count) override {
    if (team_.leads()) archive_.exchange(name, type, numbers, count);
    team_.broadcast_bytes({static_cast<std::byte*>(numbers), count * width_of(type)}, 0);
  }

 private:
  const Team& team_;
  Archive& archive_;
};

}  // namespace pliant::mpm
