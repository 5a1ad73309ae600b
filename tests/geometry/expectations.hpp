#pragma once

#include <gmock/gmock.h>

#include <string>

#include "physics/vector.hpp"
#include "pliant/error.hpp"

namespace pliant::test {

inline testing::AssertionResult near(const Vec3d& actual, const Vec3d& expected, double tolerance = 1e-12) {
  if (length(actual - expected) <= tolerance) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "it is (" << actual.x << ", " << actual.y << ", " << actual.z << ")";
}

/// The message of the InputError that `action` throws.
template <class Action>
std::string input_error(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace pliant::test
