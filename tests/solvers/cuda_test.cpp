// What the CUDA kernels cost by the emulator's count, and the batched decompositions.

#include "backends.hpp"
#include "run/model.hpp"
#include "support/decomposition_checks.hpp"
#include "support/scenes.hpp"

namespace pliant::test {
namespace {

TEST(CudaStep, MakesAtMostSixLaunchesAndNeverWaits) {
  const Scene scene = scene_of(R"(
    simulation = { cell_size = 0.02, time_step = 1e-4 }
    bodies = [{ name = "a", material = "clay", shape = { type = "sphere", center = [0, 0.04, 0], radius = 0.04 } },
              { material = "water", shape = { type = "sphere", center = [0.08, 0.04, 0], radius = 0.03 } },
              { material = "snow", shape = { type = "sphere", center = [0, 0.04, 0.08], radius = 0.03 } }]
    colliders = [{ shape = { type = "box", min = [-1, -0.001, -1], max = [1, 0, 1] }, motion = { velocity = [0.01, 0, 0] } }]
    grips = [{ body = "a", shape = { type = "sphere", center = [0, 0.08, 0], radius = 0.03 } }]
  )");
  const auto solver = emulated::make_mpm_solver(build_model(scene.description()), {});
  const auto total = [&solver] {
    DeviceCounters sum;
    for (const auto& [stage, counters] : emulated::mpm_counters(*solver)) {
      sum.launches += counters.launches;
      sum.blocking_syncs += counters.blocking_syncs;
    }
    return sum;
  };
  solver->advance_towards(1);
  const DeviceCounters before = total();
  const std::uint64_t first = solver->status().steps;
  solver->advance_towards(1);
  const auto steps = double(solver->status().steps - first);

  ASSERT_EQ(steps, 64);
  EXPECT_LE(measured("launches", double(total().launches - before.launches) / steps), 6);
  // The host waits only once the batch has been issued, to read the clock.
  EXPECT_EQ(total().blocking_syncs - before.blocking_syncs, 2);
  for (const char* stage : {"grips", "grid", "sight", "clock", "transfer"}) {
    EXPECT_EQ(emulated::mpm_counters(*solver).at(stage).blocking_syncs, 0) << stage;
  }
}

std::vector<Mat3f> all_matrices() {
  std::vector<Mat3f> matrices = seeded_matrices(1'000'000);
  for (const Mat3f& matrix : special_matrices()) matrices.push_back(matrix);
  return matrices;
}

TEST(CudaDecompositions, HoldInTheEmulator) {
  const std::vector<Mat3f> matrices = all_matrices();
  expect_svds(matrices, emulated::batched_svd(matrices, {}));
  expect_polars(matrices, emulated::batched_polar(matrices, {}));
}

#ifdef PLIANT_HAS_CUDA
TEST(CudaDecompositions, HoldOnAGpu) {
  if (list_gpus().devices.empty()) GTEST_SKIP() << list_gpus().reason;
  const std::vector<Mat3f> matrices = all_matrices();
  expect_svds(matrices, cuda::batched_svd(matrices, {}));
  expect_polars(matrices, cuda::batched_polar(matrices, {}));
}
#endif

}  // namespace
}  // namespace pliant::test
