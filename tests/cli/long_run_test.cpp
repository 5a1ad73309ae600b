// What happens to runs that take days: they are killed, stopped, started twice, and run out of room.

#include <gmock/gmock.h>

#include <random>

#include "cli/process.hpp"
#include "io/layout.hpp"
#include "io/run_record.hpp"
#include "support/solvers.hpp"

namespace pliant::test {
namespace {

namespace fs = std::filesystem;
using ::testing::AllOf;
using ::testing::HasSubstr;
using Words = std::vector<std::string>;

class LongRun : public ::testing::TestWithParam<SolverCase> {
 protected:
  Process start(const fs::path& folder, Words words = {}, const char* log = "log") const {
    words.insert(words.begin(),
                 {"run", scene.string(), "-o", folder.string(), "--resume", "--backend", backend});
    words.insert(words.end(), size.begin(), size.end());
    return {words, scratch.path() / log};
  }

  bool reaches(Process& process, int frame) const {
    return process.wait_until([&] { return fs::exists(out / "lump" / frame_file_name(frame, "ply")); });
  }

  void expect_to_end_as_if_unbroken() const {
    EXPECT_EQ(start(out).wait(), 0) << read_bytes(scratch.path() / "log");
    EXPECT_EQ(start(scratch.path() / "unbroken").wait(), 0);
    EXPECT_TRUE(same_results(out, scratch.path() / "unbroken"));
  }

  ScratchFolder scratch;
  fs::path scene = scratch.write("scene.toml", GetParam().scene), out = scratch.path() / "out";
  std::string backend = "cpu";
  Words size{"--frames", "60", "--set", "simulation.fps=300", "--set", "simulation.cell_size=0.01"};
};

TEST_P(LongRun, SurvivesTwentyKills) {
  size[1] = "120";
  std::mt19937 random(5);

  // Checkpoints so often that kills land in them, in frames and in steps alike. The first kills fall at the
  // start.
  for (int attempt = 0; attempt < 20; ++attempt) {
    Process process = start(out, {"--checkpoint-minutes", attempt % 2 == 0 ? "1e-5" : "2e-4"});
    if (attempt < 2) {
      process.wait_until(
          [&] { return fs::exists(out / (attempt == 0 ? lock_file_name : record_file_name)); });
    } else if (attempt % 5 == 0) {
      process.wait_until([&] { return process.messages().find("Resuming") != std::string::npos; });
    } else {
      reaches(process, 4 * attempt);
    }
    std::this_thread::sleep_for(
        std::chrono::microseconds(random() % (attempt < 2 || attempt % 5 == 0 ? 2'000 : 15'000)));
    process.signal(SIGKILL);
    ASSERT_EQ(process.wait(), -SIGKILL) << process.messages();
  }
  EXPECT_GT(read_run_record(out / record_file_name).frames, 60);
  expect_to_end_as_if_unbroken();
}

TEST_P(LongRun, ASignalLeavesACheckpointOfItsOwnMoment) {
  int stopped_at = -1;
  for (const int signal : {SIGINT, SIGTERM}) {
    Process process = start(out);
    ASSERT_TRUE(reaches(process, stopped_at + 5));
    // Twice, as `timeout` sends it.
    process.signal(signal);
    std::this_thread::sleep_for(std::chrono::microseconds(500));
    process.signal(signal);
    EXPECT_EQ(process.wait(), 130);
    EXPECT_THAT(process.messages(),
                HasSubstr(stopped_at < 0 ? "starting at frame 0"
                                         : "after frame " + std::to_string(stopped_at) + ","));
    const RunRecord record = read_run_record(out / record_file_name);
    EXPECT_EQ(record.status, "interrupted");
    stopped_at = record.frames;
  }
  expect_to_end_as_if_unbroken();
}

TEST_P(LongRun, TwoRunsCannotShareAFolder) {
  Process first = start(out);
  ASSERT_TRUE(reaches(first, 1));
  first.signal(SIGSTOP);
  for (const char* flag : {"--resume", "--overwrite"}) {
    Process second({"run", scene.string(), "-o", out.string(), flag}, scratch.path() / "second");
    EXPECT_EQ(second.wait(), 2);
    EXPECT_THAT(second.messages(), HasSubstr("another run is writing"));
  }
  first.signal(SIGCONT);
  EXPECT_EQ(first.wait(), 0);
  expect_to_end_as_if_unbroken();
}

TEST_P(LongRun, ARefusedWriteExits3AndCanBeResumed) {
  // Those two bodies are so small that their files would be under the limit.
  if (GetParam().name == "elastons") size.back() = "simulation.cell_size=0.006";
  // The first limit stops a frame. With a frame file only at the start, the second stops a checkpoint.
  for (const auto& [every, victim] :
       {std::pair("output.every=1", "frame_"), std::pair("output.every=60", "checkpoint_")}) {
    fs::remove_all(out);
    fs::remove_all(scratch.path() / "unbroken");
    size.insert(size.end(), {"--set", every});
    Process process = start(out, {"--set", "output.checkpoint_every=5"});
    ASSERT_TRUE(process.wait_until([&] { return fs::exists(out / "checkpoints/checkpoint_0001.pliant"); }));
    process.limit(RLIMIT_FSIZE, 30'000);
    EXPECT_EQ(process.wait(), 3);
    EXPECT_THAT(process.messages(),
                AllOf(HasSubstr("cannot write"), HasSubstr(victim), HasSubstr("too large")));
    EXPECT_EQ(read_run_record(out / record_file_name).status, "failed");
    expect_to_end_as_if_unbroken();
  }
}

TEST_P(LongRun, AFailedAllocationExits3AndCanBeResumed) {
#ifdef PLIANT_SANITIZE
  GTEST_SKIP() << "the sanitizer itself dies under a limit on the address space";
#endif
  for (const char* name : {"cpu", "cuda-emulated"}) {
    fs::remove_all(out);
    fs::remove_all(scratch.path() / "unbroken");
    backend = name;
    if (backend != "cpu") size = {"--frames", "5", "--set", "simulation.fps=500"};
    Process process = start(out, {"--set", "output.checkpoint_every=1"});
    ASSERT_TRUE(reaches(process, 2));
    process.limit(RLIMIT_AS, 1 << 20);
    EXPECT_EQ(process.wait(), 3) << name;
    EXPECT_THAT(process.messages(), ::testing::ContainsRegex("error: out of (device )?memory"));
    expect_to_end_as_if_unbroken();
  }
}

// Little of this depends on the solver, so all but one are left to the long tests.
INSTANTIATE_TEST_SUITE_P(Solvers, LongRun, ::testing::Values(solver_cases[0]),
                         ::testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Long, LongRun,
                         ::testing::ValuesIn(std::begin(solver_cases) + 1, std::end(solver_cases)),
                         ::testing::PrintToStringParamName());

}  // namespace
}  // namespace pliant::test
