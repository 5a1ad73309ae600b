#include "reference/backward_euler.hpp"

#include <cmath>

namespace pliant::reference {

std::optional<ImplicitStep::Field> ImplicitStep::solve() const {
  constexpr int most_iterations = 20'000;
  constexpr double tolerance = 1e-6;
  const auto inner = [this](const Field& a, const Field& b) {
    return a.cwiseProduct(b).colwise().sum().dot(masses) / masses.sum();
  };
  const auto norm = [&](const Field& a) { return std::sqrt(inner(a, a)); };
  const auto gradient_at = [this](const Field& v) -> Field { return v - unforced - kicks(v); };

  Field v = unforced, ahead = v, gradient = gradient_at(v);
  double stiffness = 2;
  for (int iteration = 0, run = 0; iteration < most_iterations && std::isfinite(stiffness); ++iteration) {
    const double error = norm(constrain(ahead - gradient, 1) - ahead);
    if (error <= tolerance * std::max(norm(ahead), norm(unforced)) + least_speed) return ahead;

    const Field next = constrain(ahead - gradient / stiffness, stiffness);
    run = inner(ahead - next, next - v) > 0 ? 0 : run + 1;
    const Field further = next + run / (run + 3.0) * (next - v), found = gradient_at(further);
    if (!(norm(found - gradient) <= stiffness * norm(further - ahead))) {
      stiffness *= 1.5;
      run = -1;
      continue;
    }
    v = next;
    ahead = further;
    gradient = found;
  }
  return std::nullopt;
}

}  // namespace pliant::reference
