#include "solvers/elastons/topology.hpp"

#include <numeric>

#include "elastons/basis.hpp"
#include "elastons/clusters.hpp"
#include "elastons/parts.hpp"
#include "elastons/sampling.hpp"

namespace pliant::elastons {
namespace {

/// A copy of a sample needs the centre of some point within this share of its radius, or it would weigh too
/// little for a float.
constexpr double firm_reach = 0.97;

std::uint32_t number_pieces(const State& state, const Lists<std::uint32_t>& graph,
                            std::vector<Elaston>& elastons) {
  std::vector<char> seen(state.rest.size());
  std::uint32_t count = 0;
  for (std::uint32_t first = 0; first < seen.size(); ++first) {
    const auto piece = flood(graph, first, [&](std::uint32_t p) {
      return state.elastons[p] != none && std::exchange(seen[p], 1) == 0;
    });
    for (const std::uint32_t p : piece) elastons[state.elastons[p]].piece = count;
    count += piece.empty() ? 0 : 1;
  }
  return count;
}

/// The box with a point's spread whose faces look at its neighbours, as far as they allow.
Mat3d cell_of(const State& state, std::size_t p, std::span<const std::uint32_t> neighbours) {
  const Mat3d cell = cholesky(3.0 * state.spreads[p]), to_cube = inverse_axes(cell);
  Mat3d turn = identity<double>();
  bool has_first = false;
  for (const std::uint32_t q : neighbours) {
    const Vec3d link = to_cube * (state.rest[q] - state.rest[p]);
    const Vec3d aside = has_first ? link - dot(link, turn.y) * turn.y : link;
    if (!(length(aside) > 0.6 * length(link))) continue;
    if (std::exchange(has_first, true))
      return cell * Mat3d{normalized(aside), turn.y, cross(normalized(aside), turn.y)};
    turn = frame_around(normalized(link));
  }
  return cell * turn;
}

struct Copy {
  std::uint32_t sample;
  std::vector<std::uint32_t> elastons;
};

/// The meshless virtual node algorithm. A grip's edge parts the copies as a cut does, so that the field may
/// have a kink there.
class Copier {
 public:
  Copier(const State& state, const Topology& topology, const Lists<std::uint32_t>& graph)
      : state_(state),
        topology_(topology),
        graph_(graph),
        seen_by_(state.rest.size(), none),
        waits_for_(seen_by_) {}

  /// A support spreads through the material as it was sampled, and so leaps no gap but a later cut.
  void add(std::uint32_t sample, const Lists<std::uint32_t>& uncut) {
    const double radius = firm_reach * state_.radii[sample];
    const auto arm = [&](std::uint32_t p) { return state_.rest[p] - state_.centers[sample]; };
    const std::vector<std::uint32_t> reached = flood(uncut, state_.seeds[sample], [&](std::uint32_t p) {
      return std::exchange(seen_by_[p], sample) != sample &&
             length(arm(p)) - reach_along(state_.spreads[p], arm(p)) < radius;
    });
    for (const std::uint32_t p : reached) waits_for_[p] = state_.elastons[p] == none ? none : sample;
    for (const std::uint32_t p : reached) {
      if (waits_for_[p] == sample && length(arm(p)) < radius)
        copies.push_back({sample, joined_to(p, sample)});
    }
  }

  std::vector<Copy> copies;

 private:
  /// The elastons that hang together with a point's by links within the support.
  std::vector<std::uint32_t> joined_to(std::uint32_t first, std::uint32_t sample) {
    std::vector<std::uint32_t> found, points;
    const auto take = [&](std::uint32_t elaston) {
      found.push_back(elaston);
      for (const std::uint32_t p : topology_.members[elaston]) {
        if (std::exchange(waits_for_[p], none) == sample) points.push_back(p);
      }
    };
    take(state_.elastons[first]);
    while (!points.empty()) {
      const std::span<const std::uint32_t> others = graph_[points.back()];
      points.pop_back();
      for (const std::uint32_t q : others) {
        if (waits_for_[q] == sample && state_.holders[q] == state_.holders[first]) take(state_.elastons[q]);
      }
    }
    return found;
  }

  const State& state_;
  const Topology& topology_;
  const Lists<std::uint32_t>& graph_;
  std::vector<std::uint32_t> seen_by_, waits_for_;
};

}  // namespace

Topology::Topology(const Body& body, const State& state)
    : terms(terms_of(body.matter->resolution)), members(members_of(state.elastons)) {
  for (std::size_t e = 0; e + 1 < members.starts.size(); ++e)
    elastons.push_back(measure_points(body, state, members[e]));
  const Lists<std::uint32_t> graph = connectivity(body, state);
  piece_starts.resize(number_pieces(state, graph, elastons) + 1);

  const Lists<std::uint32_t> uncut =
      graph_of(body, [&](std::size_t k) { return state.links[k] != fate::gone; });
  for (std::size_t p = 0; p < state.rest.size(); ++p) cells.push_back(cell_of(state, p, uncut[p]));
  Copier copier(state, *this, graph);
  for (std::uint32_t sample = 0; sample < state.seeds.size(); ++sample) copier.add(sample, uncut);
  std::vector<Copy>& copies = copier.copies;
  std::ranges::stable_sort(copies, {}, [this](const Copy& copy) { return elastons[copy.elastons[0]].piece; });
  std::vector<std::pair<std::uint32_t, std::uint32_t>> uses;
  for (const Copy& copy : copies) {
    const Elaston& first = elastons[copy.elastons[0]];
    for (const std::uint32_t e : copy.elastons) uses.emplace_back(e, std::uint32_t(nodes.size()));
    nodes.push_back({copy.sample, first.piece, first.holder});
    piece_starts[first.piece + 1] += 1;
  }
  std::partial_sum(piece_starts.begin(), piece_starts.end(), piece_starts.begin());
  supports = {elastons.size(), uses};

  orthonormalize(body, state, *this);
  ties = find_ties(body, state, *this);
  exposures = find_exposures(body, state, graph);
}

}  // namespace pliant::elastons
