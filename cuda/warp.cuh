#pragma once

// Reductions over a whole warp, in a fixed order. Every lane must take part, and every lane gets the result.

#include "device_executor.cuh"

namespace pliant::PLIANT_CUDA_TARGET {

inline constexpr int warp_lanes = 32;
inline constexpr unsigned all_lanes = 0xffffffffU;

template <class Operation>
__device__ __forceinline__ float warp_reduce(float value, Operation operation) {
  PLIANT_UNROLL
  for (int distance = warp_lanes / 2; distance > 0; distance /= 2) {
    value = operation(value, __shfl_xor_sync(all_lanes, value, distance));
  }
  return value;
}

/// Neighbouring lanes that share a key, cut at every eighth lane so that three shuffles sum any run.
class LaneRuns {
 public:
  __device__ __forceinline__ explicit LaneRuns(std::uint64_t key) {
    const unsigned lane = threadIdx.x % warp_lanes;
    const std::uint64_t previous = __shfl_up_sync(all_lanes, key, 1);
    leads_ = lane % 8 == 0 || key != previous;
    const unsigned later_leaders = __ballot_sync(all_lanes, leads_) >> lane >> 1;
    length_ = later_leaders != 0 ? __ffs(int(later_leaders)) : int(warp_lanes - lane);
    rounds_ = (__any_sync(all_lanes, length_ > 1) ? 1 : 0) + (__any_sync(all_lanes, length_ > 2) ? 1 : 0) +
              (__any_sync(all_lanes, length_ > 4) ? 1 : 0);
  }

  __device__ __forceinline__ bool leads() const { return leads_; }

  /// Leaves each run's sums in its leading lane.
  template <int Count>
  __device__ __forceinline__ void sum(float (&values)[Count]) const {
    PLIANT_UNROLL
    for (int round = 0; round < 3; ++round) {
      if (round >= rounds_) break;
      PLIANT_UNROLL
      for (int i = 0; i < Count; ++i) {
        const float other = __shfl_down_sync(all_lanes, values[i], 1U << round);
        if (length_ > 1 << round) values[i] += other;
      }
    }
  }

 private:
  bool leads_;
  int length_;  ///< from this lane to the end of its run
  int rounds_;  ///< the same for the whole warp
};

}  // namespace pliant::PLIANT_CUDA_TARGET
