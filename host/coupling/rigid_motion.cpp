#include "solvers/structured/rigid_motion.hpp"

namespace pliant::structured {
namespace {

Mat3d turned(const Mat3d& rotation, const Mat3d& tensor) { return rotation * tensor * transpose(rotation); }

Mat3d inverse_of(const Mat3d& inertia) {
  const double scale = 1 / trace(inertia);
  return scale * damped_inverse(scale * inertia, 0);
}

double inertia_about(const Body& body, const coupled::Hinge& hinge) {
  const Vec3d lever = cross(hinge.axis, body.center - hinge.point);
  return dot(hinge.axis, body.structure->inertia * hinge.axis) + mass_of(body) * dot(lever, lever);
}

double hinge_speed(const Body& body, const coupled::Hinge& hinge, const RigidState& state) {
  const Vec3d about = state.momentum + mass_of(body) * cross(state.center - hinge.point, state.velocity);
  return dot(hinge.axis, about) / inertia_about(body, hinge);
}

void turn_on_hinge(const Body& body, const coupled::Hinge& hinge, double speed, RigidState& state) {
  const Mat3d rotation = matrix_of(state.turn);
  const Vec3d lever = rotation * (body.center - hinge.point), spin = speed * hinge.axis;
  state.center = hinge.point + lever;
  state.velocity = cross(spin, lever);
  state.momentum = turned(rotation, body.structure->inertia) * spin;
}

Quaternion<double> after(const Vec3d& angles, const Quaternion<double>& turn) {
  const double angle = length(angles);
  if (angle == 0) return turn;
  return normalized(Quaternion<double>{(std::sin(angle / 2) / angle) * angles, std::cos(angle / 2)} * turn);
}

}  // namespace

Vec3d first_pivot(const Body& body) {
  const std::optional<coupled::Hinge>& hinge = body.structure->hinge;
  return hinge ? hinge->point : body.center;
}

RigidState first_rigid_state(const Body& body) {
  RigidState state{body.center, body.velocity, body.structure->inertia * body.angular_velocity,
                   no_turn<double>(), 1};
  // The spin that the scene gives is kept, wherever the hinge is.
  if (const auto& hinge = body.structure->hinge)
    turn_on_hinge(body, *hinge, dot(hinge->axis, body.angular_velocity), state);
  return state;
}

RigidPose pose_of(const Body& body, const RigidState& state) {
  const Mat3d rotation = matrix_of(state.turn);
  if (const auto& hinge = body.structure->hinge) {
    return {hinge->point,
            rotation,
            {},
            hinge_speed(body, *hinge, state) * hinge->axis,
            0,
            (1 / inertia_about(body, *hinge)) * outer(hinge->axis, hinge->axis),
            state.present != 0};
  }
  const Mat3d inverse = turned(rotation, inverse_of(body.structure->inertia));
  return {state.center,      rotation, state.velocity,    inverse * state.momentum,
          1 / mass_of(body), inverse,  state.present != 0};
}

void push(const Body& body, const Vec3d& impulse, const Vec3d& angular_impulse, RigidState& state) {
  state.momentum = state.momentum + angular_impulse;
  if (const auto& hinge = body.structure->hinge) {
    turn_on_hinge(body, *hinge, hinge_speed(body, *hinge, state), state);
  } else {
    state.velocity = state.velocity + (1 / mass_of(body)) * impulse;
  }
}

void apply_gravity_and_drag(const Model& party, const Body& body, double step, RigidState& state) {
  const double decay = std::exp(-party.drag * step);
  state.velocity = decay * (state.velocity + step * party.gravity) + (1 - decay) * party.wind;
  state.momentum = decay * state.momentum;
  push(body, {}, {}, state);
}

void coast(const Body& body, double step, RigidState& state) {
  if (const auto& hinge = body.structure->hinge) {
    const double speed = hinge_speed(body, *hinge, state);
    state.turn = after((step * speed) * hinge->axis, state.turn);
    return turn_on_hinge(body, *hinge, speed, state);
  }
  state.center = state.center + step * state.velocity;
  // It turns at the spin of half way, which is time-reversible, so the energy does not drift.
  Vec3d spin{};
  const Mat3d inverse = inverse_of(body.structure->inertia);
  for (int iteration = 0; iteration < 8; ++iteration)
    spin = turned(matrix_of(after((step / 2) * spin, state.turn)), inverse) * state.momentum;
  state.turn = after(step * spin, state.turn);
}

Vec3d follow_grip(const Body& body, const Motion& motion, double end, double step, RigidState& state) {
  const Placement place = placement_at(motion, end);
  const Vec3d center = place.pivot + place.rotation * (body.center - motion.pivot), before = state.velocity;
  const Vec3d spin = (0.5 / step) * axial(place.rotation * transpose(matrix_of(state.turn)));
  state = {center, (1 / step) * (center - state.center),
           turned(place.rotation, body.structure->inertia) * spin, quaternion_of(place.rotation),
           state.present};
  return mass_of(body) * (before - state.velocity);
}

double longest_rigid_step(const Model& party, const std::vector<RigidState>& states) {
  double spin = 1e-30;
  for (std::size_t b = 0; b < states.size(); ++b)
    spin = max(spin, states[b].present * length(pose_of(party.bodies[b], states[b]).spin));
  return min(2 * party.policy.cfl * widest_turn / spin, unlimited);
}

}  // namespace pliant::structured
