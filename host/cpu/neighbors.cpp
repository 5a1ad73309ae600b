// The neighbour search on the CPU: one point at a time, against a register of boxes or of other points.
//
// A heap would take a mispredicted branch for most candidates. Instead all points within a guessed distance
// are collected, and the nearest are picked by counting ranks. Sorted points follow each other in space, so
// the last one's cutoff is a good guess; a wrong one costs time and changes nothing.

#include "cpu/kernels.hpp"
#include "cpu/lanes.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {
namespace {

using neighbors::list_size;
using Query = neighbors::Query<Executor>;

constexpr int fan_out = Executor::fan_out;
constexpr float beyond = 3e38f;

/// The point itself is always among those found, and is left out at the end.
constexpr int wanted = list_size + 1;

class Finder {
 public:
  explicit Finder(const Query& query) : query_(query) {}

  /// Returns the cutoff.
  float find(std::size_t sorted, float guess) {
    self_ = query_.order[sorted];
    const Vec4f point = query_.points[self_];
    place_ = cast<Floats>(point.xyz);
    const float enough = min(point.w, reach_of_leaves_around(sorted / fan_out));
    for (bound_ = min(max(guess, enough / 256), enough);;) {
      count_ = 0;
      walk();
      if (count_ >= wanted || bound_ >= enough) break;
      bound_ = min(bound_ * (count_ > 24 ? 1.4f : count_ > 12 ? 2.2f : 4.0f) + 1e-30f, enough);
    }
    const float cutoff = count_ >= wanted ? keep_nearest() : point.w;
    std::uint32_t* list = query_.lists.data() + list_size * std::size_t(self_);
    std::uint32_t others[wanted + 1];
    int size = 0;
    for (int k = 0; k < count_; ++k) {
      others[size] = indices_[k];
      size += indices_[k] != self_ ? 1 : 0;
    }
    for (int k = 0; k < list_size; ++k) list[k] = k < size ? others[k] : neighbors::none;
    return cutoff;
  }

 private:
  static constexpr int capacity = 96;

  Floats squared_distances(std::size_t leaf, int first) const {
    const auto along = [&](int axis) {
      return Floats::load_aligned(&query_.leaves[Query::leaf_index(leaf, axis) + first]) - place_[axis];
    };
    const Vec3<Floats> offset{along(0), along(1), along(2)};
    return dot(offset, offset);
  }

  /// Three leaves hold more than are wanted, so none of the nearest is farther than all of theirs.
  float reach_of_leaves_around(std::size_t leaf) const {
    const std::size_t leaves = query_.order.size() / fan_out;
    if (leaves < 3) return beyond;
    const std::size_t first = min(max(leaf, std::size_t(1)) - 1, leaves - 3);
    Floats reach(0.0f);
    for (int k = 0; k < 3 * fan_out; k += width)
      reach = max(reach, squared_distances(first + k / fan_out, k % fan_out));
    return min(neighbors::box_slack * largest_lane(reach), beyond);
  }

  unsigned children_within_bound(int level, std::size_t node) const {
    const float* bounds = &query_.nodes[query_.node_index(level, node, 0)];
    unsigned children = 0;
    PLIANT_UNROLL
    for (int first = 0; first < fan_out; first += width) {
      const auto along = [&](int axis) {
        const Floats low = Floats::load_aligned(bounds + axis * fan_out + first),
                     high = Floats::load_aligned(bounds + (3 + axis) * fan_out + first);
        return max(max(low - place_[axis], place_[axis] - high), Floats(0.0f));
      };
      const Vec3<Floats> gap{along(0), along(1), along(2)};
      children |= lanes_up_to(dot(gap, gap), Floats(neighbors::box_slack * bound_)) << first;
    }
    return children;
  }

  void walk() {
    const int top = int(query_.level_starts.size()) - 1;
    unsigned pending[8];
    std::size_t node = 0;
    int level = top;
    for (unsigned children = children_within_bound(level, node);;) {
      for (; level == 0 && children != 0; children &= children - 1)
        collect(node * fan_out + __builtin_ctz(children));
      if (children != 0) {
        pending[level] = children & (children - 1);
        node = node * fan_out + __builtin_ctz(children);
        children = children_within_bound(--level, node);
      } else if (level < top) {
        node /= fan_out;
        children = pending[++level];
      } else {
        return;
      }
    }
  }

  void collect(std::size_t leaf) {
    int count = count_;
    PLIANT_UNROLL
    for (int first = 0; first < fan_out; first += width) {
      const Floats distances = squared_distances(leaf, first);
      const unsigned near = lanes_up_to(distances, Floats(bound_));
      store_chosen(distances_ + count, distances, near);
      store_chosen(indices_ + count, load_bits(&query_.order[leaf * fan_out + first]), near);
      count += count_lanes(near);
    }
    count_ = count;
    if (count > capacity) bound_ = keep_nearest();
  }

  /// The distance of the last one wanted is the least that has as many at or below it.
  float find_cutoff() {
    Floats(beyond).store_unaligned(distances_ + count_);
    Floats least(beyond);
    for (int first = 0; first < count_; first += width) {
      const Floats own = Floats::load_aligned(distances_ + first);
      Floats even(0.0f), odd(0.0f);
      for (int k = 0; k < count_; k += 2) {
        even = select(Floats(distances_[k]) <= own, even + Floats(1.0f), even);
        odd = select(Floats(distances_[k + 1]) <= own, odd + Floats(1.0f), odd);
      }
      least = select(even + odd >= Floats(float(wanted)), min(least, own), least);
    }
    return -largest_lane(-least);
  }

  /// Keeps the order in which they were found, and returns the cutoff.
  float keep_nearest() {
    const float cutoff = find_cutoff();
    int kept = 0;
    for (int k = 0; k < count_; ++k) {
      const float distance = distances_[k];
      distances_[kept] = distance;
      indices_[kept] = indices_[k];
      kept += distance <= cutoff ? 1 : 0;
    }
    count_ = kept;
    if (count_ > wanted) break_ties(cutoff);
    return cutoff;
  }

  void break_ties(float cutoff) {
    std::uint32_t tied[capacity + fan_out];
    int ties = 0;
    for (int k = 0; k < count_; ++k) {
      tied[ties] = indices_[k];
      ties += distances_[k] == cutoff && indices_[k] != self_ ? 1 : 0;
    }
    const int room = ties - (count_ - wanted);
    int kept = 0;
    for (int k = 0; k < count_; ++k) {
      int lower = 0;
      if (distances_[k] == cutoff && indices_[k] != self_) {
        for (int other = 0; other < ties; ++other) lower += tied[other] < indices_[k] ? 1 : 0;
        if (lower >= room) continue;
      }
      distances_[kept] = distances_[k];
      indices_[kept++] = indices_[k];
    }
    count_ = kept;
  }

  const Query query_;
  Vec3<Floats> place_;
  std::uint32_t self_ = 0;
  float bound_ = 0;
  int count_ = 0;
  alignas(64) float distances_[capacity + 2 * fan_out];
  alignas(64) std::uint32_t indices_[capacity + 2 * fan_out];
};

}  // namespace

__attribute__((flatten)) void search_points(const Query& query, std::size_t begin, std::size_t end) {
  constexpr float margin = 1.25f;
  Finder finder(query);
  float cutoff = beyond / 2;
  for (std::size_t sorted = begin; sorted < end; ++sorted) {
    const std::size_t index = query.order[sorted];
    if (index >= query.points.size()) continue;
    if (query.points[index].w >= 0) {
      cutoff = finder.find(sorted, margin * cutoff);
      query.cutoffs.store(index, cutoff);
    } else {
      for (int k = 0; k < list_size; ++k) query.lists.store(list_size * index + k, neighbors::none);
      query.cutoffs.store(index, 0);
    }
  }
}

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
