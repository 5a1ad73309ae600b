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

/// What one steady step adds to each stage's counters, as the difference of two batches.
StageCounters steady_step(const std::string& preset, double floor) {
  // Eight full bins, as in the dense block of the benchmarks.
  const Scene scene = scene_of(R"(
    simulation = { cell_size = 0.01, time_step = 1e-5 }
    [[bodies]]
    material = "clay"
    sampling = "grid"
    shape = { type = "box", min = [0.015, 0.015, 0.015], max = [0.095, 0.095, 0.095] }
    velocity = [0, -2, 0])" + floor_toml,
                               {"bodies.0.material=" + preset,
                                fmt::format("colliders.0.shape.point=[0,{},0]", floor)});
  const auto solver = emulated::make_mpm_solver(build_model(scene.description()), {});
  solver->advance_towards(1e-5);
  std::array<StageCounters, 3> seen;
  for (int batch = 0; batch < 3; ++batch) {
    if (batch > 0) solver->advance_towards(solver->status().time + (batch + 1) * 1e-5);
    seen[batch] = emulated::mpm_counters(*solver);
  }
  StageCounters step;
  for (const auto& [stage, last] : seen[2]) {
    for (const auto field :
         {&DeviceCounters::global_atomics, &DeviceCounters::shared_atomics, &DeviceCounters::bytes_read,
          &DeviceCounters::bytes_written, &DeviceCounters::bytes_read_again})
      step[stage].*field = last.*field + seen[0][stage].*field - 2 * (seen[1][stage].*field);
  }
  return step;
}

TEST(CudaStep, MovesNoMoreMemoryThanItsBudget) {
  constexpr double particles = 4096;
  /// Per particle and step. Lower them when a kernel gets better.
  struct Budget {
    std::string name, material;
    double floor;
    double transfer_bytes, grid_bytes, global_atomics, shared_atomics;
  };
  // Near a collider every thread reads its pose. These budgets count each such read, and the last check does
  // not.
  for (const Budget& budget :
       {Budget{"clay", "clay", -1, 145, 135, 0.02, 13.6}, Budget{"water", "water", -1, 90, 135, 0.02, 13.6},
        Budget{"landing", "clay", 0.015, 465, 135, 0.21, 13.6}}) {
    StageCounters step = steady_step(budget.material, budget.floor);
    const DeviceCounters transfer = step["transfer"], grid = step["grid"];
    const auto each = [&](const char* what, std::uint64_t count) {
      return measured(budget.name + what, double(count) / particles);
    };
    EXPECT_LE(each("_transfer", transfer.bytes_read + transfer.bytes_written), budget.transfer_bytes);
    EXPECT_LE(each("_grid", grid.bytes_read + grid.bytes_written), budget.grid_bytes);
    EXPECT_LE(each("_global", transfer.global_atomics + grid.global_atomics), budget.global_atomics);
    EXPECT_LE(each("_shared", transfer.shared_atomics), budget.shared_atomics);
    const double moved =
        each("_moved", transfer.bytes_read - transfer.bytes_read_again + transfer.bytes_written);
    EXPECT_LE(moved, 150);
    // At least each position and each tile, both ways.
    EXPECT_GE(moved, 2 * (12 + 16));
    each("_grid_moved", grid.bytes_read - grid.bytes_read_again + grid.bytes_written);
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
