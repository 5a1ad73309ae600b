#include "support/scenes.hpp"
#include "support/solvers.hpp"

namespace pliant::test {
namespace {

const std::string collision = R"(
  simulation = { cell_size = 0.02, fps = 100 }
  domain = { min = [-0.13, -1, -1], max = [1, 1, 1] }
  output = { attributes = ["deformation_gradient", "velocity_gradient", "plastic_strain"] }
  bodies = [
    { material = "water", shape = { type = "box", min = [-0.1, 0, -0.04], max = [0, 0.06, 0.04] }, velocity = [-3, -1, 0] },
    { name = "lump", material = "sand", shape = { type = "sphere", center = [0.03, 0.08, 0], radius = 0.05 }, velocity = [-2, -4, 0] },
  ]
  grips = [{ body = "lump", shape = { type = "sphere", center = [0.03, 0.13, 0], radius = 0.03 }, motion = { angular_velocity = [0, 20, 0] } }]
)" + floor_toml + "friction = 0.5";

template <class T>
void append(std::string& bytes, const std::vector<T>& values) {
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
}

/// Everything that a run would write.
std::string bytes_of(const Scene& scene, const SimulationOptions& options) {
  Simulation simulation(scene, options);
  std::string bytes;
  while (simulation.frame() < 3) {
    simulation.advance_frame();
    append(bytes, simulation.statistics());
    for (const Force& force : simulation.forces()) append(bytes, std::vector{force.value});
    for (std::size_t body = 0; body < simulation.statistics().size(); ++body) {
      const BodyFrame frame = simulation.points(body);
      append(bytes, frame.positions);
      append(bytes, frame.velocities);
      append(bytes, frame.ids);
      for (const Attribute& attribute : frame.attributes) append(bytes, attribute.values);
    }
  }
  return bytes;
}

TEST(Determinism, OneTwoAndSevenThreadsGiveTheSameBits) {
  // Enough points for the sort, the scan and the kernels all to be split among the threads.
  const Scene scene = scene_of(collision, {"simulation.cell_size=0.005", "simulation.fps=250"});
  for (const cpu::Kernels& kernels : cpu::available_kernels()) {
    const auto on = [&](int threads) {
      return bytes_of(
          scene,
          {.backend = "cpu", .threads = threads, .instruction_set = std::string(kernels.instruction_set)});
    };
    const std::string expected = on(1);
    EXPECT_GT(expected.size(), 3 * 50'000 * 100);
    EXPECT_TRUE(on(2) == expected) << kernels.instruction_set;
    EXPECT_TRUE(on(7) == expected) << kernels.instruction_set;
  }
}

TEST(Determinism, EveryEmulatedScheduleGivesTheSameBits) {
  const Scene scene = scene_of(collision);
  const std::string expected = bytes_of(scene, {.backend = "cuda-emulated"});
  for (const std::uint64_t schedule : {1, 2})
    EXPECT_TRUE(bytes_of(scene, {.backend = "cuda-emulated", .schedule = schedule}) == expected);
  EXPECT_FALSE(bytes_of(scene_of(collision, {"simulation.seed=1"}), {.backend = "cuda-emulated"}) ==
               expected);
}

TEST(Determinism, AGpuRepeatsItself) {
  if (list_gpus().devices.empty()) GTEST_SKIP() << list_gpus().reason;
  const Scene scene = scene_of(collision, {"simulation.cell_size=0.004"});
  EXPECT_TRUE(bytes_of(scene, {.backend = "cuda"}) == bytes_of(scene, {.backend = "cuda"}));
}

class EverySolver : public ::testing::TestWithParam<SolverCase> {};

TEST_P(EverySolver, GivesTheSameBitsOnAnyThreadsAndSchedule) {
  const Scene fine = scene_of(GetParam().scene, {"simulation.cell_size=0.006", "simulation.fps=600"});
  for (SimulationOptions options : fast_backends()) {
    const bool emulated = options.backend == "cuda-emulated";
    const Scene scene = emulated ? scene_of(GetParam().scene, {"simulation.fps=400"}) : fine;
    const std::string expected = bytes_of(scene, options);
    options.threads = 7;
    options.schedule = emulated ? 1 : 0;
    EXPECT_TRUE(bytes_of(scene, options) == expected) << label(options);
    options.threads = 1;
    EXPECT_TRUE(emulated || bytes_of(scene, options) == expected) << label(options);
  }
}

INSTANTIATE_TEST_SUITE_P(Determinism, EverySolver, every_solver(), ::testing::PrintToStringParamName());

TEST(Determinism, PausingAndReadingChangeNothing) {
  const Scene scene = scene_of(collision, {"simulation.fps=20"});
  Simulation paused(scene, {.backend = "cpu"});
  int pauses = 0;
  for (int calls = 0; !paused.advance_frame([&calls](double, std::uint64_t) { return ++calls % 2 == 1; });
       ++pauses)
    paused.points(1);
  EXPECT_GT(pauses, 2);
  EXPECT_EQ(paused.points(1).positions, simulate(scene, 1).points(1).positions);
}

}  // namespace
}  // namespace pliant::test
