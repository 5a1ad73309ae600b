#pragma once

// For each source, the targets that it could touch before the next listing. Each list
// holds every target that counts, and a probe's is in rising order, so results do not depend on when it was
// made.

#include "pliant/error.hpp"
#include "solvers/contact/box_tree.hpp"

namespace pliant::contact {

/// Pads the end of a list.
inline constexpr std::uint32_t no_target = 0xffffffffU;

/// Puts a value at `end`, or before it if that keeps the values from `begin` on in rising order.
template <class Span>
PLIANT_INLINE void insert_in_order(const Span& values, std::size_t begin, std::size_t end,
                                   std::uint32_t value) {
  for (; end > begin && values[end - 1] > value; --end) values.store(end, values[end - 1]);
  values.store(end, value);
}

template <class Executor>
struct CandidateView {
  SpanOf<Executor, std::uint32_t> sources;  ///< those that have any
  SpanOf<Executor, std::uint32_t> ends;     ///< of every source's list
  SpanOf<Executor, std::uint32_t> targets;

  PLIANT_INLINE std::uint32_t begin(std::uint32_t source) const { return source > 0 ? ends[source - 1] : 0; }
};

/// How much farther than they can touch candidates are listed, in cells. It changes no result, only the
/// balance between listing often and sifting long lists.
class Skin {
 public:
  double cells() const { return cells_; }

  /// Learns how many candidates were sifted for each source in the life of a list. Making one costs about
  /// 200.
  void adapt(double sifted) {
    if (sifted > 100) {
      cells_ = max(cells_ / 1.3, 0.1);
    } else if (sifted < 50) {
      cells_ = min(cells_ * 1.3, 1.2);
    }
  }

 private:
  double cells_ = 0.15;
};

/// Finds the candidates of one source.
template <class Executor>
struct Lister {
  Layout<Executor> layout;
  TreeView<Executor> tree;
  float reach, skin;

  template <class Visit>
  PLIANT_INLINE void search(std::size_t source, const Visit& visit) const {
    layout.is_edge(source) ? search_from_edge(source, visit) : search_from_probe(source, visit);
  }

  template <class Visit>
  PLIANT_INLINE void search_from_probe(std::size_t source, const Visit& visit) const {
    if (!layout.are_present(layout.probe(source).points)) return;
    const Prober<Executor> own(layout, source);
    const bool is_particle = source >= layout.probes.size();
    Box query = box_around(cast<float>(own.point.position - layout.origin), {0, 0, 0}, {0, 0, 0},
                           look_distance(Kind::solid_face, own.point.radius, reach, layout.cell_size) + skin);
    const std::uint32_t others =
        ~(kind_bit(Kind::particle) - 1) & ~(kind_bit(Kind::particle, own.traits.party) & 0x7fffffffU);
    query.kinds = kind_bit(Kind::solid_face) | kind_bit(Kind::sheet_face) |
                  (is_particle || own.is_grain() ? kind_bit(Kind::strand) | others : 0) |
                  (own.is_grain() ? kind_bit(Kind::particle, own.traits.party) : 0);
    query.body = own.traits.solver == SolverKind::rigid || layout.tangled[own.point.body] != 0
                     ? own.point.body
                     : no_body;
    tree.search(query, [&](std::uint32_t index) {
      if (!own.may_see(index, reach, skin)) return;
      const Feature target = layout.target(index);
      const std::uint32_t body = layout.points[target.points[0]].body;
      if (is_particle ? layout.bodies[body].party == own.traits.party
                      : body == own.point.body && own.is_neighbour(target))
        return;
      const Approach found = own.approach(target);
      if (found.distance < look_distance(target.kind, found.radii, reach, layout.cell_size) + skin)
        visit(index);
    });
  }

  template <class Visit>
  PLIANT_INLINE void search_from_edge(std::size_t source, const Visit& visit) const {
    const EdgeProber<Executor> own(layout, source);
    if (!layout.are_present(own.edge.points)) return;
    Box query = box_around(cast<float>(own.point.position - layout.origin), own.along, own.along,
                           own.point.radius + reach + skin);
    query.kinds = kind_bit(Kind::sheet_edge) | kind_bit(Kind::solid_edge) |
                  (own.edge.kind == Kind::strand && layout.hair_impulses ? kind_bit(Kind::strand) : 0);
    query.body = no_body;
    const std::size_t own_index = source - layout.probes.size();
    const EdgeSieve sieve(layout.hulls[own_index], reach + skin);
    tree.search(query, [&](std::uint32_t index) {
      // Strands come before the edges of sheets, and those before the rest.
      if (index <= own_index || !sieve.passes(layout.hulls[index])) return;
      const Feature& target = layout.features[index];
      if (layout.points[target.points[0]].body != own.point.body || !own.is_neighbour(target)) visit(index);
    });
  }
};

template <class Executor>
class Candidates {
 public:
  /// Waits for the device.
  void find(Executor& executor, const Layout<Executor>& layout, std::size_t target_count, float reach,
            float skin) {
    const std::size_t count = target_count > 0 ? layout.source_count() : 0;
    ends_.reset(count);
    sources_.reset(count);
    listed_ = 0;
    if (count == 0) return;
    const Lister<Executor> lister{layout, tree_.build(executor, layout, target_count), reach, skin};

    // Each search leaves its first finds in a slot, so that only a source with more must search twice.
    const std::size_t slot = count > most_slot_entries / slot_size ? most_slot_entries / count : slot_size;
    slots_.reset(slot * count);
    const auto ends = ends_.span(), slots = slots_.span();
    executor.for_each(count, [=] PLIANT_LAMBDA(std::size_t source) {
      std::uint32_t found = 0;
      lister.search(source, [&](std::uint32_t target) {
        if (found < slot) slots.store(slot * source + found, target);
        found += 1;
      });
      ends.store(source, found);
    });
    listed_ = executor.compact(ends, sources_.span());
    if (executor.reduce(ends, 0U, Maximum{}) * double(listed_) > 4e9 && total_is_too_great(executor)) {
      throw RunError(
          "more than 4e9 pairs of things are about to touch; lower `cell_size`, or use fewer strands");
    }
    executor.inclusive_scan(ends);
    targets_.reset(download_one<Executor, std::uint32_t>(executor, ends, count - 1));

    const CandidateView<Executor> lists = view();
    executor.for_each(listed_, [=] PLIANT_LAMBDA(std::size_t k) {
      const std::uint32_t source = lists.sources[k], begin = lists.begin(source),
                          size = lists.ends[source] - begin;
      std::uint32_t filled = 0;
      const bool is_sorted = !lister.layout.is_edge(source);
      const auto insert = [&](std::uint32_t target) {
        const std::uint32_t at = begin + filled;
        if (filled++ < size) insert_in_order(lists.targets, is_sorted ? begin : at, at, target);
      };
      if (size > slot) lister.search(source, insert);
      for (std::uint32_t i = 0; size <= slot && i < size; ++i) insert(slots[slot * source + i]);
      // Another copy of the search may round otherwise at the rim, where nothing counts.
      for (std::uint32_t i = filled; i < size; ++i) lists.targets.store(begin + i, std::uint32_t{no_target});
    });
  }

  CandidateView<Executor> view() const {
    return {sources_.span().subspan(0, listed_), ends_.span(), targets_.span()};
  }

 private:
  static constexpr std::size_t slot_size = 96, most_slot_entries = 1 << 24;

  bool total_is_too_great(Executor& executor) const {
    double total = 0;
    for (const std::uint32_t size : download_all<Executor, std::uint32_t>(executor, ends_.span()))
      total += size;
    return total > 4e9;
  }

  BoxTree<Executor> tree_;
  BufferOf<Executor, std::uint32_t> sources_, ends_, targets_, slots_;
  std::size_t listed_ = 0;
};

}  // namespace pliant::contact
