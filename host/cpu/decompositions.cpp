// SVD and polar decomposition of many matrices, one to a SIMD lane.

#include <cstring>

#include "cpu/kernels.hpp"
#include "cpu/lanes.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {
namespace {

/// Result<T> is a plain run of T, so the n-th register of the wide result holds the n-th float of each narrow
/// one.
template <template <class> class Result, class Decompose>
void decompose_all(const Mat3f* matrices, Result<float>* results, std::size_t count,
                   const Decompose& decompose) {
  constexpr int floats = sizeof(Result<float>) / sizeof(float);
  static_assert(sizeof(Result<Floats>) == floats * sizeof(Floats));
  for (std::size_t first = 0; first < count; first += width) {
    const int size = int(min<std::size_t>(count - first, width));
    Mat3<Floats> wide;
    PLIANT_UNROLL
    for (int k = 0; k < 9; ++k) {
      float lanes[width];
      for (int lane = 0; lane < width; ++lane)
        lanes[lane] = matrices[first + min(lane, size - 1)](k / 3, k % 3);
      wide(k / 3, k % 3) = Floats::load_unaligned(lanes);
    }
    const Result<Floats> result = decompose(wide);
    float lanes[floats][width];
    std::memcpy(lanes, static_cast<const void*>(&result), sizeof(lanes));
    for (int lane = 0; lane < size; ++lane) {
      float narrow[floats];
      for (int k = 0; k < floats; ++k) narrow[k] = lanes[k][lane];
      std::memcpy(&results[first + lane], narrow, sizeof(narrow));
    }
  }
}

}  // namespace

__attribute__((flatten)) void batched_svd(const Mat3f* matrices, Svd<float>* results, std::size_t count) {
  decompose_all<Svd>(matrices, results, count, [](const Mat3<Floats>& a) { return svd(a); });
}

__attribute__((flatten)) void batched_polar(const Mat3f* matrices, Polar<float>* results, std::size_t count) {
  decompose_all<Polar>(matrices, results, count, [](const Mat3<Floats>& a) { return polar(a); });
}

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
