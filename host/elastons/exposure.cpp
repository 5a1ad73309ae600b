#include "elastons/parts.hpp"
#include "elastons/sampling.hpp"

namespace pliant::elastons {
namespace {

/// A point is at the surface if the mean direction of its links is longer than this, or if it has fewer than
/// a lattice gives.
constexpr double lopsided = 0.15;
constexpr std::size_t lattice_links = 6;
/// The mean outer product of the links' directions has a determinant of 1/27 in a solid, and none in a sheet.
constexpr double least_solidity = 0.012;
/// A normal that averaging leaves shorter than this lies between two surfaces.
constexpr double least_agreement = 0.1;
/// A thin point keeps at least this share of its radius from faces.
constexpr double least_standoff = 0.2;

}  // namespace

std::vector<Exposure> find_exposures(const Body& body, const State& state,
                                     const Lists<std::uint32_t>& graph) {
  const std::size_t count = state.rest.size();
  std::vector<Vec3d> outward(count);
  std::vector<char> is_outer(count), is_solid(count);
  for (std::size_t p = 0; p < count; ++p) {
    const auto links = double(graph[p].size());
    Mat3d spread{};
    for (const std::uint32_t q : graph[p]) {
      // As the links lay at time 0, since a lattice that has been sheared is lopsided nowhere.
      const Vec3d first = body.positions[p] - body.positions[q], way = (1 / (length(first) + 1e-300)) * first;
      outward[p] = outward[p] + way;
      spread = spread + (1 / links) * outer(way, way);
    }
    is_outer[p] = char(graph[p].size() < lattice_links || length(outward[p]) > lopsided * links);
    is_solid[p] = char(determinant(spread) > least_solidity);
    if (is_outer[p] == 0 || is_solid[p] == 0) outward[p] = {};
  }
  // The steps of a slanted surface are evened out.
  for (int pass = 0; pass < 2; ++pass) {
    const std::vector<Vec3d> before = outward;
    for (std::size_t p = 0; p < count; ++p) {
      for (const std::uint32_t q : graph[p]) outward[p] = outward[p] + before[q];
      outward[p] = (1 / double(graph[p].size() + 1)) * outward[p];
    }
  }

  std::vector<Exposure> all(count);
  for (std::size_t p = 0; p < count; ++p) {
    // The second layer stops what slips between the balls of the first.
    if (is_outer[p] == 0 && std::ranges::none_of(graph[p], [&](std::uint32_t q) { return is_outer[q] != 0; }))
      continue;
    if (is_solid[p] != 0 && length(outward[p]) > least_agreement)
      all[p].outward = cast<float>(state.turns[p] * normalized(outward[p]));
    all[p].standoff = float(clamp(
        smallest(extents_of(state.spreads[p])) / body.matter->resolution.point_spacing, least_standoff, 1.0));
  }
  return all;
}

}  // namespace pliant::elastons
