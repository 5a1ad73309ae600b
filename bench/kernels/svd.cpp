// The batched 3x3 SVD. An item is a matrix.

#include <random>

#include "benchmarks.hpp"
#include "kernels/registry.hpp"

namespace pliant::bench {
namespace {

bool is_near(const Mat3f& a, const Mat3f& b) {
  const Mat3f error = a - b;
  return sum(abs(error.x) + abs(error.y) + abs(error.z)) < 1e-4f;
}

bool is_rotation(const Mat3f& a) {
  return is_near(a * transpose(a), identity<float>()) && determinant(a) > 0;
}

/// By the definition.
bool is_svd_of(const Svd<float>& found, const Mat3f& matrix) {
  const Vec3f sigma = found.sigma;
  return is_rotation(found.u) && is_rotation(found.v) && sigma.x + 1e-5f >= sigma.y &&
         sigma.y + 1e-5f >= abs(sigma.z) && is_near(found.u * diagonal(sigma) * transpose(found.v), matrix);
}

void time_svd(benchmark::State& state, const cpu::Kernels& kernels) {
  constexpr std::size_t count = 1 << 15;
  std::mt19937 random(1);
  std::uniform_real_distribution<float> entry(-1, 1);
  std::vector<Mat3f> matrices(count);
  for (Mat3f& matrix : matrices) {
    for (int k = 0; k < 9; ++k) matrix(k / 3, k % 3) = entry(random);
  }
  std::vector<Svd<float>> results(count);
  const auto decompose = [&] {
    cpu::for_ranges(count, 1024, [&](std::size_t begin, std::size_t end) {
      kernels.svd(&matrices[begin], &results[begin], end - begin);
    });
  };

  decompose();
  require_agreement(std::ranges::equal(results, matrices, is_svd_of), "the SVD");
  while (state.KeepRunning()) decompose();
  state.SetItemsProcessed(state.iterations() * std::int64_t(count));
}

}  // namespace

void add_svd() { add_kernel("svd", time_svd); }

}  // namespace pliant::bench
