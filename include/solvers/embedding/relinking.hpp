#pragma once

// Renews the links from the nearest neighbours in embedded space (Ward 2012, section 3.7). Two particles are
// linked if either is among the other's nearest. A row keeps the links that still have weight, then gains
// those that it found, and then those that found it.

#include "solvers/embedding/link_weights.hpp"
#include "solvers/neighbors/pairs.hpp"

namespace pliant::embedding {

/// Owns what LinkView shows.
template <class Executor>
struct Links {
  BufferOf<Executor, std::uint32_t> starts, other;
  BufferOf<Executor, float> weight, target;

  LinkView<Executor> view() const { return {starts.span(), other.span(), weight.span(), target.span()}; }
};

/// The entries of a row's list that name a particle with which it has no link that `counts`.
template <class Executor, class Counts>
PLIANT_INLINE std::uint32_t unlinked_entries(const LinkView<Executor>& links,
                                             const SpanOf<Executor, std::uint32_t>& lists, std::size_t row,
                                             const Counts& counts) {
  return neighbors::unlisted_entries(lists, row, [&](const auto& strike) {
    links.for_each(row, [&](std::size_t at) { strike(counts(at) ? links.other[at] : neighbors::none); });
  });
}

/// Bodies are searched side by side, so far apart that none meets another.
template <class Executor>
void offer_embedded_points(Executor& executor, const View<Executor>& view, SpanOf<Executor, Vec4f> points,
                           SpanOf<Executor, std::uint64_t> peaks) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const float radius = view.columns.number(OneLane{row}, column::squared_radius);
    points.store(row, {cast<float>(view.embedded[row]), view.rest[row].w > 0 ? radius : -1});
  });
  if (view.bodies.size() == 1) return;
  neighbors::measure_bounds(executor, points, peaks);
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const float width = max(from_peak_bits(peaks[0]) + from_peak_bits(peaks[3]), 0.0f) + 128;
    Vec4f point = points[row];
    point.xyz.x += float(view.body_index(row)) * width;
    points.store(row, point);
  });
}

/// Marks in `found` the links that each row finds, and in `unseen` those of them that their other end neither
/// finds nor has.
template <class Executor>
void choose_new_links(Executor& executor, const LinkView<Executor>& links,
                      const neighbors::Query<Executor>& near, SpanOf<Executor, std::uint32_t> found,
                      SpanOf<Executor, std::uint32_t> unseen) {
  executor.for_each(found.size(), [=] PLIANT_LAMBDA(std::size_t row) {
    std::uint32_t mask =
        unlinked_entries(links, near.lists, row, [&](std::size_t at) { return links.weight[at] > 0; });
    // Those at the cutoff would have no weight.
    neighbors::for_each_chosen(near.lists, row, mask, [&](int entry, std::uint32_t other) {
      const Vec3f offset = near.points[other].xyz - near.points[row].xyz;
      if (dot(offset, offset) >= 0.99999f * near.cutoffs[row]) mask &= ~(1U << entry);
    });
    found.store(row, mask);
  });
  executor.for_each(found.size(), [=] PLIANT_LAMBDA(std::size_t row) {
    std::uint32_t mask = 0;
    neighbors::for_each_chosen(near.lists, row, found[row], [&](int entry, std::uint32_t other) {
      if (neighbors::is_mutual(near.lists, found, row, other)) return;
      bool has = false;
      links.for_each(other,
                     [&](std::size_t at) { has = has || (links.other[at] == row && links.weight[at] > 0); });
      mask |= has ? 0 : 1U << entry;
    });
    unseen.store(row, mask);
  });
}

/// Where a row's new links come from.
template <class Executor>
struct LinkSources {
  LinkView<Executor> old;
  SpanOf<Executor, std::uint32_t> lists, found;
  SortSpans<Executor> finders;  ///< sorted by the row that they found

  template <class Visit>
  PLIANT_INLINE void for_each(std::size_t row, const Visit& visit) const {
    old.for_each(row, [&](std::size_t at) {
      if (old.weight[at] > 0) visit(old.other[at], old.weight[at]);
    });
    neighbors::for_each_chosen(lists, row, found[row],
                               [&](int /*entry*/, std::uint32_t other) { visit(other, 0.0f); });
    std::size_t k = count_leading(finders.keys.size(), [&](std::size_t i) { return finders.keys[i] < row; });
    for (; k < finders.keys.size() && finders.keys[k] == row; ++k) visit(finders.values[k], 0.0f);
  }
};

/// `lengths` is scratch for a number a row. Waits for the device.
template <class Executor>
void build_links(Executor& executor, const LinkSources<Executor>& sources,
                 SpanOf<Executor, std::uint32_t> lengths, Links<Executor>& links) {
  executor.for_each(lengths.size(), [=] PLIANT_LAMBDA(std::size_t row) {
    std::uint32_t length = 0;
    sources.for_each(row, [&](std::uint32_t /*other*/, float /*weight*/) { ++length; });
    lengths.store(row, length);
  });
  links.starts.reset(lengths.size() / slice_rows + 1);
  const auto starts = links.starts.span();
  executor.for_each(starts.size(), [=] PLIANT_LAMBDA(std::size_t end) {
    std::uint32_t longest = 0;
    for (std::size_t k = 0; k < slice_rows && end > 0; ++k)
      longest = max(longest, lengths[(end - 1) * slice_rows + k]);
    starts.store(end, longest);
  });
  executor.inclusive_scan(starts);
  const std::size_t entries =
      slice_rows * download_one<Executor, std::uint32_t>(executor, starts, starts.size() - 1);
  links.other.reset(entries);
  links.weight.reset(entries);
  links.target.reset(entries);

  const LinkView<Executor> fresh = links.view();
  executor.for_each(lengths.size(), [=] PLIANT_LAMBDA(std::size_t row) {
    std::size_t at = fresh.first(row);
    const auto add = [&](std::uint32_t other, float weight) {
      fresh.other.store(at, other);
      fresh.weight.store(at, weight);
      fresh.target.store(at, other == row ? -1.0f : 0.0f);
      at += slice_rows;
    };
    sources.for_each(row, add);
    while (at < fresh.starts[row / slice_rows + 1] * slice_rows) add(std::uint32_t(row), 0);
  });
}

struct KeyByOther {
  PLIANT_INLINE std::uint64_t operator()(std::uint32_t /*row*/, std::uint32_t other) const { return other; }
};

/// Makes the next links from the view's own and from a search of embedded space.
template <class Executor>
void relink(Executor& executor, View<Executor> view, const neighbors::Query<Executor>& near,
            neighbors::SearchSpace<Executor>& space, Links<Executor>& next) {
  choose_new_links(executor, view.links, near, space.masks.span(), space.chosen.span());
  SortSpans<Executor> finders = neighbors::list_chosen(executor, near.lists, space.chosen.span(),
                                                       space.ends.span(), space.pairs, KeyByOther{});
  executor.sort_by_key(finders, int(std::bit_width(view.rows())));
  build_links(executor, LinkSources<Executor>{view.links, near.lists, space.masks.span(), finders},
              space.ends.span(), next);

  // The points have served, and their memory takes the kernels.
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const float radius = near.points[row].w;
    near.points.store(row, radius > 0 ? make_kernel(radius, near.cutoffs[row]) : make_kernel(1, 0));
  });
  view.links = next.view();
  executor.for_lanes(view.rows(), AimLinks<Executor>{view, near.points});
}

}  // namespace pliant::embedding
