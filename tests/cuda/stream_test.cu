#include <array>
#include <thread>

#include "device_test.cuh"

namespace pliant::PLIANT_CUDA_TARGET {
namespace {

using testing::HasSubstr;

class Streams : public testing::Test {
 protected:
  void SetUp() override { buffer.reset(sizeof(int)); }

  runtime::Owned<runtime::Stream> stream{runtime::create_stream({})};
  Buffer<std::byte> buffer;
};

TEST_F(Streams, ACopyArrivesOnlyWhenSynchronised) {
  const int sent = 42;
  int received = 0;
  runtime::copy_to_device(*stream, buffer.span(), &sent);
  runtime::copy_to_host(*stream, &received, buffer.span());
  EXPECT_EQ(received, -1) << "poison";
  runtime::synchronize(*stream);
  EXPECT_EQ(received, sent);
}

TEST_F(Streams, TheSourceOfACopyMustBeLeftAlone) {
  int sent = 42;
  runtime::copy_to_device(*stream, buffer.span(), &sent);
  ++sent;
  EXPECT_THAT(error_of([&] { runtime::synchronize(*stream); }),
              HasSubstr("source of an asynchronous copy changed"));
  EXPECT_EQ(error_of([&] { runtime::synchronize(*stream); }), "");
}

TEST_F(Streams, AnEventIsTimedOnlyOnceReached) {
  const runtime::Owned<runtime::Event> event(runtime::create_event(*stream));
  runtime::record(*stream, *event);
  EXPECT_FALSE(runtime::reached(*stream, *event));
  EXPECT_THAT(error_of([&] { runtime::seconds_between(*stream, *event, *event); }),
              HasSubstr("before the stream"));
  runtime::synchronize(*stream);
  EXPECT_EQ(runtime::seconds_between(*stream, *event, *event), 0);
}

TEST_F(Streams, StagesAreCollectedWithoutWaiting) {
  StageTimer timer(*stream);
  for (int step = 0; step < 5000; ++step) {
    timer.begin("step");
    timer.end();
  }
  EXPECT_GT(timer.seconds().at("step"), 0);
  EXPECT_EQ(runtime::counters(*stream)["step"].blocking_syncs, 0U);
}

__global__ void traffic(Span<const double> in, Span<int> out) {
  __shared__ SharedArray<int, 32> tile;
  const unsigned i = blockIdx.x * blockDim.x + threadIdx.x;
  tile.store(threadIdx.x, static_cast<int>(in[i]));
  tile.atomic_add(threadIdx.x, 1);
  tile.atomic_max(threadIdx.x, 1);
  out.store(i, 0);
  out.atomic_add(i, tile[threadIdx.x]);
}

std::array<std::uint64_t, 7> figures(const DeviceCounters& counters) {
  return {counters.launches,       counters.blocking_syncs, counters.copies,       counters.global_atomics,
          counters.shared_atomics, counters.bytes_read,     counters.bytes_written};
}

TEST(Counters, AreKeptByStage) {
  DeviceExecutor executor;
  const Buffer<double> in = filled(executor, 64, 1.0);
  Buffer<int> out = filled(executor, 64, 0);
  executor.reduce(out.span(), 0, Sum{});
  const auto measure = [&](const char* name, auto work) {
    {
      const auto stage = executor.stage(name);
      work();
    }
    return figures(executor.counters()[name]);
  };
  using testing::ElementsAre;
  const int one = 1;
  EXPECT_THAT(measure("kernel", [&] { executor.launch(traffic, 2, 32, in.span(), out.span()); }),
              ElementsAre(1, 0, 0, 64, 128, 512, 256));
  EXPECT_THAT(measure("upload", [&] { executor.upload(out.span().subspan(0, 1), &one); }),
              ElementsAre(0, 0, 1, 0, 0, 0, 0));
  EXPECT_THAT(measure("download", [&] { contents(executor, out); }), ElementsAre(0, 1, 1, 0, 0, 0, 0));
  EXPECT_THAT(measure("scan", [&] { executor.inclusive_scan(out.span().as<std::uint32_t>()); }),
              ElementsAre(1, 0, 0, 0, 0, 256, 256));
  EXPECT_THAT(measure("reduce", [&] { executor.reduce(out.span(), 0, Sum{}); }),
              ElementsAre(1, 1, 1, 0, 0, 256, 4));
  EXPECT_THAT(measure("shrink", [&] { out.reset(8); }), testing::Each(0));
  EXPECT_THAT(measure("grow", [&] { out.reset(65); }), ElementsAre(0, 2, 0, 0, 0, 0, 0));
}

__global__ void swap_neighbours(Span<unsigned> out) {
  __shared__ SharedArray<unsigned, 64> tile;
  tile.store(threadIdx.x, threadIdx.x);
  __syncthreads();
  out.store(blockIdx.x * blockDim.x + threadIdx.x, tile[threadIdx.x ^ 1] ^ threadIdx.x);
}

TEST(HostThreads, ShareTheDevice) {
  const auto work = [] {
    for (int seed = 0; seed < 30; ++seed)
      EXPECT_THAT(run_kernel(seed, swap_neighbours, 20, 64), testing::Each(1));
  };
  const std::jthread other(work);
  work();
}

}  // namespace
}  // namespace pliant::PLIANT_CUDA_TARGET
