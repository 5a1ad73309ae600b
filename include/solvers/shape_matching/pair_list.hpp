#pragma once

// The pairs of unlinked particles that may touch: those of two bodies, or of one that has folded or broken. A
// particle inside a body is hidden from them until it loses a link.

#include "solvers/neighbors/pairs.hpp"
#include "solvers/shape_matching/pair_layout.hpp"

namespace pliant::shape_matching {

/// Pairs are listed whose bounding balls are within the skin, or will be after they have moved for a time.
struct Lookout {
  float skin;  ///< m
  float time;
};

/// A particle looks as far as its twin would be, so of two the one that looks farther finds the pair.
template <class Executor>
void offer_particles(Executor& executor, const View<Executor>& view, const Lookout& look,
                     SpanOf<Executor, Vec4f> points) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const bool bare =
        view.columns.number(OneLane{row}, column::outer) + view.columns.number(OneLane{row}, column::jagged) >
        0;
    const float reach = bare ? view.reach(row) : 0,
                way = look.time * length(view.part_of(row, part::velocity).xyz);
    points.store(row, {(1 / look.skin) * cast<float>(view.position[row] - view.origin),
                       reach > 0 ? square(2 * min(reach + way, 1e9f * look.skin) / look.skin + 1) : -1});
  });
}

/// Marks each unlinked pair in `found`, at the end that looks farther.
template <class Executor>
void choose_pairs(Executor& executor, const View<Executor>& view, const Lookout& look,
                  const neighbors::Query<Executor>& near, SpanOf<Executor, std::uint32_t> found) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const Vec4f own = near.points[row];
    const Vec3f velocity = view.part_of(row, part::velocity).xyz;
    const float reach = view.reach(row) + look.skin;
    // Which way the tests go cannot be predicted, so they do not branch.
    std::uint32_t mask = 0;
    for (int entry = 0; entry < neighbors::list_size; ++entry) {
      const std::uint32_t other = near.lists[neighbors::list_size * row + entry];
      if (other == neighbors::none) break;
      const float theirs = near.points[other].w;
      mask |= (unsigned(own.w > theirs) | (unsigned(own.w == theirs) & unsigned(row < other))) << entry;
    }
    neighbors::for_each_chosen(near.lists, row, mask, [&](int entry, std::uint32_t other) {
      const Vec3f way = look.skin * (near.points[other].xyz - own.xyz);
      const float most =
          reach + view.reach(other) + look.time * length(view.part_of(other, part::velocity).xyz - velocity);
      mask ^= unsigned(dot(way, way) > most * most) << entry;
    });
    const std::size_t first = view.members.first(row), last = view.members.own(row);
    neighbors::for_each_chosen(near.lists, row, mask, [&](int entry, std::uint32_t other) {
      std::size_t link = last;
      for (std::size_t at = first; at < last; at += slice_rows)
        link = view.members.parts[at] == part::count * other ? at : link;
      mask ^= (unsigned(link != last) & unsigned(view.members.link_at(link) != unlinked)) << entry;
    });
    found.store(row, mask);
  });
}

/// Pairs that were near keep their memory.
template <class Executor>
void carry_pairs(Executor& executor, const PairView<Executor>& old, const PairView<Executor>& next) {
  executor.for_each(old.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    if (old.force[pair].w == 0) return;
    const std::uint64_t key = old.keys[pair];
    const std::size_t run = 4 * std::size_t(old.key.first(key));
    for (std::size_t now = next.runs[run], end = next.runs[run + 1]; now < end; ++now) {
      if (next.keys[now] != key) continue;
      next.force.store(now, old.force[pair]);
      next.couple.store(now, old.couple[pair]);
    }
  });
}

/// Sets up a list with no memory from the sorted keys in `spare`, which it then reuses.
template <class Executor>
void index_pairs(Executor& executor, const PairView<Executor>& pairs, SortSpans<Executor> spare) {
  const auto given = spare.keys;
  const auto values = spare.values;
  executor.for_each(pairs.force.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    const std::uint64_t key = pair < given.size() ? given[pair] : 0;
    pairs.firsts.store(pair, part::count * pairs.key.first(key));
    pairs.seconds.store(pair, part::count * pairs.key.second(key));
    pairs.force.store(pair, {});
    pairs.couple.store(pair, {});
    if (pair >= given.size()) return;
    pairs.keys.store(pair, key);
    given.store(pair, pairs.key.second(key));
    values.store(pair, std::uint32_t(pair));
  });
  executor.sort_by_key(spare, pairs.key.index_bits);
  fill(executor, pairs.runs, 0U);
  executor.for_each(pairs.size(), [pairs, spare] PLIANT_LAMBDA(std::size_t k) {
    const auto mark = [&](std::size_t slot, const auto& row_at) {
      const std::size_t row = row_at(k);
      if (k == 0 || row_at(k - 1) != row) pairs.runs.store(4 * row + slot, std::uint32_t(k));
      if (k + 1 == pairs.size() || row_at(k + 1) != row)
        pairs.runs.store(4 * row + slot + 1, std::uint32_t(k + 1));
    };
    mark(0, [&](std::size_t i) { return std::size_t(pairs.key.first(pairs.keys[i])); });
    mark(2, [&](std::size_t i) { return std::size_t(spare.keys[i]); });
    pairs.by_second.store(k, spare.values[k]);
  });
}

/// Owns what PairView shows.
template <class Executor>
class PairList {
 public:
  PairList(Executor& executor, std::size_t rows)
      : key_{int(std::bit_width(rows))}, space_(executor, rows, 3 * key_.index_bits) {
    runs_.reset(4 * rows);
  }

  PairView<Executor> view() const {
    return {kept_.keys.span(),   firsts_.span(),    seconds_.span(),  kept_.force.span(),
            kept_.couple.span(), {touches_.span()}, impulses_.span(), torques_[0].span(),
            torques_[1].span(),  by_second_.span(), runs_.span(),     key_};
  }

  /// `keys` must be sorted.
  void load(Executor& executor, const std::vector<std::uint64_t>& keys, const std::vector<Vec4f>& force,
            const std::vector<Vec4f>& couple) {
    resize(keys.size());
    const SortSpans<Executor> spare = space_.pairs.reset(keys.size());
    if (!keys.empty()) executor.upload(spare.keys, keys.data());
    index_pairs(executor, view(), spare);
    if (keys.empty()) return;
    executor.upload(view().force.subspan(0, keys.size()), force.data());
    executor.upload(view().couple.subspan(0, keys.size()), couple.data());
  }

  /// Places are rounded to floats from the view's origin. Waits for the device.
  void find(Executor& executor, const View<Executor>& particles, const Lookout& look) {
    offer_particles(executor, particles, look, space_.search.points());
    const neighbors::Query<Executor> near = space_.search.run(executor);
    choose_pairs(executor, particles, look, near, space_.chosen.span());
    SortSpans<Executor> found = neighbors::list_chosen(executor, near.lists, space_.chosen.span(),
                                                       space_.ends.span(), space_.pairs, key_);
    executor.sort_by_key(found, 2 * key_.index_bits);
    const PairView<Executor> old = view();
    std::swap(kept_, old_);
    resize(found.keys.size());
    index_pairs(executor, view(), found);
    carry_pairs(executor, old, view());
  }

 private:
  struct Kept {
    BufferOf<Executor, std::uint64_t> keys;
    BufferOf<Executor, Vec4f> force, couple;
  };

  void resize(std::size_t count) {
    kept_.keys.reset(count);
    by_second_.reset(count);
    const std::size_t padded = whole_slices(count);
    for (auto* buffer : {&kept_.force, &kept_.couple, &impulses_, &torques_[0], &torques_[1]})
      buffer->reset(padded);
    firsts_.reset(padded);
    seconds_.reset(padded);
    touches_.reset(touch::count * padded);
  }

  neighbors::PairKey key_;
  neighbors::SearchSpace<Executor> space_;
  Kept kept_, old_;
  BufferOf<Executor, Vec4f> impulses_, torques_[2];
  BufferOf<Executor, float> touches_;
  BufferOf<Executor, std::uint32_t> firsts_, seconds_, by_second_, runs_;
};

}  // namespace pliant::shape_matching
