#pragma once

#include <string>
#include <vector>

#include "solvers/model.hpp"

namespace pliant {

/// What the output needs to know of a body as it was sampled.
struct SampledBody {
  SampledBody(const Body& sampled, const std::vector<std::string>& attributes);

  Body body;  ///< with positions only if `keeps_positions`
  bool keeps_positions;
  bool has_own_orientation;
  double mass = 0;           ///< of a meshed body
  double volume_factor = 1;  ///< that makes the estimated volumes add up to the body's at time 0
};

/// Whether SampledBody looks at the points for any of these.
bool needs_sampled_points(const std::vector<std::string>& attributes);

/// The named output attributes of one body's points, made from the solver's state arrays.
std::vector<Attribute> read_attributes(Solver& solver, std::size_t body, const SampledBody& sampled,
                                       const BodyFrame& points, const std::vector<std::string>& names);

}  // namespace pliant
