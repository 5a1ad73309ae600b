#include "reference/trial_forces.hpp"

#include <Eigen/LU>

#include "reference/obstacles.hpp"

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

/// The stress that does work on the velocity gradient at the particle's old place.
Matrix3d working_stress(const MaterialParameters& given, const MaterialState& before,
                        const Matrix3d& gradient, double step) {
  const MaterialParameters material = without_weakening(given, before);
  MaterialState after = before;
  deform(material, step, gradient, after);
  const Matrix3d stress = kirchhoff_stress(material, after, Matrix3d::Zero());
  if (material.elasticity != Elasticity::fluid)
    return stress * (Matrix3d::Identity() + step * gradient).inverse().transpose();
  return stress / (1 + step * gradient.trace() / 3) +
         material.viscosity * before.deformation.determinant() * (gradient + gradient.transpose());
}

}  // namespace

Trial try_velocities(const Model& model, const MpmState& state, const Meshes& meshes,
                     const std::vector<std::vector<Reach>>& reaches, const Eigen::Matrix3Xd& velocities,
                     double step) {
  Trial trial{Eigen::Matrix3Xd::Zero(3, velocities.cols())};
  const auto is_gripped = [&](const Particle& p) { return is_held(model, p, state.status.time, step); };
  std::vector<Vector3d> places;
  for (const Particle& p : state.particles) {
    const std::vector<Reach>& stencil = reaches[places.size()];
    Vector3d velocity = Vector3d::Zero();
    Matrix3d gradient = Matrix3d::Zero();
    for (const Reach& reach : stencil) {
      velocity += reach.weight * velocities.col(reach.node);
      gradient += velocities.col(reach.node) * reach.slope.transpose();
    }
    trial.top_speed = std::max(trial.top_speed, velocity.norm());
    if (is_gripped(p))
      velocity = frame_velocity(model.grips[p.grip].motion, state.status.time, step, p.position);
    places.emplace_back(p.position + step * velocity);
    if (is_vertex(model, p)) continue;
    const Matrix3d stress = working_stress(model.bodies[p.body].material, p.state, gradient, step);
    for (const Reach& reach : stencil) trial.node_forces.col(reach.node) -= p.volume * stress * reach.slope;
  }

  trial.vertex_forces = meshes.forces_at(places, step);
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (is_gripped(state.particles[i])) continue;
    for (const Reach& reach : reaches[i])
      trial.node_forces.col(reach.node) += reach.weight * trial.vertex_forces[i];
  }
  return trial;
}

}  // namespace pliant::reference
