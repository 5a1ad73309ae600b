#include "surface/skin_rows.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "geometry/bounds.hpp"
#include "surface/skin_weights.hpp"

namespace pliant::surface {
namespace {

using shape_matching::SkinTerm;

double mean_link_length(const LinkGraph& graph, std::span<const Vec3d> centers) {
  double total = 0, count = 0;
  for (std::uint32_t fragment = 0; fragment < centers.size(); ++fragment) {
    for (const LinkGraph::Neighbor& neighbor : graph.ring(fragment)) {
      total += length(centers[neighbor.fragment] - centers[fragment]);
      ++count;
    }
  }
  return total / max(count, 1.0);
}

/// Orders points so that each slice's lie close together, and so follow few particles between them.
void gather_into_slices(std::span<SkinRows::Point*> points) {
  if (points.size() <= slice_rows) return;
  Bounds box = empty_bounds();
  for (const SkinRows::Point* point : points) box = merged(box, point->rest);
  const int axis = longest_axis(box);
  std::ranges::sort(points, {},
                    [axis](SkinRows::Point* point) { return std::pair(point->rest[axis], point); });
  const std::size_t half = whole_slices(points.size() / 2);
  gather_into_slices(points.first(half));
  gather_into_slices(points.subspan(half));
}

}  // namespace

SkinRows::SkinRows(std::span<Point> points, const LinkGraph& graph, std::span<const Vec3d> centers)
    : first_slice_{0} {
  Lists<Point*> of_fragment(centers.size(), [&](const auto& add) {
    for (Point& point : points) add(point.fragment, &point);
  });
  const double spacing = mean_link_length(graph, centers);
  for (std::uint32_t fragment = 0; fragment < centers.size(); ++fragment) {
    // Hidden points come last, so that their slices cost nothing until a crack reaches them.
    const std::span<Point*> own = of_fragment[fragment];
    const auto hidden =
        std::stable_partition(own.begin(), own.end(), [](const Point* point) { return point->is_shown; });
    const std::size_t shown = min(whole_slices(hidden - own.begin()), own.size());
    gather_into_slices(own.first(shown));
    gather_into_slices(own.subspan(shown));
    const SkinWeights weights(graph, centers, fragment, spacing);
    for (std::size_t first = 0; first < own.size(); first += slice_rows)
      add_slice(own.subspan(first, min(slice_rows, own.size() - first)), weights);
    first_slice_.push_back(std::uint32_t(tables_.slices.size()));
  }
  is_changed_.resize(tables_.slices.size());
}

void SkinRows::add_slice(std::span<Point* const> points, const SkinWeights& weights) {
  auto& [places, terms, slices] = tables_;
  const auto first_row = std::uint32_t(slice_rows * slices.size()), first_term = std::uint32_t(terms.size());
  places.resize(places.size() + 3 * slice_rows);
  for (std::uint32_t lane = 0; lane < slice_rows; ++lane) {
    // Spare rows repeat a point.
    Point& point = *points[lane % points.size()];
    point.row = first_row + lane % points.size();
    for (int axis = 0; axis < 3; ++axis)
      places[Columns<float*, 3>::index(first_row + lane, axis)] = float(point.rest[axis]);
    const Influences influences = weights.at(point.rest);
    const float heaviest = std::ranges::max(influences.weights);
    for (int k = 0; k < skin_influences; ++k) {
      // A point whose every link has broken still follows its own particle.
      const long root = max(std::lround(255 * sqrt(influences.weights[k] / heaviest)), k == 0 ? 1L : 0L);
      if (root == 0) continue;
      auto term = std::ranges::find(terms.begin() + first_term, terms.end(), influences.particles[k],
                                    &SkinTerm::particle);
      if (term == terms.end()) term = terms.insert(term, SkinTerm{influences.particles[k], {}});
      term->roots[lane] = std::uint8_t(root);
    }
  }
  slices.push_back(
      {first_term, std::uint32_t(terms.size()) - first_term, std::ranges::any_of(points, &Point::is_shown)});
}

void SkinRows::drop_particle(std::uint32_t fragment, std::uint32_t particle) {
  for (std::uint32_t index = first_slice_[fragment]; index < first_slice_[fragment + 1]; ++index) {
    shape_matching::SkinSlice& slice = tables_.slices[index];
    const std::span terms = std::span(tables_.terms).subspan(slice.first_term, slice.terms);
    const auto dropped = std::ranges::find(terms, particle, &SkinTerm::particle);
    if (dropped == terms.end()) continue;
    std::copy(dropped + 1, terms.end(), dropped);
    --slice.terms;
    if (slice.is_shown != 0) note_change(index);
  }
}

void SkinRows::note_change(std::uint32_t slice) {
  if (!is_changed_[slice]) changes_.push_back(slice);
  is_changed_[slice] = true;
}

void SkinRows::forget_changes() {
  for (const std::uint32_t slice : changes_) is_changed_[slice] = false;
  changes_.clear();
}

}  // namespace pliant::surface
