#pragma once

// Exact k-nearest-neighbour search. See query.hpp.

#include <limits>

#include "solvers/buffers.hpp"
#include "solvers/neighbors/query.hpp"

namespace pliant::neighbors {

inline constexpr float far_away = std::numeric_limits<float>::infinity();

/// Keys and values with their spares.
template <class Executor>
struct SortBuffers {
  BufferOf<Executor, std::uint64_t> keys, spare_keys;
  BufferOf<Executor, std::uint32_t> values, spare_values;

  SortSpans<Executor> reset(std::size_t count) {
    keys.reset(count);
    spare_keys.reset(count);
    values.reset(count);
    spare_values.reset(count);
    return {keys.span(), spare_keys.span(), values.span(), spare_values.span()};
  }
};

/// Leaves the greatest x, y and z and then the greatest of their negatives in `peaks`.
template <class Executor>
void measure_bounds(Executor& executor, SpanOf<Executor, Vec4f> points,
                    SpanOf<Executor, std::uint64_t> peaks) {
  constexpr std::size_t run = 32;
  fill(executor, peaks, std::uint64_t(0));
  executor.for_each((points.size() + run - 1) / run, [=] PLIANT_LAMBDA(std::size_t i) {
    Vec3f low = splat(3e38f), high = splat(-3e38f);
    for (std::size_t k = i * run; k < min((i + 1) * run, points.size()); ++k) {
      const Vec4f point = points[k];
      if (!(point.w >= 0)) continue;
      low = min(low, point.xyz);
      high = max(high, point.xyz);
    }
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      peaks.atomic_max(axis, peak_bits(high[axis]));
      peaks.atomic_max(3 + axis, peak_bits(-low[axis]));
    }
  });
}

template <class Executor>
void sort_by_cell(Executor& executor, SpanOf<Executor, Vec4f> points, SpanOf<Executor, std::uint64_t> peaks,
                  int bits, SortSpans<Executor>& pairs) {
  const auto keys = pairs.keys;
  const auto values = pairs.values;
  executor.for_each(keys.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    std::uint64_t key = ~std::uint64_t(0);
    if (i < points.size() && points[i].w >= 0) {
      const Vec3f high{from_peak_bits(peaks[0]), from_peak_bits(peaks[1]), from_peak_bits(peaks[2])};
      const Vec3f low{-from_peak_bits(peaks[3]), -from_peak_bits(peaks[4]), -from_peak_bits(peaks[5])};
      key = morton_key((1 / max(largest(high - low), 1e-30f)) * (points[i].xyz - low));
    }
    keys.store(i, key >> (morton_bits - bits));
    values.store(i, std::uint32_t(i));
  });
  executor.sort_by_key(pairs, bits);
}

template <class Executor>
void fill_leaves(Executor& executor, const Query<Executor>& query) {
  executor.for_each(query.order.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    constexpr std::size_t fan_out = Executor::fan_out;
    const std::uint32_t index = query.order[i];
    const Vec4f point = index < query.points.size() ? query.points[index] : Vec4f{{0, 0, 0}, -1};
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis)
      query.leaves.store(query.leaf_index(i / fan_out, axis) + i % fan_out,
                         point.w >= 0 ? point.xyz[axis] : +far_away);
  });
}

/// Gives a level's nodes the boxes of the `children` below. An empty box has its bounds crossed.
template <class Executor>
void fill_level(Executor& executor, const Query<Executor>& query, int level, std::size_t children,
                std::size_t nodes) {
  executor.for_each(3 * nodes * Executor::fan_out, [=] PLIANT_LAMBDA(std::size_t i) {
    constexpr std::size_t fan_out = Executor::fan_out;
    const std::size_t child = i / 3;
    const int axis = int(i % 3);
    float low = +far_away, high = -far_away;
    for (std::size_t k = 0; k < fan_out && child < children; ++k) {
      if (level == 0) {
        const float value = query.leaves[query.leaf_index(child, axis) + k];
        low = min(low, value);
        high = value < +far_away ? max(high, value) : high;
      } else {
        low = min(low, query.nodes[query.node_index(level - 1, child, axis) + k]);
        high = max(high, query.nodes[query.node_index(level - 1, child, 3 + axis) + k]);
      }
    }
    query.nodes.store(query.node_index(level, child / fan_out, axis) + child % fan_out, low);
    query.nodes.store(query.node_index(level, child / fan_out, 3 + axis) + child % fan_out, high);
  });
}

/// Owns the memory for searching a fixed number of points, at least one. It never waits for the device.
template <class Executor>
class Search {
 public:
  /// Sorting by fewer bits of the cells is quicker, and slows the search only where points crowd into one.
  Search(Executor& executor, std::size_t count, int sorted_bits = morton_bits)
      : sorted_bits_(min(sorted_bits, morton_bits)) {
    constexpr std::size_t fan_out = Executor::fan_out;
    std::vector<std::uint32_t> starts;
    std::size_t nodes = 0;
    sizes_ = {(count + fan_out - 1) / fan_out};
    do {
      starts.push_back(std::uint32_t(nodes));
      sizes_.push_back((sizes_.back() + fan_out - 1) / fan_out);
      nodes += sizes_.back();
    } while (sizes_.back() > 1);
    upload_all(executor, level_starts_, starts);
    points_.reset(count);
    leaves_.reset(3 * fan_out * sizes_.front());
    nodes_.reset(6 * fan_out * nodes);
    lists_.reset(list_size * count);
    cutoffs_.reset(count);
    peaks_.reset(6);
  }

  /// To be filled before each run. Places and squared radii must be finite.
  SpanOf<Executor, Vec4f> points() const { return points_.span(); }

  Query<Executor> run(Executor& executor) {
    SortSpans<Executor> pairs = sort_.reset(leaves_.size() / 3);
    measure_bounds(executor, points(), peaks_.span());
    sort_by_cell(executor, points(), peaks_.span(), sorted_bits_, pairs);
    const Query<Executor> query{points(),       pairs.values,         leaves_.span(),
                                nodes_.span(),  level_starts_.span(), lists_.span(),
                                cutoffs_.span()};
    fill_leaves(executor, query);
    for (std::size_t level = 0; level + 1 < sizes_.size(); ++level)
      fill_level(executor, query, int(level), sizes_[level], sizes_[level + 1]);
    find_nearest(executor, query);
    return query;
  }

 private:
  int sorted_bits_;
  std::vector<std::size_t> sizes_;  ///< the number of leaves, and of nodes in each level
  BufferOf<Executor, Vec4f> points_;
  BufferOf<Executor, float> leaves_, nodes_, cutoffs_;
  BufferOf<Executor, std::uint32_t> level_starts_, lists_;
  BufferOf<Executor, std::uint64_t> peaks_;
  SortBuffers<Executor> sort_;
};

}  // namespace pliant::neighbors
