// Sums of floats in a fixed order, which CUB does not promise across devices.

#include "warp.cuh"

namespace pliant::PLIANT_CUDA_TARGET {
namespace {

constexpr std::size_t terms_per_warp = 1024;

std::size_t warps_for(std::size_t terms) {
  return max<std::size_t>((terms + terms_per_warp - 1) / terms_per_warp, 1);
}

__global__ void __launch_bounds__(warp_lanes) sum_kernel(Span<const float> terms, Span<float> sums) {
  const std::size_t first = blockIdx.x * std::size_t(terms_per_warp);
  float part = 0;
  PLIANT_UNROLL
  for (std::size_t k = 0; k < terms_per_warp; k += warp_lanes) {
    const std::size_t i = first + k + threadIdx.x;
    if (i < terms.size()) part += terms[i];
  }
  part = warp_reduce(part, Sum{});
  if (threadIdx.x == 0) sums.store(blockIdx.x, part);
}

}  // namespace

void DeviceExecutor::sum(Span<const float> terms, Span<float> total) {
  partial_sums_.reset(2 * warps_for(terms.size()));
  for (std::size_t used = 0; terms.size() > terms_per_warp; used += terms.size()) {
    const Span<float> sums = partial_sums_.span().subspan(used, warps_for(terms.size()));
    launch(sum_kernel, sums.size(), warp_lanes, terms, sums);
    terms = sums;
  }
  launch(sum_kernel, 1, warp_lanes, terms, total);
}

}  // namespace pliant::PLIANT_CUDA_TARGET
