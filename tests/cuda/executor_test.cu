#include "device_test.cuh"
#include "support/shared_parts.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

std::string reason_to_skip(const DeviceExecutor* /*type*/) { return list_devices().reason; }

namespace {

using testing::HasSubstr;
class PLIANT_SUITE(Executor) : public DeviceTest {};

__global__ void mark(Span<int> out) { out.store(blockIdx.x * blockDim.x + threadIdx.x, 1); }

TEST(PLIANT_SUITE(Devices), AreListedOrTheirAbsenceIsExplained) {
  const DeviceList list = list_devices(0);
  EXPECT_NE(list.devices.empty(), list.reason.empty());
  for (const DeviceInfo& device : list.devices) {
    EXPECT_NE(device.name, "");
    EXPECT_GT(device.compute_major, 0);
    EXPECT_GE(device.total_memory, device.free_memory);
  }
  EXPECT_EQ(error_of([] { DeviceExecutor executor; }), list.reason);
}

PLIANT_DEVICE_TEST(Executor, FindsTheNeighborsThatBruteForceFinds) {
  DeviceExecutor executor;
  contract::check_neighbor_search(executor, 1100);
}

PLIANT_DEVICE_TEST(Executor, SolvesAsADirectSolverDoes) {
  DeviceExecutor executor;
  contract::check_conjugate_gradients(executor);
}

PLIANT_DEVICE_TEST(Executor, SumsWholeNumbersExactly) {
  DeviceExecutor executor;
  contract::check_sum(executor);
}

PLIANT_DEVICE_TEST(Executor, RejectsABadDeviceIndex) {
  EXPECT_THAT(error_of([] { DeviceExecutor executor({99, 0}); }), HasSubstr("no CUDA device 99"));
  EXPECT_THAT(error_of([] { DeviceExecutor executor({-1, 0}); }), HasSubstr("no CUDA device -1"));
}

PLIANT_DEVICE_TEST(Executor, SaysHowMuchMemoryWasAsked) {
  const DeviceExecutor executor;
  Buffer<float> buffer;
  buffer.reset(10);
  EXPECT_THAT(error_of([&] { buffer.reset(std::size_t{1} << 48); }), HasSubstr("1073741824.0 MiB"));
  EXPECT_EQ(buffer.size(), 0U);
}

PLIANT_DEVICE_TEST(Executor, RejectsEmptyAndOversizedGrids) {
  DeviceExecutor executor;
  const Buffer<int> out = filled(executor, 1024, 0);
  const auto stage = executor.stage("marking");
  const auto launch = [&](std::size_t blocks, std::size_t threads) {
    return error_of([&] { executor.launch(mark, blocks, threads, out.span()); });
  };
  EXPECT_EQ(launch(0, 32), "stage 'marking': launch of an empty grid");
  EXPECT_THAT(launch(1, 0), HasSubstr("empty grid"));
  EXPECT_THAT(launch(1, 1025), HasSubstr("1025 threads a block, over the limit"));
  EXPECT_THAT(launch(std::size_t{1} << 31, 1), HasSubstr("2147483648 blocks, over the limit"));
  EXPECT_EQ(launch(1, 1024), "");
  EXPECT_EQ(contents(executor, out), std::vector<int>(1024, 1));
}

PLIANT_DEVICE_TEST(Executor, RejectsBadArguments) {
  DeviceExecutor executor;
  const auto words = filled(executor, 8, 0U);
  EXPECT_THAT(error_of([&] { executor.compact(words.span().subspan(0, 3), words.span().subspan(4, 4)); }),
              HasSubstr("different sizes"));
  SortSpans<DeviceExecutor> pairs;
  EXPECT_THAT(error_of([&] { executor.sort_by_key(pairs, 65); }), HasSubstr("65 bits"));
  pairs.values = words.span();
  EXPECT_THAT(error_of([&] { executor.sort_by_key(pairs, 8); }), HasSubstr("different sizes"));
  const auto outer = executor.stage("outer");
  EXPECT_EQ(error_of([&] { const auto inner = executor.stage("inner"); }),
            "stage 'inner' began inside stage 'outer'");
}

PLIANT_DEVICE_TEST(Executor, UploadsSurviveAFullStagingArea) {
  DeviceExecutor executor;
  const std::size_t piece = DeviceExecutor::staging_bytes / sizeof(int) / 3;
  Buffer<int> buffer;
  buffer.reset(8 * piece);
  std::vector<int> expected;
  for (int i = 0; i < 8; ++i) {
    executor.upload(buffer.span().subspan(i * piece, piece), std::vector<int>(piece, i).data());
    expected.insert(expected.end(), piece, i);
  }
  EXPECT_EQ(contents(executor, buffer), expected);
}

}  // namespace
}  // namespace pliant::PLIANT_CUDA_TARGET

namespace pliant::contract {
INSTANTIATE_TYPED_TEST_SUITE_P(PLIANT_CUDA_TARGET, ExecutorContract, PLIANT_CUDA_TARGET::DeviceExecutor);
}  // namespace pliant::contract
