#include "run/grips.hpp"

#include <fmt/format.h>

#include <limits>
#include <numeric>

#include "pliant/error.hpp"
#include "run/colliders.hpp"
#include "solvers/coupled/structure.hpp"

namespace pliant {
namespace {

std::vector<std::size_t> held_points(const GripDescription& grip, const Body& body) {
  const auto is_in_grip = [&](std::size_t id) {
    return signed_distance(grip.shape, body.positions[id]) <= 0;
  };
  std::vector<std::size_t> ids;
  if (grip.roots) {
    for (const coupled::Strand& strand : body.structure->strands) {
      if (is_in_grip(strand.first)) ids.insert(ids.end(), {strand.first, strand.first + std::size_t(1)});
    }
    return ids;
  }
  for (std::size_t id = 0; id < body.positions.size(); ++id) {
    if (is_in_grip(id)) ids.push_back(id);
  }
  // A rigid body has no points inside, and can only be held whole.
  if (body.solver == SolverKind::rigid && (!ids.empty() || signed_distance(grip.shape, body.center) <= 0)) {
    ids.resize(body.positions.size());
    std::iota(ids.begin(), ids.end(), 0);
  }
  return ids;
}

}  // namespace

Grip attach_grip(const SceneDescription& scene, std::size_t index, Body& body, const Team& team) {
  const GripDescription& grip = scene.grips[index];
  if (index >= std::size_t(std::numeric_limits<std::int16_t>::max()))
    throw InputError(grip.location + ": there are too many grips");
  body.grip.resize(body.positions.size(), -1);
  Grip result{grip.body, grip.motion, grip.release, 0};
  const std::vector<std::size_t> held = held_points(grip, body);
  for (const std::size_t id : held) {
    if (body.grip[id] >= 0) {
      throw InputError(fmt::format("{}: grips '{}' and '{}' overlap, and a point can follow only one",
                                   grip.location, scene.grips[body.grip[id]].name, grip.name));
    }
    body.grip[id] = std::int16_t(index);
    result.top_speed = std::max(result.top_speed, top_speed(grip.motion, body.positions[id], 0));
  }
  result.top_speed = team.greatest(result.top_speed);
  if (team.total(held.size()) == 0) {
    throw InputError(
        fmt::format("{}: grip '{}' holds no point of body '{}'; its shape must overlap the body at time 0",
                    grip.location, grip.name, scene.bodies[grip.body].name));
  }
  return result;
}

}  // namespace pliant
