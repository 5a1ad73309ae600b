#pragma once

// Ranks get equally many particles, but those of a slower rank count for more: its processor may be slower or
// busier, or its material dearer. Timing may steer this, since the result does not depend on who holds what.

#include <chrono>
#include <utility>

#include "physics/scalar.hpp"
#include "solvers/team.hpp"

namespace pliant::mpm {

/// A particle counts for at most this much, and at least its inverse, so that every rank's memory stays near
/// its share.
inline constexpr double greatest_weight = 1.2;

class Balance {
 public:
  explicit Balance(const Team& team) : team_(team) {}

  /// Around this rank's own work in a step.
  void start_work() { started_ = std::chrono::steady_clock::now(); }
  void end_work() {
    seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
  }

  /// Of each of this rank's particles.
  double weight() const { return weight_; }

  /// Takes in the work since the last call, and returns whether space should be cut anew.
  bool is_upset(std::size_t count, std::size_t total) {
    const double own = std::exchange(seconds_, 0), all = team_.total(own);
    if (count > 0 && all > 0) {
      const double latest = own / all * double(total) / double(count);
      weight_ = clamp((weight_ + latest) / 2, 1 / greatest_weight, greatest_weight);
    }
    const double load = weight_ * double(count);
    const double mean = team_.total(load) / double(team_.size());
    return team_.greatest(load) > tolerance * mean;
  }

 private:
  static constexpr double tolerance = 1.02;

  const Team& team_;
  std::chrono::steady_clock::time_point started_;
  double seconds_ = 0, weight_ = 1;
};

}  // namespace pliant::mpm
