#pragma once

// The pairs of unlinked particles that may touch: those of two bodies, or of one that has folded or broken.

#include "solvers/neighbors/pairs.hpp"
#include "solvers/shape_matching/layout.hpp"

namespace pliant::shape_matching {

/// A pair that is near, during one pass.
struct Touch {
  Vec3f normal;    ///< from the first to the second
  float approach;  ///< the speed that closes the gap
  Vec3f first_arm, second_arm;
  Vec3f impulse;  ///< on the second
};

/// What a pair remembers while it is apart.
inline constexpr float apart = -1;

template <class Executor>
struct PairView {
  SpanOf<Executor, std::uint64_t> keys;  ///< sorted
  SpanOf<Executor, Vec4f> memory;        ///< the force and the slack, as in Snapshot
  SpanOf<Executor, float> presence;      ///< from 0 to 1, as the pair comes near enough to matter
  SpanOf<Executor, Touch> touches;
  SpanOf<Executor, std::uint32_t> by_second;  ///< the pairs in order of their second rows
  /// For each row, where its pairs begin and end in `keys`, and then in `by_second`.
  SpanOf<Executor, std::uint32_t> runs;
  neighbors::PairKey key;

  PLIANT_INLINE std::uint32_t first(std::size_t pair) const { return key.first(keys[pair]); }
  PLIANT_INLINE std::uint32_t second(std::size_t pair) const { return key.second(keys[pair]); }

  /// Calls visit(pair, whether the row is its second) in a fixed order, so sums need no atomics.
  template <class Visit>
  PLIANT_INLINE void for_each_of(std::size_t row, const Visit& visit) const {
    for (std::uint32_t k = runs[4 * row], end = runs[4 * row + 1]; k < end; ++k) visit(k, false);
    for (std::uint32_t k = runs[4 * row + 2], end = runs[4 * row + 3]; k < end; ++k)
      visit(by_second[k], true);
  }
};

/// Of two particles the larger finds the pair, as it looks farther.
template <class Executor>
void offer_particles(Executor& executor, const View<Executor>& view, const Vec3d& origin, float skin,
                     SpanOf<Executor, Vec4f> points) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const float reach = view.reach(row);
    points.store(row, {(1 / skin) * cast<float>(view.position[row] - origin),
                       reach > 0 ? square(2 * reach / skin + 1) : -1});
  });
}

/// Marks in `found` each unlinked pair whose bounding balls are within the skin.
template <class Executor>
void choose_pairs(Executor& executor, const View<Executor>& view, const neighbors::Query<Executor>& near,
                  float skin, SpanOf<Executor, std::uint32_t> found) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    std::uint32_t mask = neighbors::unlisted_entries(near.lists, row, [&](const auto& strike) {
      view.members.for_each_other(row, [&](std::size_t at) {
        strike(view.members.link_at(at) != unlinked ? view.members.row_at(at) : neighbors::none);
      });
    });
    neighbors::for_each_chosen(near.lists, row, mask, [&](int entry, std::uint32_t other) {
      const Vec3f way = near.points[other].xyz - near.points[row].xyz;
      if (dot(way, way) > square((view.reach(row) + view.reach(other)) / skin + 1)) mask &= ~(1U << entry);
    });
    found.store(row, mask);
  });
}

/// Fills a new list from sorted keys. Pairs that were near keep their memory.
template <class Executor>
void carry_pairs(Executor& executor, SpanOf<Executor, std::uint64_t> keys, const PairView<Executor>& old,
                 const PairView<Executor>& next) {
  executor.for_each(keys.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    next.keys.store(pair, keys[pair]);
    next.memory.store(pair, {{0, 0, 0}, apart});
  });
  executor.for_each(old.keys.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    if (old.memory[pair].w == apart) return;
    const std::uint64_t key = old.keys[pair];
    const std::size_t now = count_leading(keys.size(), [&](std::size_t i) { return keys[i] < key; });
    if (now < keys.size() && keys[now] == key) next.memory.store(now, old.memory[pair]);
  });
}

template <class Executor>
void index_pairs(Executor& executor, const PairView<Executor>& pairs, SortSpans<Executor> seconds) {
  const auto keys = seconds.keys;
  const auto values = seconds.values;
  executor.for_each(keys.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    keys.store(pair, pairs.second(pair));
    values.store(pair, std::uint32_t(pair));
  });
  executor.sort_by_key(seconds, pairs.key.index_bits);
  fill(executor, pairs.runs, 0U);
  executor.for_each(keys.size(), [pairs, seconds] PLIANT_LAMBDA(std::size_t k) {
    const auto mark = [&](std::size_t slot, const auto& row_at) {
      const std::size_t row = row_at(k);
      if (k == 0 || row_at(k - 1) != row) pairs.runs.store(4 * row + slot, std::uint32_t(k));
      if (k + 1 == pairs.keys.size() || row_at(k + 1) != row)
        pairs.runs.store(4 * row + slot + 1, std::uint32_t(k + 1));
    };
    mark(0, [&](std::size_t i) { return std::size_t(pairs.first(i)); });
    mark(2, [&](std::size_t i) { return std::size_t(seconds.keys[i]); });
    pairs.by_second.store(k, seconds.values[k]);
  });
}

/// Owns what PairView shows.
template <class Executor>
class PairList {
 public:
  PairList(Executor& executor, std::size_t rows) : key_{int(std::bit_width(rows))}, space_(executor, rows) {
    runs_.reset(4 * rows);
  }

  PairView<Executor> view() const {
    return {keys_.span(), memory_.span(), presence_.span(), touches_.span(), by_second_.span(), runs_.span(),
            key_};
  }

  /// `keys` must be sorted.
  void load(Executor& executor, const std::vector<std::uint64_t>& keys, const std::vector<Vec4f>& memory) {
    resize(keys.size());
    upload_all(executor, keys_, keys);
    upload_all(executor, memory_, memory);
    index_pairs(executor, view(), space_.pairs.reset(keys.size()));
  }

  /// Places are rounded to floats from `origin`. Waits for the device.
  void find(Executor& executor, const View<Executor>& particles, const Vec3d& origin, float skin) {
    offer_particles(executor, particles, origin, skin, space_.search.points());
    const neighbors::Query<Executor> near = space_.search.run(executor);
    choose_pairs(executor, particles, near, skin, space_.masks.span());
    const SortSpans<Executor> found = neighbors::sorted_pairs(executor, near.lists, space_, key_);
    const PairView<Executor> old = view();
    std::swap(keys_, old_keys_);
    std::swap(memory_, old_memory_);
    resize(found.keys.size());
    carry_pairs(executor, found.keys, old, view());
    index_pairs(executor, view(), found);
  }

 private:
  void resize(std::size_t count) {
    keys_.reset(count);
    memory_.reset(count);
    presence_.reset(count);
    touches_.reset(count);
    by_second_.reset(count);
  }

  neighbors::PairKey key_;
  neighbors::SearchSpace<Executor> space_;
  BufferOf<Executor, std::uint64_t> keys_, old_keys_;
  BufferOf<Executor, Vec4f> memory_, old_memory_;
  BufferOf<Executor, float> presence_;
  BufferOf<Executor, Touch> touches_;
  BufferOf<Executor, std::uint32_t> by_second_, runs_;
};

}  // namespace pliant::shape_matching
