#include "device_test.cuh"

namespace pliant::PLIANT_CUDA_TARGET {
namespace {

enum class Between { nothing, shuffle, warp_sync, block_sync };

__device__ void separate(Between between) {
  if (between == Between::shuffle) __shfl_xor_sync(full_mask, 0, 1);
  if (between == Between::warp_sync) __syncwarp();
  if (between == Between::block_sync) __syncthreads();
}

enum class Use { read, write, atomic };

template <class Memory>
__device__ void use(Memory& memory, Use how) {
  if (how == Use::read) static_cast<void>(memory[0]);
  if (how == Use::write) memory.store(0, 1);
  if (how == Use::atomic) memory.atomic_add(0, 1);
}

struct Scenario {
  bool shared;
  Use first;  ///< By thread 0, or by all threads if `crowd`.
  bool crowd;
  Between between;
  Use second;
  unsigned second_thread;
};

__global__ void two_uses(Span<int> global, Scenario scenario) {
  __shared__ SharedArray<int, 1> shared;
  if (threadIdx.x == 0) shared.store(0, 0);
  __syncthreads();
  const auto act = [&](Use how) { scenario.shared ? use(shared, how) : use(global, how); };
  if (scenario.crowd || threadIdx.x == 0) act(scenario.first);
  separate(scenario.between);
  if (threadIdx.x == scenario.second_thread) act(scenario.second);
}

bool should_race(const Scenario& scenario, unsigned threads) {
  if (scenario.crowd && scenario.first == Use::write) return true;
  if (scenario.first == scenario.second && scenario.first != Use::write) return false;
  const bool one_warp = (scenario.crowd ? threads - 1 : scenario.second_thread) < 32;
  return scenario.between != Between::block_sync && !(scenario.between == Between::warp_sync && one_warp);
}

void check_pair_of_uses(bool shared, Use first, Use second) {
  for (const Between between :
       {Between::nothing, Between::shuffle, Between::warp_sync, Between::block_sync}) {
    for (const bool crowd : {false, true}) {
      for (const auto& [threads, second_thread] : {std::pair{32U, 5U}, {96U, 5U}, {96U, 70U}}) {
        const Scenario scenario{shared, first, crowd, between, second, second_thread};
        SCOPED_TRACE(
            testing::PrintToString(std::tuple(first, crowd, between, second, second_thread, threads)));
        const char* race = shared ? "race on shared memory" : "race on global memory";
        expect_verdict(should_race(scenario, threads) ? race : "", two_uses, 1, threads, scenario);
      }
    }
  }
}

TEST(Races, EveryPairOfUsesIsJudgedAlikeUnderEverySchedule) {
  for (const bool shared : {false, true}) {
    for (const Use first : {Use::read, Use::write, Use::atomic}) {
      for (const Use second : {Use::read, Use::write, Use::atomic}) check_pair_of_uses(shared, first, second);
    }
  }
}

__global__ void reverse(Span<int> out, Between between) {
  __shared__ SharedArray<int, 64> tile;
  tile.store(threadIdx.x, threadIdx.x);
  separate(between);
  out.store(blockIdx.x * blockDim.x + threadIdx.x, tile[63 - threadIdx.x]);
}

TEST(Races, AMissingBarrierIsNamed) {
  expect_verdict("no __syncthreads", reverse, 2, 64, Between::nothing);
  expect_verdict("no __syncthreads", reverse, 2, 64, Between::warp_sync);
  expect_verdict("", reverse, 2, 64, Between::block_sync);
}

__global__ void count_then_read(Span<int> out, Between between) {
  if (threadIdx.x == 0) out.atomic_add(0, 1);
  separate(between);
  static_cast<void>(out[0]);
}

TEST(Races, AThreadsOwnReadDoesNotHideItsAtomic) {
  expect_verdict("race on global memory", count_then_read, 1, 2, Between::nothing);
  expect_verdict("", count_then_read, 1, 2, Between::block_sync);
}

TEST(Races, ABarrierDoesNotOrderBlocks) {
  expect_verdict("of another block", count_then_read, 2, 2, Between::block_sync);
}

// Lane 0 writes and meets lane 1, which then meets lane 2. Lane 3 meets nobody.
__global__ void relay(Span<int> out, unsigned reader) {
  const unsigned lane = threadIdx.x;
  if (lane == 0) out.store(0, 1);
  if (lane <= 1) __syncwarp(0b011);
  if (lane == 1 || lane == 2) __syncwarp(0b110);
  if (lane == reader) static_cast<void>(out[0]);
}

TEST(Races, PartialWarpSyncsOrderOnlyAChainOfTheirLanes) {
  expect_verdict("", relay, 1, 4, 2U);
  expect_verdict("no __syncwarp", relay, 1, 4, 3U);
}

__global__ void write_bytes(Span<std::uint8_t> out, unsigned threads_per_byte) {
  out.store(threadIdx.x / threads_per_byte, 1);
}

TEST(Races, BytesOfOneWordAreApart) {
  expect_verdict("", write_bytes, 1, 8, 1U);
  expect_verdict("race on global memory", write_bytes, 1, 8, 2U);
}

__global__ void write_two_views(Span<std::uint32_t> out, std::size_t word) {
  if (threadIdx.x == 0) out.as<std::uint64_t>().store(0, 1);
  if (threadIdx.x == 1) out.store(word, 1);
}

TEST(Races, ViewsOfTheSameWordsCollide) {
  expect_verdict("race on global memory", write_two_views, 1, 4, 1U);
  expect_verdict("", write_two_views, 1, 4, 2U);
}

}  // namespace
}  // namespace pliant::PLIANT_CUDA_TARGET
