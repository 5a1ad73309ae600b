#include <csignal>

#include "device_test.cuh"

namespace pliant::PLIANT_CUDA_TARGET {
namespace {

using testing::HasSubstr;

__global__ void store_at(Span<int> out, int index) { out.subspan(0, 1).store(index, 1); }
__global__ void read_at(Span<int> out, int index) { static_cast<void>(out[index]); }
__global__ void add_at(Span<int> out, int index) { out.atomic_add(index, 1); }

TEST(Bounds, AnOverrunIsCaught) {
  for (const auto kernel : {store_at, read_at, add_at}) {
    expect_verdict("", kernel, 1, 1, 0);
    expect_verdict("out of bounds", kernel, 1, 1, 1);
    expect_verdict("element -1 in a span of 1", kernel, 1, 1, -1);
  }
}

TEST(Bounds, ViewsAreChecked) {
  Buffer<int> buffer;
  buffer.reset(4);
  EXPECT_EQ(error_of([&] { buffer.span().subspan(4, 0); }), "");
  EXPECT_THAT(error_of([&] { buffer.span().subspan(3, 2); }), HasSubstr("out of bounds"));
  EXPECT_THAT(error_of([&] { buffer.span().subspan(1, SIZE_MAX); }), HasSubstr("out of bounds"));
  EXPECT_EQ(error_of([&] { buffer.span().subspan(2, 2).as<double>(); }), "");
  EXPECT_THAT(error_of([&] { buffer.span().subspan(1, 2).as<double>(); }), HasSubstr("misaligned"));
}

// Only the first `writers` blocks write the element that every block reads.
__global__ void read_tile(Span<int> out, int index, unsigned writers) {
  __shared__ SharedArray<int, 4> tile;
  if (blockIdx.x < writers) tile.store(0, 1);
  out.store(blockIdx.x, tile[index]);
}

TEST(SharedMemory, IsBoundedAndFreshInEachBlock) {
  expect_verdict("", read_tile, 2, 1, 0, 2U);
  expect_verdict("block 1, thread 0: unwritten shared memory", read_tile, 2, 1, 0, 1U);
  expect_verdict("unwritten shared memory", read_tile, 2, 1, 1, 2U);
  expect_verdict("out of bounds", read_tile, 2, 1, 4, 2U);
  expect_verdict("out of bounds", read_tile, 2, 1, -1, 2U);
}

template <int Extra>
__global__ void two_tiles(Span<int> /*out*/) {
  __shared__ SharedArray<float, 12000> large;
  __shared__ SharedArray<float, Extra> small;
  large.store(0, 1);
  small.store(0, 1);
}

TEST(SharedMemory, IsLimitedTo48KiB) {
  expect_verdict("", two_tiles<288>, 2, 1);
  expect_verdict("49156 bytes of shared memory, over the limit", two_tiles<289>, 2, 1);
}

class GlobalMemory : public testing::Test {
 protected:
  std::string launch(void (*kernel)(Span<int>, int), int index) {
    return error_of([&] { executor.launch(kernel, 1, 1, buffer.span(), index); });
  }

  DeviceExecutor executor;
  Buffer<int> buffer = filled(executor, 4, 7);
};

TEST_F(GlobalMemory, MustBeWrittenAfterEachReset) {
  EXPECT_EQ(launch(read_at, 0), "");
  buffer.reset(2);
  EXPECT_THAT(launch(read_at, 0), HasSubstr("unwritten device memory"));
  EXPECT_THAT(launch(add_at, 0), HasSubstr("unwritten device memory"));
  EXPECT_EQ(launch(store_at, 0), "");
  EXPECT_EQ(launch(read_at, 0), "");
  EXPECT_THAT(error_of([&] { contents(executor, buffer); }),
              HasSubstr("download reads unwritten device memory, at byte 4"));
}

TEST_F(GlobalMemory, IsTrackedByTheByte) {
  buffer.reset(1);
  const auto bytes = buffer.span().as<char>();
  executor.for_each(3, [=](std::size_t i) { bytes.store(i, 0); });
  EXPECT_THAT(launch(read_at, 0), HasSubstr("unwritten device memory"));
  executor.for_each(1, [=](std::size_t) { bytes.store(3, 0); });
  EXPECT_EQ(launch(read_at, 0), "");
}

TEST_F(GlobalMemory, AlgorithmsCheckTheirInputs) {
  buffer.reset(4);
  const auto words = buffer.span().as<std::uint32_t>();
  EXPECT_THAT(error_of([&] { executor.inclusive_scan(words); }), HasSubstr("inclusive_scan reads unwritten"));
  EXPECT_THAT(error_of([&] { executor.reduce(words, 0, Sum{}); }), HasSubstr("reduce reads unwritten"));
  EXPECT_THAT(error_of([&] { executor.compact(words.subspan(0, 2), words.subspan(2, 2)); }),
              HasSubstr("compact reads unwritten"));
  EXPECT_THAT(error_of([&] { executor.compact(words, words); }), HasSubstr("overlap"));
}

TEST_F(GlobalMemory, ASortMaySwapAndPoisonsItsSpares) {
  const auto keys = filled<std::uint64_t>(executor, 4, 1);
  const auto values = buffer.span().as<std::uint32_t>();
  SortSpans<DeviceExecutor> pairs{keys.span().subspan(0, 2), keys.span().subspan(2, 2), values.subspan(0, 2),
                                  values.subspan(2, 2)};
  int swaps = 0;
  for (int repeat = 0; repeat < 20; ++repeat) {
    const std::uint64_t* before = pairs.keys.data();
    executor.sort_by_key(pairs, 8);
    swaps += pairs.keys.data() != before;
    EXPECT_THAT(error_of([&] { executor.reduce(pairs.spare_keys, 0, Sum{}); }), HasSubstr("unwritten"));
    EXPECT_THAT(error_of([&] { executor.reduce(pairs.spare_values, 0, Sum{}); }), HasSubstr("unwritten"));
  }
  EXPECT_THAT(swaps, testing::AllOf(testing::Gt(0), testing::Lt(20)));
}

TEST_F(GlobalMemory, ASpanDiesWithItsAllocation) {
  const Span<int> stale = buffer.span();
  buffer.reset(5);
  EXPECT_THAT(error_of([&] { executor.launch(store_at, 1, 1, stale, 0); }), HasSubstr("freed device memory"));
  EXPECT_THAT(error_of([&] { executor.reduce(stale, 0, Sum{}); }), HasSubstr("freed device memory"));
}

TEST_F(GlobalMemory, TheHostMayNotUseASpan) {
  const Span<int> span = buffer.span();
  EXPECT_THAT(error_of([&] { return span[0]; }), HasSubstr("host access to device memory: read"));
  EXPECT_THAT(error_of([&] { span.store(0, 1); }), HasSubstr("host access to device memory: write"));
  EXPECT_THAT(error_of([&] { span.atomic_max(0, 1); }), HasSubstr("host access to device memory: atomic"));
  EXPECT_THAT(error_of([&] { read_tile(span, 0, 1); }), HasSubstr("only a kernel may"));
}

using GlobalMemoryDeathTest = GlobalMemory;

TEST_F(GlobalMemoryDeathTest, TheHostFaultsOnARawPointer) {
  const volatile int* pointer = buffer.span().data();
  EXPECT_EQ(launch(read_at, 0), "");
  EXPECT_EXIT(std::exit(*pointer), testing::KilledBySignal(SIGSEGV), "");
}

}  // namespace
}  // namespace pliant::PLIANT_CUDA_TARGET
