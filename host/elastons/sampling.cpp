#include "elastons/sampling.hpp"

#include "elastons/clusters.hpp"

namespace pliant::elastons {
namespace {

/// A lattice is full of equal distances, among which rounding would choose, and differently on each back end.
std::vector<Vec3d> shaken(std::vector<Vec3d> places, double amplitude) {
  std::uint64_t bits = 1;
  for (Vec3d& place : places) {
    for (int axis = 0; axis < 3; ++axis) {
      bits = bits * 6364136223846793005U + 1442695040888963407U;
      place[axis] += amplitude * (double(bits >> 11) * 0x1p-53 - 0.5);
    }
  }
  return places;
}

}  // namespace

Vec3d extents_of(const Mat3d& spread) {
  const double scale = trace(spread);
  const Mat3d a = (1 / scale) * spread;
  const Vec3d values = symmetric_eigen(Sym3<double>{a.x.x, a.y.y, a.z.z, a.y.x, a.z.x, a.z.y}).values;
  const auto side = [scale](double value) { return std::sqrt(12 * scale * max(value, 1e-12)); };
  return {side(values.x), side(values.y), side(values.z)};
}

Mat3d cholesky(const Mat3d& spread) {
  Mat3d left = spread, factor{};
  for (int k = 0; k < 3; ++k) {
    const double pivot = std::sqrt(max(left(k, k), 1e-14 * trace(spread)));
    for (int row = k; row < 3; ++row) factor(row, k) = row == k ? pivot : left(row, k) / pivot;
    left = left - outer(factor.column(k), factor.column(k));
  }
  return factor;
}

Elaston measure_points(const Body& body, const State& state, std::span<const std::uint32_t> points) {
  Elaston result;
  const Vec3d origin = state.rest[points.front()];
  Vec3d moment{};
  for (const std::uint32_t p : points) {
    result.volume += body.volumes[p];
    moment = moment + body.volumes[p] * (state.rest[p] - origin);
  }
  result.center = origin + (1 / result.volume) * moment;
  Mat3d spread{};
  for (const std::uint32_t p : points) {
    const Vec3d arm = state.rest[p] - result.center;
    spread = spread + (body.volumes[p] / result.volume) * (state.spreads[p] + outer(arm, arm));
  }
  result.axes = cholesky(spread);
  result.holder = state.holders[points.front()];
  return result;
}

void sample_anew(const Body& body, State& state) {
  const Resolution& resolution = body.matter->resolution;
  const Lists<std::uint32_t> graph = connectivity(body, state);
  const std::vector<Vec3d> places = shaken(state.rest, resolution.point_spacing / 10);
  std::vector<double> lengths(places.size()), covers(places.size());
  for (std::size_t p = 0; p < places.size(); ++p) {
    if (!counts(state.points[p])) continue;
    lengths[p] = largest(extents_of(state.spreads[p]));
    covers[p] = max(cover_share * resolution.sample_spacing, least_cover_in_points * lengths[p]);
  }
  Clusters samples = cluster_points(places, body.volumes, covers, graph);
  const Lists<std::uint32_t> members = members_of(samples.labels);
  state.seeds = std::move(samples.seeds);
  state.centers.clear();
  state.radii.clear();
  for (std::size_t s = 0; s < state.seeds.size(); ++s) {
    const Elaston cluster = measure_points(body, state, members[s]);
    double reach = 0;
    for (const std::uint32_t p : members[s])
      reach = max(reach, length(state.rest[p] - cluster.center) + lengths[p] / 2);
    const Vec3d sides = extents_of(cluster.axes * transpose(cluster.axes));
    const double span = largest(sides) - support_saving * (sum(sides) - largest(sides));
    state.centers.push_back(cluster.center);
    state.radii.push_back(max(support_per_length * span, support_per_reach * reach));
    // A cluster that is wider than one point gets enough elastons anyway.
    const double width = sum(sides) - largest(sides) - smallest(sides) - resolution.point_spacing;
    const double share = most_elaston_share * (1 + max(width, 0.0) / largest(sides));
    for (const std::uint32_t p : members[s])
      covers[p] = min(cover_share * resolution.elaston_spacing, share * reach);
  }
  state.elastons = cluster_points(places, body.volumes, covers, graph).labels;
  split_elastons(graph, state);
}

void split_elastons(const Lists<std::uint32_t>& graph, State& state) {
  std::vector<std::uint32_t> labels(state.elastons.size(), none);
  std::uint32_t count = 0;
  for (std::uint32_t first = 0; first < labels.size(); ++first) {
    if (labels[first] != none || !counts(state.points[first])) continue;
    flood(graph, first, [&](std::uint32_t p) {
      const bool joins = labels[p] == none && state.elastons[p] == state.elastons[first] &&
                         state.holders[p] == state.holders[first];
      if (joins) labels[p] = count;
      return joins;
    });
    count += 1;
  }
  state.elastons = std::move(labels);
}

}  // namespace pliant::elastons
