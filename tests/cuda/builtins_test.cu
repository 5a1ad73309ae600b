// These run on a GPU too when there is one, which holds the emulator to the hardware's answers.

#include <climits>
#include <cstdint>
#include <limits>
#include <numeric>

#include "device_test.cuh"

namespace pliant::PLIANT_CUDA_TARGET {
namespace {

using testing::Each;
using testing::ElementsAre;
class PLIANT_SUITE(Builtins) : public DeviceTest {};

enum class Shuffle { index, up, down, butterfly };

template <class T>
__global__ void shuffle(Span<T> out, Shuffle kind, int operand, int width, T scale) {
  const T own = scale * static_cast<T>(threadIdx.x);
  T value = 0;
  if (kind == Shuffle::index) value = __shfl_sync(full_mask, own, operand, width);
  if (kind == Shuffle::up) value = __shfl_up_sync(full_mask, own, operand, width);
  if (kind == Shuffle::down) value = __shfl_down_sync(full_mask, own, operand, width);
  if (kind == Shuffle::butterfly) value = __shfl_xor_sync(full_mask, own, operand, width);
  out.store(threadIdx.x, value);
}

/// The thread read, in the programming guide's terms of groups and positions within them.
int guide_source(Shuffle kind, int thread, int operand, int width) {
  const int position = thread % width;
  if (kind == Shuffle::index) return thread - position + operand % width;
  if (kind == Shuffle::up) return position < operand ? thread : thread - operand;
  if (kind == Shuffle::down) return position + operand >= width ? thread : thread + operand;
  return (thread ^ operand) / width > thread / width ? thread : thread ^ operand;
}

template <class T>
void check_shuffles(T scale) {
  DeviceExecutor executor;
  const Buffer<T> out = filled(executor, 64, T{0});
  for (const Shuffle kind : {Shuffle::index, Shuffle::up, Shuffle::down, Shuffle::butterfly}) {
    for (int width = 1; width <= 32; width *= 2) {
      for (int operand = 0; operand < 32; ++operand) {
        executor.launch(shuffle<T>, 1, 64, out.span(), kind, operand, width, scale);
        std::vector<T> expected(64);
        for (int i = 0; i < 64; ++i)
          expected[i] = scale * static_cast<T>(guide_source(kind, i, operand, width));
        ASSERT_EQ(contents(executor, out), expected)
            << "kind " << static_cast<int>(kind) << ", operand " << operand << ", width " << width;
      }
    }
  }
}

PLIANT_DEVICE_TEST(Builtins, ShufflesFollowTheGuide) {
  check_shuffles<int>(-3);
  check_shuffles<float>(0.5F);
  check_shuffles<std::uint64_t>(0x100000001);
  check_shuffles<double>(0.1);
}

__global__ void rotate_lanes(Span<int> out) {
  const int lane = static_cast<int>(threadIdx.x);
  out.store(lane, __shfl_sync(full_mask, lane, lane - 1));
}

PLIANT_DEVICE_TEST(Builtins, ASourceLaneWrapsAround) {
  std::vector<int> expected(32);
  std::iota(expected.begin(), expected.end(), -1);
  expected[0] = 31;
  EXPECT_EQ(run_kernel(0, rotate_lanes, 1, 32), expected);
}

// Even and odd lanes vote apart, each on whether its bit of `yes` is set, and then meet again.
__global__ void vote(Span<unsigned> out, unsigned yes) {
  const unsigned lane = threadIdx.x;
  const unsigned mask = lane % 2 == 0 ? 0x55555555 : 0xaaaaaaaa;
  const int predicate = (yes >> lane & 1) != 0 ? 4 : 0;
  const unsigned ballot = __ballot_sync(mask, predicate);
  const bool some = __any_sync(mask, predicate) != 0;
  const bool every = __all_sync(mask, predicate) != 0;
  const unsigned whole = __ballot_sync(full_mask, predicate);
  if (lane < 2) {
    out.store(4 * lane, ballot);
    out.store(4 * lane + 1, some);
    out.store(4 * lane + 2, every);
    out.store(4 * lane + 3, whole);
  }
}

PLIANT_DEVICE_TEST(Builtins, VotesCountOnlyTheMask) {
  const auto votes = [](unsigned yes) {
    std::vector<unsigned> results = run_kernel(yes, vote, 1, 32, yes);
    results.resize(8);
    return results;
  };
  EXPECT_THAT(votes(0x55555555), ElementsAre(0x55555555, 1, 1, 0x55555555, 0, 0, 0, 0x55555555));
  EXPECT_THAT(votes(0x80000001), ElementsAre(1, 1, 0, 0x80000001, 0x80000000, 1, 0, 0x80000001));
}

__global__ void block_vote(Span<int> out) {
  const bool first = __syncthreads_or(blockIdx.x == 1 && threadIdx.x == 40) != 0;
  const bool second = __syncthreads_or(0) != 0;
  out.store(blockIdx.x * blockDim.x + threadIdx.x, 100 * gridDim.x + 10 * first + second);
}

PLIANT_DEVICE_TEST(Builtins, ABlockVoteReachesEveryThread) {
  std::vector<int> expected(70, 200);
  expected.resize(140, 210);
  EXPECT_EQ(run_kernel(0, block_vote, 2, 70), expected);
}

struct alignas(16) Pair {
  float a = 0, b = 0;
};

__device__ int total(const SharedArray<int, 2>& counts) { return counts[0] + counts[1]; }

__global__ void __launch_bounds__(128, 2) shared_atomics(Span<float> out, const __grid_constant__ Pair term) {
  __shared__ SharedArray<int, 2> counts;
  __shared__ SharedArray<float, 1> sum;
  __shared__ SharedArray<Pair, 1> copy;
  if (threadIdx.x == 0) {
    counts.store(0, 0);
    counts.store(1, INT_MIN);
    sum.store(0, 0);
    copy.store(0, term);
  }
  __syncthreads();
  counts.atomic_add(0, 1000);
  counts.atomic_max(1, static_cast<int>(threadIdx.x) - 100);
  sum.atomic_add(0, copy[0].b);
  __syncthreads();
  out.store(blockIdx.x * blockDim.x + threadIdx.x, static_cast<float>(total(counts)) + sum[0]);
}

PLIANT_DEVICE_TEST(Builtins, SharedAtomicsStayInTheirBlock) {
  EXPECT_THAT(run_kernel(0, shared_atomics, 3, 128, Pair{0, 0.25F}), Each(128000 + 27 + 32));
}

__global__ void inspect(Span<int> out, float value) {
  const int bits = __float_as_int(value);
  out.store(0, __float2int_rn(value));
  out.store(1, __popc(__float_as_uint(__int_as_float(bits))));
  out.store(2, __ffs(__float_as_int(__uint_as_float(static_cast<unsigned>(bits)))));
  out.store(3, __clz(bits));
}

PLIANT_DEVICE_TEST(Builtins, RoundingSaturatesAndBitsAreCounted) {
  DeviceExecutor executor;
  const Buffer<int> out = filled(executor, 4, 0);
  const auto facts = [&](float value) {
    executor.launch(inspect, 1, 1, out.span(), value);
    return contents(executor, out);
  };
  EXPECT_THAT(facts(0), ElementsAre(0, 0, 0, 32));
  EXPECT_THAT(facts(1), ElementsAre(1, 7, 24, 2));
  EXPECT_THAT(facts(-2), ElementsAre(-2, 2, 31, 0));
  EXPECT_EQ(facts(2.5F)[0], 2);
  EXPECT_EQ(facts(-3.5F)[0], -4);
  EXPECT_EQ(facts(0x1p31F)[0], INT_MAX);
  EXPECT_EQ(facts(-std::numeric_limits<float>::infinity())[0], INT_MIN);
  EXPECT_EQ(facts(std::numeric_limits<float>::quiet_NaN())[0], 0);
}

}  // namespace
}  // namespace pliant::PLIANT_CUDA_TARGET
