#include "run/divergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "pliant/error.hpp"

namespace pliant {
namespace {

/// Linear analysis guarantees stability up to 1/√3, for a lone particle of liquid.
constexpr double safe_cfl = 0.577;
/// Energy above this many times the supply is no artefact of contact or plasticity.
constexpr double energy_factor = 10;
/// Rounding alone may strain a body at rest this much.
constexpr double rounding_strain = 1e-5;

std::string likely_cause(const SceneDescription& scene, const BodyDescription& body) {
  if (scene.simulation.cfl >
      (body.solver == SolverKind::mpm && !scene.simulation.implicit ? safe_cfl : 0.5)) {
    return fmt::format("the step was too long at cfl = {:g}; use 0.5 or less", scene.simulation.cfl);
  }
  const bool fluid = body.material.elasticity == Elasticity::fluid;
  return fmt::format(
      "the material was crushed or stretched without bound, by a collider, a grip or a load that is far "
      "too great for it; ease the load, raise its `{}` or lower `cfl`",
      fluid ? "bulk_modulus" : "youngs_modulus");
}

[[noreturn]] void diverged(const SceneDescription& scene, std::size_t index, const SolverStatus& status,
                           const std::string& symptom) {
  const BodyDescription& body = scene.bodies.at(index);
  throw RunError(fmt::format("{}: body '{}' diverged at step {} (t = {:.6g} s): {}. Likely cause: {}",
                             body.location, body.name, status.steps, status.time, symptom,
                             likely_cause(scene, body)));
}

double energy_of(const BodyStatistics& body) { return body.kinetic_energy + body.elastic_energy; }

}  // namespace

void check_status(const SceneDescription& scene, const SolverStatus& status) {
  if (status.failure == Failure::none) return;
  diverged(scene, status.fastest_body, status,
           status.failure == Failure::not_finite ? "its velocity or stress is no longer finite"
           : status.failure == Failure::unsolved
               ? "its implicit step does not converge, however short"
               : "its speed or stiffness grew out of all proportion to the scene");
}

EnergyWatch::EnergyWatch(const SceneDescription& scene, const std::vector<BodyStatistics>& start)
    : scene_(scene), start_(start) {
  driven_ = std::ranges::any_of(
                scene.colliders,
                [](const auto& c) { return moves(c.motion) || (c.mesh && c.mesh->frames.size() > 1); }) ||
            std::ranges::any_of(scene.grips, [](const auto& grip) { return moves(grip.motion); }) ||
            std::ranges::any_of(scene.bodies, [](const auto& body) { return body.emit.has_value(); }) ||
            length(scene.simulation.wind) > 0;
}

void EnergyWatch::check(const std::vector<BodyStatistics>& now, const SolverStatus& status) {
  const Vec3d& gravity = scene_.simulation.gravity;
  double rounding = 0, supply = 0, released = 0, energy = 0;
  std::size_t worst = 0;
  for (std::size_t i = 0; i < now.size(); ++i) {
    if (!std::isfinite(energy_of(now[i]))) diverged(scene_, i, status, "its energy is no longer finite");
    energy += energy_of(now[i]);
    if (energy_of(now[i]) > energy_of(now[worst])) worst = i;
    supply += energy_of(start_[i]);
    const MaterialParameters& material = scene_.bodies[i].material;
    rounding += start_[i].mass / material.density * material.youngs_modulus * square(rounding_strain);
    // Debris can make up a mesh's count, and one point of millions does not show in the mass.
    const bool has_lost_points =
        now[i].points < start_[i].points || now[i].mass < (1 - 1e-6) * start_[i].mass;
    // No point has fallen farther than from the top of the body as it began to its bottom now, or out of the
    // domain.
    for (int axis = 0; axis < 3; ++axis) {
      double low = std::min(start_[i].min[axis], now[i].points > 0 ? now[i].min[axis] : unlimited);
      double high = std::max(start_[i].max[axis], now[i].points > 0 ? now[i].max[axis] : -unlimited);
      if (has_lost_points && scene_.domain) {
        low = scene_.domain->min[axis];
        high = scene_.domain->max[axis];
      }
      const double fall = gravity[axis] < 0 ? start_[i].max[axis] - low : high - start_[i].min[axis];
      released += start_[i].mass * std::abs(gravity[axis]) * (fall + scene_.simulation.cell_size);
    }
  }
  released_ = std::max(released_, released);
  supply += released_;
  // Material in a kill volume may have fallen any way, and left its energy behind.
  if (!driven_ && scene_.kill_volumes.empty() && supply > 0 && energy > energy_factor * supply + rounding) {
    diverged(scene_, worst, status,
             fmt::format("the scene holds {:.3g} J and was given at most {:.3g} J", energy, supply));
  }
}

}  // namespace pliant
