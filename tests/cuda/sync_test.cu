#include <algorithm>
#include <set>

#include "device_test.cuh"

namespace pliant::PLIANT_CUDA_TARGET {
namespace {

__global__ void exit_early(Span<int> /*out*/, unsigned staying) {
  if (threadIdx.x >= staying) return;
  __syncthreads();
}

TEST(Barriers, MustBeReachedByEveryThread) {
  expect_verdict("divergent barrier: thread 63 exited", exit_early, 2, 64, 63U);
  expect_verdict("", exit_early, 2, 64, 64U);
  expect_verdict("", exit_early, 2, 64, 0U);
}

__global__ void branch(Span<int> /*out*/, unsigned split) {
  if (threadIdx.x < split) {
    __syncthreads();
  } else {
    __syncthreads();
  }
}

TEST(Barriers, MustBeTheSameBarrier) {
  expect_verdict("divergent barrier: this thread is in __syncthreads at", branch, 1, 64, 32U);
  expect_verdict("", branch, 1, 64, 64U);
}

__global__ void shuffle_among(Span<int> /*out*/, unsigned callers, unsigned mask, int source, int width) {
  if (threadIdx.x < callers) __shfl_sync(mask, 1, source, width);
}

TEST(LaneMasks, MustNameExactlyTheCallers) {
  expect_verdict("", shuffle_among, 1, 32, 16U, 0xffffU, 0, 32);
  expect_verdict("names lane 16, which has exited", shuffle_among, 1, 32, 16U, full_mask, 0, 32);
  expect_verdict("names lane 16, which is beyond the end", shuffle_among, 1, 16, 16U, full_mask, 0, 32);
  expect_verdict("leaves out the calling lane 16", shuffle_among, 1, 32, 17U, 0xffffU, 0, 32);
  expect_verdict("reads lane 20, which is not in the mask", shuffle_among, 1, 32, 16U, 0xffffU, 20, 32);
}

TEST(LaneMasks, AWidthMustBeAPowerOfTwo) {
  for (const int width : {0, 12, 64}) expect_verdict("width", shuffle_among, 1, 32, 32U, full_mask, 0, width);
}

enum class Stray { none, other_mask, other_function, barrier };

__global__ void one_lane_strays(Span<int> /*out*/, Stray stray) {
  if (threadIdx.x != 1 || stray == Stray::none) {
    __ballot_sync(0b111, 1);
  } else if (stray == Stray::other_mask) {
    __ballot_sync(0b011, 1);
  } else if (stray == Stray::other_function) {
    __any_sync(0b111, 1);
  } else {
    __syncthreads();
  }
}

TEST(LaneMasks, NamedLanesMustMakeTheSameCall) {
  expect_verdict("", one_lane_strays, 1, 3, Stray::none);
  expect_verdict("which is in __ballot_sync with mask 0x3", one_lane_strays, 1, 3, Stray::other_mask);
  expect_verdict("which is in __any_sync", one_lane_strays, 1, 3, Stray::other_function);
  expect_verdict("which is in __syncthreads", one_lane_strays, 1, 3, Stray::barrier);
}

// Only an emulated kernel can reach a host vector.
__global__ void log_turns(Span<int> /*out*/, std::vector<unsigned>* log) {
  log->push_back(blockIdx.x * blockDim.x + threadIdx.x);
  __syncwarp();
  log->push_back(blockIdx.x * blockDim.x + threadIdx.x);
}

std::vector<unsigned> turns(std::uint64_t seed) {
  std::vector<unsigned> log;
  run_kernel(seed, log_turns, 4, 128, &log);
  return log;
}

TEST(Schedule, FollowsTheSeed) {
  EXPECT_EQ(turns(1), turns(1));
  EXPECT_NE(turns(1), turns(2));
}

TEST(Schedule, ShufflesBlocksWarpsAndLanes) {
  std::set<unsigned> first_blocks, first_warps, first_lanes;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const std::vector<unsigned> log = turns(seed);
    first_blocks.insert(log[0] / 128);
    first_warps.insert(log[0] % 128 / 32);
    first_lanes.insert(log[0] % 32);
    EXPECT_FALSE(std::equal(log.begin(), log.begin() + 32, log.begin() + 32)) << "a sync reorders the lanes";
  }
  EXPECT_EQ(first_blocks.size(), 4U);
  EXPECT_EQ(first_warps.size(), 4U);
  EXPECT_GT(first_lanes.size(), 16U);
}

__global__ void sum_block(Span<int> out, unsigned culprit) {
  __shared__ SharedArray<int, 1> sum;
  const unsigned index = blockIdx.x * blockDim.x + threadIdx.x;
  if (threadIdx.x == 0) sum.store(0, 0);
  __syncthreads();
  sum.atomic_add(index == culprit ? 1 : 0, 1);
  __syncthreads();
  out.store(index, sum[0]);
}

TEST(Faults, NameThePlaceAndLeaveTheEmulatorUsable) {
  DeviceExecutor executor;
  const Buffer<int> out = filled(executor, 3072, 0);
  for (int repeat = 0; repeat < 3; ++repeat) {
    const auto stage = executor.stage("sum");
    EXPECT_EQ(error_of([&] { executor.launch(sum_block, 3, 1024, out.span(), 2055U); }),
              "CUDA emulator: stage 'sum', block 2, thread 7: out of bounds: atomic update of element 1 in a "
              "shared array of 1 (4 bytes each)");
    executor.launch(sum_block, 3, 1024, out.span(), 9999U);
    EXPECT_THAT(contents(executor, out), testing::Each(1024));
  }
}

}  // namespace
}  // namespace pliant::PLIANT_CUDA_TARGET
