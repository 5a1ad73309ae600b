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

/// Two are joined if any of their points are linked.
Lists<std::uint32_t> elaston_graph(const State& state, const Topology& topology,
                                   const Lists<std::uint32_t>& graph) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> joins;
  std::vector<std::uint32_t> last_seen(topology.elastons.size(), none);
  for (std::uint32_t e = 0; e < last_seen.size(); ++e) {
    for (const std::uint32_t p : topology.members[e]) {
      for (const std::uint32_t q : graph[p]) {
        if (const std::uint32_t other = state.elastons[q]; std::exchange(last_seen[other], e) != e)
          joins.emplace_back(e, other);
      }
    }
  }
  return {last_seen.size(), joins};
}

std::uint32_t number_pieces(const Lists<std::uint32_t>& joins, std::vector<Elaston>& elastons) {
  std::vector<char> seen(elastons.size());
  std::uint32_t count = 0;
  for (std::uint32_t first = 0; first < elastons.size(); ++first) {
    const auto piece = flood(joins, first, [&](std::uint32_t e) { return std::exchange(seen[e], 1) == 0; });
    for (const std::uint32_t e : piece) elastons[e].piece = count;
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
/// have a kink there. A support spreads through the material as it was sampled, and so leaps no gap but a
/// later cut.
std::vector<Copy> copy_samples(const State& state, const std::vector<Elaston>& elastons,
                               const Lists<std::uint32_t>& uncut, const Lists<std::uint32_t>& joins) {
  std::vector<std::uint32_t> seen_by(state.rest.size(), none), waits_for(elastons.size(), none),
      firmly_in = waits_for;
  std::vector<Copy> copies;
  for (std::uint32_t s = 0; s < state.seeds.size(); ++s) {
    std::vector<std::uint32_t> reached = flood(uncut, state.seeds[s], [&](std::uint32_t p) {
      if (std::exchange(seen_by[p], s) == s) return false;
      const Vec3d arm = state.rest[p] - state.centers[s];
      const bool is_firm = length(arm) < firm_reach * state.radii[s];
      if (is_firm && state.elastons[p] != none) firmly_in[state.elastons[p]] = s;
      return is_firm || length(arm) - reach_along(state.spreads[p], arm) < firm_reach * state.radii[s];
    });
    for (std::uint32_t& item : reached) item = state.elastons[item];
    std::erase(reached, none);
    for (const std::uint32_t e : reached) waits_for[e] = s;
    for (const std::uint32_t first : reached) {
      if (waits_for[first] != s || firmly_in[first] != s) continue;
      copies.push_back({s, flood(joins, first, [&](std::uint32_t e) {
                          return elastons[e].holder == elastons[first].holder &&
                                 std::exchange(waits_for[e], none) == s;
                        })});
    }
  }
  return copies;
}

}  // namespace

Topology::Topology(const Body& body, const State& state)
    : terms(terms_of(body.matter->resolution)), members(members_of(state.elastons)) {
  for (std::size_t e = 0; e + 1 < members.starts.size(); ++e)
    elastons.push_back(measure_points(body, state, members[e]));
  const Lists<std::uint32_t> graph = connectivity(body, state), joins = elaston_graph(state, *this, graph);
  piece_starts.resize(number_pieces(joins, elastons) + 1);

  const Lists<std::uint32_t> uncut =
      graph_of(body, [&](std::size_t k) { return state.links[k] != fate::gone; });
  for (std::size_t p = 0; p < state.rest.size(); ++p) cells.push_back(cell_of(state, p, uncut[p]));
  std::vector<Copy> copies = copy_samples(state, elastons, uncut, joins);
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
