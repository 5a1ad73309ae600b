#include "render/subject.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "render/bounds.hpp"
#include "surface/method.hpp"

namespace pliant::render {
namespace {

constexpr std::size_t points_per_moment = 3000;
constexpr std::size_t fewest_points_per_body = 200;

/// Steps of the golden ratio are even, and unlike a fixed stride never fall in step with a lattice's rows.
std::vector<Vec3d> thinned(const Positions& positions, std::size_t most) {
  std::vector<Vec3d> points(min(positions.size(), most));
  for (std::size_t index = 0; index < points.size(); ++index) {
    const auto scattered = std::size_t(std::fmod(index * std::numbers::phi, 1.0) * positions.size());
    points[index] = vector_of(positions[positions.size() <= most ? index : scattered]);
  }
  return points;
}

/// The box that leaves out the share `tail` of the points at each end of each axis, grown on every side by
/// `margin` times its longest side.
Bounds trimmed_bounds(std::vector<Vec3d>& points, double tail, double margin) {
  const auto left_out = std::ptrdiff_t(tail * points.size());
  Bounds bounds;
  for (int axis = 0; axis < 3; ++axis) {
    const auto ranked = [&](auto place) {
      std::ranges::nth_element(points, place, {}, [axis](const Vec3d& point) { return point[axis]; });
      return (*place)[axis];
    };
    bounds.low[axis] = ranked(points.begin() + left_out);
    bounds.high[axis] = ranked(points.end() - 1 - left_out);
  }
  return bounds.grown(margin * largest(bounds.size()));
}

/// The box outside which a point is a stray: it lies clearly beyond all but 2% of the points, or very far
/// beyond all but 10%.
Bounds fence_around(std::vector<Vec3d> points) {
  const Bounds nearly_all = trimmed_bounds(points, 0.02, 0.15);
  const Bounds bulk = trimmed_bounds(points, 0.1, 1.5);
  return {max(nearly_all.low, bulk.low), min(nearly_all.high, bulk.high)};
}

/// Adds the points that reach furthest towards each face, edge and corner of a cube. Thinning would lose the
/// few vertices of a large flat part beside the many of a detailed one.
void add_outermost(const Positions& positions, std::vector<Vec3d>& points) {
  if (points.size() == positions.size()) return;
  for (int code = 0; code < 27; ++code) {
    const Vec3d direction = cast<double>(Vec3i{code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1});
    const auto reach = [&](const auto& position) { return dot(direction, vector_of(position)); };
    points.push_back(vector_of(*std::ranges::max_element(positions, {}, reach)));
  }
}

double longest_side(const std::vector<Vec3d>& points) {
  Bounds bounds;
  for (const Vec3d& point : points) bounds.add(point);
  return largest(bounds.size());
}

}  // namespace

std::vector<Moment> sample_subject(const RecordedRun& run) {
  const std::vector<int> frames = run.sample_frames();
  std::vector<Moment> moments;
  moments.reserve(frames.size());
  for (const int frame : frames) moments.push_back({run.record().time_of(frame), {}});

  const std::size_t bodies = run.record().bodies.size();
  for (std::size_t body = 0; body < bodies; ++body) {
    std::vector<std::vector<Vec3d>> samples;
    std::vector<Vec3d> pooled;
    const BodyRecord& about = run.record().bodies[body];
    const bool is_joined = about.form() != BodyForm::points || surface::has_ellipsoids(about);
    for (const int frame : frames) {
      const Positions outline = run.read_outline(body, frame);
      samples.push_back(thinned(outline, max(points_per_moment / bodies, fewest_points_per_body)));
      if (is_joined) add_outermost(outline, samples.back());
      pooled.insert(pooled.end(), samples.back().begin(), samples.back().end());
    }
    // Where a body first appears is always shown, however soon the body leaves it.
    const auto first = std::ranges::find_if(samples, [](const auto& sample) { return !sample.empty(); });
    if (first == samples.end()) continue;
    // A point of a mesh or a strand is no stray while it is within the body's own size of the rest.
    const double leeway = is_joined ? longest_side(*first) : 0;
    const Bounds start = fence_around(*first).grown(leeway);
    const Bounds whole_run = fence_around(std::move(pooled)).grown(leeway);
    for (std::size_t index = 0; index < frames.size(); ++index) {
      for (const Vec3d& point : samples[index]) {
        if (whole_run.contains(point) || start.contains(point)) moments[index].points.push_back(point);
      }
    }
  }
  return moments;
}

}  // namespace pliant::render
