#pragma once

// Boxes around the targets, in Morton order, with a box around every four and so on up to one. Unlike a table
// of cells it suits faces of any size, and it needs no search to be built.

#include "solvers/contact/approach.hpp"
#include "solvers/neighbors/query.hpp"

namespace pliant::contact {

inline constexpr std::uint32_t several_bodies = 0xffffffffU, no_body = 0xfffffffeU;

struct alignas(16) Box {
  Vec3f low;
  std::uint32_t kinds;  ///< a `kind_bit` for all that is in it
  Vec3f high;
  std::uint32_t body;
};

/// Each party's particles have a bit of their own, as far as there are bits.
PLIANT_INLINE std::uint32_t kind_bit(Kind kind, std::uint32_t party = 0) {
  return 1U << min(std::uint32_t(kind) + (kind == Kind::particle ? party : 0), 31U);
}

PLIANT_INLINE Box empty_box() {
  return {splat(float(unlimited)), 0, splat(-float(unlimited)), several_bodies};
}

/// Around a triangle and this much more, which includes what a float rounds away.
PLIANT_INLINE Box box_around(const Vec3f& a, const Vec3f& e, const Vec3f& f, float margin) {
  const Vec3f more = splat(1.001f * margin + rounding_of(abs(a) + abs(e) + abs(f))), zero{0, 0, 0};
  return {a + min(min(e, f), zero) - more, 0, a + max(max(e, f), zero) + more, 0};
}

template <class Executor>
struct TreeView {
  static constexpr int most_levels = 16;

  SpanOf<Executor, Box> boxes;
  SpanOf<Executor, std::uint32_t> targets;  ///< of the boxes of level 0
  std::uint32_t starts[most_levels + 1];
  int top;

  /// Without branches, as it is true about half of the time.
  static PLIANT_INLINE std::uint64_t meets(const Box& box, const Box& query) {
    return std::uint64_t(smallest(min(box.high - query.low, query.high - box.low)) >= 0) &
           std::uint64_t((box.kinds & query.kinds) != 0) & std::uint64_t(box.body != query.body);
  }

  /// Calls visit(target) for those that overlap the query, have one of its kinds and are not of its body.
  template <class Visit>
  PLIANT_INLINE void search(const Box& query, const Visit& visit) const {
    if (meets(boxes[starts[top]], query) == 0) return;
    // Four bits for each level: the boxes that overlap and have not been entered.
    std::uint64_t waiting = std::uint64_t(1) << 4 * top;
    std::uint32_t first = 0;
    for (int level = top; waiting != 0;) {
      for (; (waiting >> 4 * level & 15) == 0; first = first / 16 * 4) level += 1;
      const std::uint64_t bits = waiting >> 4 * level;
      const std::uint32_t child = (bits & 1) != 0 ? 0 : (bits & 2) != 0 ? 1 : (bits & 4) != 0 ? 2 : 3;
      waiting &= waiting - 1;
      if (level == 0) {
        visit(targets[first + child]);
        continue;
      }
      level -= 1;
      first = 4 * (first + child);
      std::uint64_t found = 0;
      PLIANT_UNROLL
      for (std::uint32_t k = 0; k < 4; ++k) found |= meets(boxes[starts[level] + first + k], query) << k;
      waiting |= found << 4 * level;
    }
  }
};

template <class Executor>
class BoxTree {
 public:
  /// Over the first `count` targets, of which there is at least one.
  TreeView<Executor> build(Executor& executor, const Layout<Executor>& layout, std::size_t count) {
    const Vec3d origin = layout.origin;
    for (auto* buffer : {&keys_, &spare_keys_}) buffer->reset(count);
    for (auto* buffer : {&values_, &spare_values_}) buffer->reset(count);
    SortSpans<Executor> pairs{keys_.span(), spare_keys_.span(), values_.span(), spare_values_.span()};
    const auto keys = pairs.keys;
    const auto values = pairs.values;
    executor.for_each(count, [=] PLIANT_LAMBDA(std::size_t i) {
      const Feature feature = layout.target(i);
      const Vec3d middle =
          0.5 * (layout.points[feature.points[0]].position + layout.points[feature.points[2]].position);
      // Places wrap around, which costs a scene wider than that only some speed.
      const auto bits = [&](int axis) {
        const double halves = clamp(2 * (middle[axis] - origin[axis]) / layout.cell_size, -1e15, 1e15);
        return neighbors::spread_bits(std::uint64_t(std::int64_t(std::floor(halves))) % (1 << axis_bits));
      };
      const std::uint64_t group = feature.kind == Kind::particle ? 2 : i < layout.thin_edges ? 1 : 0;
      keys.store(i, group << 3 * axis_bits | bits(0) << 2 | bits(1) << 1 | bits(2));
      values.store(i, std::uint32_t(i));
    });
    executor.sort_by_key(pairs, 3 * axis_bits + 2);

    TreeView<Executor> tree{{}, pairs.values, {0, in_fours(count)}, 0};
    for (std::size_t size = count; size > 1;) {
      size = (size + 3) / 4;
      tree.top += 1;
      tree.starts[tree.top + 1] = tree.starts[tree.top] + in_fours(size);
    }
    boxes_.reset(tree.starts[tree.top + 1]);
    tree.boxes = boxes_.span();
    executor.for_each(tree.starts[1], [=] PLIANT_LAMBDA(std::size_t i) {
      if (i >= count) return tree.boxes.store(i, empty_box());
      const Feature feature = layout.target(tree.targets[i]);
      const Point& first = layout.points[feature.points[0]];
      Box box = empty_box();
      if (layout.are_present(feature.points)) {
        box = box_around(cast<float>(first.position - origin),
                         layout.offset(feature.points[0], feature.points[1]),
                         layout.offset(feature.points[0], feature.points[2]), first.radius);
        box.kinds = kind_bit(feature.kind, layout.bodies[first.body].party);
        box.body = first.body;
      }
      tree.boxes.store(i, box);
    });
    for (int level = 1; level <= tree.top; ++level) {
      executor.for_each(tree.starts[level + 1] - tree.starts[level], [=] PLIANT_LAMBDA(std::size_t i) {
        const std::size_t first = tree.starts[level - 1] + 4 * i;
        if (first >= tree.starts[level]) return tree.boxes.store(tree.starts[level] + i, empty_box());
        Box all = tree.boxes[first];
        for (std::size_t k = first + 1; k < first + 4; ++k) {
          const Box& box = tree.boxes[k];
          all = {min(all.low, box.low), all.kinds | box.kinds, max(all.high, box.high),
                 all.body == box.body ? all.body : several_bodies};
        }
        tree.boxes.store(tree.starts[level] + i, all);
      });
    }
    return tree;
  }

  static constexpr int axis_bits = 14;

 private:
  static std::uint32_t in_fours(std::size_t count) { return std::uint32_t((count + 3) / 4 * 4); }

  BufferOf<Executor, std::uint64_t> keys_, spare_keys_;
  BufferOf<Executor, std::uint32_t> values_, spare_values_;
  BufferOf<Executor, Box> boxes_;
};

}  // namespace pliant::contact
