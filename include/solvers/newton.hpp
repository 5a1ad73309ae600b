#pragma once

// Newton's method with inexact directions and a line search, for a `Problem` that keeps its own iterate:
//
//   evaluate()              Linearises at the iterate, and returns a Reading.
//   find_direction(share)   Solves until this share of the residual is left. Returns how fast the potential
//                             falls at the start of that direction, or NaN if the solve failed.
//   move(share)             Puts the iterate this share of the way along the direction.
//
// The search goes by the potential's slope and not by its value. A float sum of energies would hide the last
// digits that matter, and friction and sand have a slope though they have no potential.

#include <cmath>

#include "physics/scalar.hpp"

namespace pliant::newton {

struct Reading {
  double error;  ///< the norm of the residual
  double goal;   ///< the error that is small enough
  double slope;  ///< of the potential along the last direction
};

struct Outcome {
  bool converged;
  int iterations;
};

inline constexpr int most_iterations = 40, most_shortenings = 8;

/// Leaves the problem evaluated along a share of its direction at which the potential has stopped falling, or
/// rises at most half as fast as it fell.
template <class Problem>
Reading search_line(Problem& problem, double descent) {
  double share = 1;
  for (int shortenings = 0;; ++shortenings) {
    problem.move(float(share));
    const Reading reading = problem.evaluate();
    if (reading.error <= reading.goal || reading.slope <= descent / 2 || shortenings == most_shortenings)
      return reading;
    const double to_level = descent / (descent + reading.slope);
    share *= to_level > 0.2 ? min(to_level, 0.7) : 0.2;
  }
}

template <class Problem>
Outcome solve(Problem& problem) {
  constexpr double tightest = 0.01, loosest = 0.3;
  Reading now = problem.evaluate();
  double forcing = tightest;
  for (int iteration = 0;; ++iteration) {
    if (now.error <= now.goal && std::isfinite(now.goal)) return {true, iteration};
    if (!std::isfinite(now.error) || iteration == most_iterations) return {false, iteration};
    const double descent = problem.find_direction(max(forcing, 0.8 * now.goal / now.error));
    if (!std::isfinite(descent)) return {false, iteration};
    const Reading next = search_line(problem, descent);
    // A linear model that foretold little is not worth solving closely (Eisenstat and Walker 1996).
    forcing = clamp(0.9 * square(next.error / now.error), tightest, loosest);
    now = next;
  }
}

}  // namespace pliant::newton
