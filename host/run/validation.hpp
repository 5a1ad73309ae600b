#pragma once

#include <span>
#include <string>
#include <vector>

#include "pliant/simulation.hpp"

namespace pliant {

/// The largest difference in one field, over all points of all bodies.
struct FieldError {
  std::string field;
  std::string unit;  ///< what the error is measured against
  double error;
  double tolerance;

  bool passes() const { return error <= tolerance; }
};

struct Validation {
  std::string backend;
  std::uint64_t steps = 0;
  std::size_t points = 0;
  std::vector<FieldError> fields;

  bool passes() const;
};

/// Steps a back end and the reference from the same points with the same steps, and compares their states.
Validation validate(const Scene& scene, const SimulationOptions& options, int steps);

/// The largest difference between two arrays over the largest value in the second, or over `least_scale` if
/// that is more. Infinite if they differ in length or hold a value that is not finite.
double relative_difference(const std::vector<double>& values, const std::vector<double>& expected,
                           double least_scale);

/// The same for several back ends, which share a run of the reference where they can.
std::vector<Validation> validate_each(const Scene& scene, std::span<const SimulationOptions> all, int steps);

}  // namespace pliant
