#include "surface/cracks/skin_motion.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <utility>

#include "physics/symmetric_eigen.hpp"

namespace pliant::surface {
namespace {

// In mean lengths of a bond.
constexpr double fit_reach =
    1.6;  ///< beyond the vertex's own particle; about as far as two bonds surely lead
constexpr double least_spread =
    0.15;  ///< particles that spread less along an axis say little of the strain there

}  // namespace

SkinMotion::SkinMotion(const CoreMesh& body, const Bonds& bonds)
    : body_(body), bond_length_(bonds.mean_length(body.particles)), neighbors_(body.particles.size()) {
  std::vector<bool> is_on_skin(body.mesh.vertices.size()), has_fit(body.particles.size());
  for (const Face& face : body.skin) {
    for (const int vertex : face) is_on_skin[vertex] = true;
  }
  for (int vertex = 0; vertex < std::ssize(is_on_skin); ++vertex) {
    if (!is_on_skin[vertex]) continue;
    vertices_.push_back(vertex);
    if (!is_particle(vertex)) has_fit[body.cores[vertex]] = true;
  }
  tbb::parallel_for(0, int(has_fit.size()), [&](int core) {
    if (std::as_const(has_fit)[core]) neighbors_[core] = neighbors_of(core, bonds);
  });
}

bool SkinMotion::is_particle(int vertex) const {
  return largest(abs(body_.mesh.vertices[vertex] - body_.particles[body_.cores[vertex]])) == 0;
}

std::vector<SkinMotion::Neighbor> SkinMotion::neighbors_of(int core, const Bonds& bonds) {
  std::vector<Neighbor> found{{core, never}};
  for (const Bonds::Bond& bond : bonds.of(core)) found.push_back({bond.other, bonds.parts_at(core, bond)});
  const std::ptrdiff_t touching = std::ssize(found);
  for (std::ptrdiff_t step = 1; step < touching; ++step) {
    const Neighbor between = found[step];
    for (const Bonds::Bond& bond : bonds.of(between.particle)) {
      const int until = min(between.until, bonds.parts_at(between.particle, bond));
      const auto known = std::ranges::find(found, bond.other, &Neighbor::particle);
      if (known == found.end()) {
        found.push_back({bond.other, until});
      } else if (known - found.begin() >= touching) {
        known->until = max(known->until, until);
      }
    }
  }
  return found;
}

// With rest offsets d from the weighted mean, A = Σ w d dᵀ and the vertex at e, the fit is Σ w (1 + d·g) x
// for A g = e. Where A is too small to trust it is raised, and the core's turn carries the remainder e - A g.
MovingPoint SkinMotion::fit(int vertex, int frame, const std::vector<Pose>& poses,
                            std::vector<Weighted>& near) const {
  const int core = body_.cores[vertex];
  const Vec3d& place = body_.mesh.vertices[vertex];
  const Pose& own = poses[core];
  if (neighbors_[core].size() == 1) return own.carry(own.point, place - body_.particles[core]);
  const double inverse_area = 1 / square(length(body_.particles[core] - place) + fit_reach * bond_length_);
  near.clear();
  for (const auto& [particle, until] : neighbors_[core]) {
    const Vec3d offset = body_.particles[particle] - place;
    const double nearness = 1 - dot(offset, offset) * inverse_area;
    if (nearness > 0 && frame < until) near.push_back({particle, offset, nearness * square(nearness)});
  }

  double total = 0;
  Vec3d mean{};
  Mat3d spread{};
  for (const auto& [particle, offset, weight] : near) {
    total += weight;
    mean = mean + weight * offset;
    spread = spread + outer(weight * offset, offset);
  }
  mean = (1 / total) * mean;
  const double unit = square(bond_length_);
  spread = (1 / unit) * ((1 / total) * spread - outer(mean, mean));
  const auto [axes, values] = symmetric_eigen(symmetric_product(spread, identity<double>()));
  const Vec3d trusted = max(values, splat(square(least_spread)));
  const Vec3d slope = full(from_principal(axes, {1 / trusted.x, 1 / trusted.y, 1 / trusted.z})) * -mean;

  MovingPoint fitted = own.point;
  const double base = 1 / total;
  const Vec3d tilt = (base / unit) * slope;
  for (const auto& [particle, offset, weight] : near) {
    const double share = weight * (base + dot(offset - mean, tilt));
    const MovingPoint& point = poses[particle].point;
    fitted.position = fitted.position + share * (point.position - own.point.position);
    fitted.velocity = fitted.velocity + share * (point.velocity - own.point.velocity);
  }
  return own.carry(fitted, -mean - spread * slope);
}

std::vector<MovingPoint> SkinMotion::move(int frame, const std::vector<Pose>& poses) const {
  std::vector<MovingPoint> moved(vertices_.size());
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, vertices_.size()), [&](const auto& range) {
    std::vector<Weighted> near;
    for (std::size_t index = range.begin(); index < range.end(); ++index) {
      const int vertex = vertices_[index];
      moved[index] = is_particle(vertex) ? poses[body_.cores[vertex]].point : fit(vertex, frame, poses, near);
    }
  });
  return moved;
}

}  // namespace pliant::surface
