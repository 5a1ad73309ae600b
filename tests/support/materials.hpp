#pragma once

#include <random>

#include "physics/material_parameters.hpp"

namespace pliant::test {

inline MaterialParameters solid(Plasticity plasticity = Plasticity::none, double poisson_ratio = 0.3) {
  return {.density = 1000, .youngs_modulus = 1e6, .poisson_ratio = poisson_ratio, .plasticity = plasticity};
}

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double between(double low, double high) {
    return std::uniform_real_distribution<double>(low, high)(engine_);
  }

  Vec3d vector(double size) { return {between(-size, size), between(-size, size), between(-size, size)}; }

  Mat3d matrix(double size) { return {vector(size), vector(size), vector(size)}; }

  Mat3d rotation() { return rotation_matrix(vector(pi)); }

  /// Any rotation, with principal stretches whose logarithms are at most `strain` in size.
  Mat3d deformation(double strain) {
    return rotation() * diagonal(splat(1.0) + each_expm1(vector(strain))) * rotation();
  }

 private:
  std::mt19937 engine_;
};

template <class T>
double largest_entry(const Mat3<T>& m) {
  const double size = largest(max(max(abs(m.x), abs(m.y)), abs(m.z)));
  return std::isfinite(sum(m.x + m.y + m.z)) ? size : INFINITY;
}

}  // namespace pliant::test
