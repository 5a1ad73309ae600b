#include "run/seeding.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>

#include "geometry/shape_inside.hpp"
#include "run/colliders.hpp"

namespace pliant {
namespace {

/// In cells. A point must be clearly on one side of a thin collider.
constexpr double thin_margin = 0.01;

}  // namespace

SeedFilter::SeedFilter(const SceneDescription& scene) : scene_(scene) {
  for (const BodyDescription& body : scene.bodies) {
    if (body.solver == SolverKind::fem || body.solver == SolverKind::rigid) solids_.push_back(&body.shape);
  }
  for (const ColliderDescription& c : scene.colliders) {
    exclusions_.emplace_back(c.shape, c.mesh, c.level_set, c.hollow);
    motions_.push_back(c.motion);
  }
}

bool SeedFilter::covers(const Vec3d& point, const std::vector<Placement>& placements, double time) const {
  if (has_walls(scene_) && smallest(min(point - scene_.domain->min, scene_.domain->max - point)) < 0)
    return true;
  const double cell_size = scene_.simulation.cell_size;
  for (std::size_t c = 0; c < exclusions_.size(); ++c) {
    const ColliderDescription& collider = scene_.colliders[c];
    if (time > 0 && collider.mesh && collider.mesh->frames.size() > 1) continue;
    const bool thin = is_thin(collider, cell_size);
    const Vec3d at_rest =
        motions_[c].pivot + transpose(placements[c].rotation) * (point - placements[c].pivot);
    if (exclusions_[c].covers(at_rest, thin ? thin_margin * cell_size : 0)) return true;
  }
  return false;
}

std::vector<char> SeedFilter::covered(const std::vector<Vec3d>& points, double time, const Shape* own) const {
  std::vector<const Shape*> others = solids_;
  std::erase_if(others, [&](const Shape* solid) { return time > 0 || solid == own; });
  return mark(points, time, others);
}

std::vector<char> SeedFilter::on_colliders(const std::vector<Vec3d>& points) const {
  return mark(points, 0, {});
}

std::vector<char> SeedFilter::mark(const std::vector<Vec3d>& points, double time,
                                   const std::vector<const Shape*>& solids) const {
  std::vector<Placement> placements;
  placements.reserve(scene_.colliders.size());
  for (const Motion& motion : motions_) placements.push_back(placement_at(motion, time));
  std::vector<ShapeInside> insides;
  insides.reserve(solids.size());
  for (const Shape* solid : solids) insides.emplace_back(*solid);
  std::vector<char> marks(points.size());
  tbb::parallel_for(std::size_t(0), points.size(), [&](std::size_t i) {
    bool is_covered = covers(points[i], placements, time);
    for (std::size_t k = 0; k < solids.size() && !is_covered; ++k) {
      const Primitive& frame = solids[k]->primitive;
      is_covered = insides[k].contains(transpose(frame.axes) * (points[i] - frame.center));
    }
    marks[i] = is_covered ? 1 : 0;
  });
  return marks;
}

void SeedFilter::apply(std::vector<Vec3d>& points, double time) const {
  const std::vector<char> marks = covered(points, time);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (marks[i] == 0) points[kept++] = points[i];
  }
  points.resize(kept);
}

}  // namespace pliant
