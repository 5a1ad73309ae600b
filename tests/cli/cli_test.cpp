// The program as a user meets it.

#include <gmock/gmock.h>
#include <sys/wait.h>

#include <algorithm>
#include <cmath>

#include "io/frame_formats.hpp"
#include "io/layout.hpp"
#include "io/run_record.hpp"
#include "support/meshes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Cli : public ::testing::Test {
 protected:
  Cli() {
    folder.write("scene.toml", R"(format = 1
[simulation]
frames = 3
cell_size = 0.02

[materials.goo]
preset = "jelly"

[[bodies]]
name = "ball"
material = "goo"
shape = { type = "sphere", center = [0, 0.06, 0], radius = 0.05 }

[[colliders]]
name = "floor"
shape = { type = "plane", point = [0, 0, 0], normal = [0, 1, 0] }

[output]
formats = ["ply", "vtu"]
)");
  }

  /// Runs the program in the scratch folder and returns its exit status. `before` is shell text.
  int pliant(const std::string& arguments, const std::string& before = "") {
    const std::string command = "cd '" + folder.path().string() + "' && " + before +
                                " '" PLIANT_PROGRAM "' " + arguments + " >out.txt 2>err.txt";
    const int status = std::system(command.c_str());
    out = read("out.txt");
    err = read("err.txt");
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  int run(const std::string& options = "", const std::string& before = "") {
    return pliant("run scene.toml -o result --backend cpu " + options, before);
  }

  std::string read(const std::string& name) const { return read_bytes(folder.path() / name); }
  RunRecord record() const { return read_run_record(folder.path() / "result/run.json"); }
  std::vector<int> frames() const { return frames_in(folder.path() / "result/ball", "ply"); }

  ScratchFolder folder;
  std::string out, err;
};

TEST_F(Cli, InitWritesASceneThatRunsWithAndWithoutItsSuggestions) {
  ASSERT_EQ(pliant("init 'my drop'"), 0) << err;
  EXPECT_THAT(err, HasSubstr("pliant run 'my drop.toml' -o 'out/my drop'"));
  const std::string options = " --frames 1 --set simulation.fps=1000 --backend cpu --quiet";
  EXPECT_EQ(pliant("run 'my drop.toml' -o 'out/my drop'" + options), 0);
  EXPECT_EQ(err, "");
  EXPECT_EQ(pliant("run all.toml -o all" + options, "sed 's/^#\\([a-z]\\)/\\1/' 'my drop.toml' >all.toml &&"),
            0);
  EXPECT_EQ(err, "");
  EXPECT_THAT(read("all/ball/frame_0001.vtu"), HasSubstr("plastic_strain"));
}

TEST_F(Cli, InitReplacesNothing) {
  const std::string mine = read("scene.toml");
  for (const char* name : {"scene", "scene.toml"}) {
    EXPECT_EQ(pliant(std::string("init ") + name), 2);
    EXPECT_THAT(err, HasSubstr("scene.toml exists already"));
  }
  EXPECT_EQ(read("scene.toml"), mine);
  for (const char* name : {"", "''", ".", "folder/", "lost/scene"})
    EXPECT_EQ(pliant(std::string("init ") + name), 2) << name;
  EXPECT_EQ(pliant("init full", "ulimit -f 1;"), 3);
  EXPECT_FALSE(std::filesystem::exists(folder.path() / "full.toml"));
}

TEST_F(Cli, RunsAndRenders) {
  ASSERT_EQ(run("--frames 2"), 0) << err;
  EXPECT_THAT(err, AllOf(HasSubstr("particle-steps/s"), HasSubstr("left\n"), Not(HasSubstr("\r"))));
  EXPECT_THAT(frames(), ::testing::ElementsAre(0, 1, 2));
  EXPECT_EQ(record().status, "completed");
  EXPECT_EQ(record().frames, 2);
  EXPECT_EQ(record().particle_steps,
            record().steps * read_vtu_frame(folder.path() / "result/ball/frame_0002.vtu").ids.size());
  EXPECT_EQ(std::ranges::count(read("result/stats.csv"), '\n'), 4);
  EXPECT_THAT(read("result/forces.csv"), HasSubstr("\n0,0,floor,0,0,0\n"));

  ASSERT_EQ(pliant("render result --width 64 --height 48"), 0) << err;
  EXPECT_THAT(frames_in(folder.path() / "result/preview", "png"), ::testing::ElementsAre(0, 1, 2));
}

TEST_F(Cli, FilesAreTheSameOnAnyNumberOfThreads) {
  const auto files = [this](const char* threads) {
    EXPECT_EQ(run(std::string("--overwrite --set simulation.cell_size=0.008 --threads ") + threads), 0);
    return read("result/ball/frame_0003.ply") + read("result/ball/frame_0003.vtu") +
           read("result/stats.csv") + read("result/forces.csv");
  };
  EXPECT_TRUE(files("1") == files("7"));
}

TEST_F(Cli, WritesEveryNthFrameAndAllRows) {
  ASSERT_EQ(run("--quiet --frames 5 --set output.every=2"), 0);
  EXPECT_EQ(err, "");
  EXPECT_THAT(frames(), ::testing::ElementsAre(0, 2, 4));
  EXPECT_EQ(std::ranges::count(read("result/stats.csv"), '\n'), 7);
}

TEST_F(Cli, BadScenesExit2SayWhyAndWriteNothing) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"simulation.cel_size=1", "cell_size"},
      {"materials.goo.density=-5", "density"},
      {"materials.goo.poisson_ratio=0.5", "poisson_ratio"},
      {"bodies.ball.scale=1e-4", "scene.toml:9: body 'ball' is empty"},
      {"simulation.cell_size=1e-6", "too big for memory"}};
  for (const auto& [change, reason] : cases) {
    EXPECT_EQ(run("--set " + change), 2) << change;
    EXPECT_THAT(err, HasSubstr(reason));
    EXPECT_EQ(pliant("check scene.toml --set " + change), 2) << change;
    EXPECT_FALSE(std::filesystem::exists(folder.path() / "result"));
  }
}

TEST_F(Cli, BadGeometryExits2AndSaysWhatToDo) {
  folder.write("flat.obj", sheet_obj(0.1));
  folder.write("millimetres.obj",
               "v 0 0 0\nv 900 0 0\nv 0 900 0\nv 0 0 900\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
  folder.write("empty.stl", "");
  folder.write("nan.obj", "v 0 0 0\nv nan 0 0\nv 0 1 0\nf 1 2 3\n");
  const std::vector<std::pair<std::string, std::string>> cases{{"flat.obj", "thickness"},
                                                               {"flat.obj", "'ball'"},
                                                               {"millimetres.obj", "`scale`"},
                                                               {"empty.stl", "empty.stl"},
                                                               {"nan.obj", "nan.obj"}};
  for (const auto& [file, reason] : cases) {
    EXPECT_EQ(run("--set 'bodies.ball.shape={type=\"mesh\",file=\"" + file + "\"}'"), 2) << file;
    EXPECT_THAT(err, HasSubstr(reason));
  }
}

TEST_F(Cli, MisuseExits2) {
  for (const char* arguments :
       {"", "fly", "run", "run scene.toml", "run none.toml -o r", "run scene.toml more -o r",
        "run scene.toml -o r --threds 2", "run scene.toml -o r --threads 0",
        "run scene.toml -o r --frames 1.5", "run scene.toml -o r --backend gpu",
        "run scene.toml -o r --backend cuda --device 99", "run scene.toml -o r --backend cpu --schedule 3",
        "run scene.toml -o r --instruction-set mmx", "run scene.toml -o r --resume --overwrite",
        "run scene.toml -o r --checkpoint-minutes 0", "render nowhere", "bench --scene x"}) {
    EXPECT_EQ(pliant(arguments), 2) << arguments;
    EXPECT_THAT(err, HasSubstr("error: ")) << arguments;
  }
}

TEST_F(Cli, KeepsEarlierResultsUnlessAGoodRunReplacesThem) {
  ASSERT_EQ(run(), 0);
  EXPECT_EQ(run("--frames 1"), 2);
  EXPECT_THAT(err, HasSubstr("--overwrite"));
  EXPECT_EQ(run("--overwrite=false --frames 1"), 2);
  EXPECT_EQ(run("--overwrite --set bodies.ball.scale=1e-4"), 2);
  EXPECT_EQ(frames().size(), 4);
  EXPECT_EQ(run("--overwrite --frames 1"), 0);
  EXPECT_EQ(frames().size(), 2);
}

TEST_F(Cli, AnUnstableStepIsSubdividedWithAWarning) {
  EXPECT_EQ(run("--quiet --set simulation.time_step=0.02"), 0);
  EXPECT_THAT(err, AllOf(HasSubstr("warning: "), HasSubstr("subdivided")));
}

TEST_F(Cli, ADivergedRunExits3AndKeepsItsFrames) {
  // A few points, too far apart to steady each other, with one long step to a frame.
  ASSERT_EQ(run("--frames 500 --set simulation.cfl=1 --set simulation.fps=7000 --set "
                "materials.goo.youngs_modulus=1e6 "
                "--set materials.goo.poisson_ratio=0.49 --set bodies.ball.spacing=0.04"),
            3)
      << err;
  EXPECT_THAT(err, AllOf(HasSubstr("body 'ball' diverged at step "), HasSubstr("cfl")));
  EXPECT_EQ(record().status, "failed");
  EXPECT_THAT(record().error, HasSubstr("diverged"));
  ASSERT_EQ(frames().size(), record().frames + 1);
  ASSERT_GT(record().frames, 0);
  for (const auto& position :
       read_ply_frame(folder.path() / "result/ball" / frame_file_name(record().frames, "ply")).positions) {
    ASSERT_TRUE(std::isfinite(position[0] + position[1] + position[2]));
  }
}

TEST_F(Cli, AFullDiskExits3) {
  EXPECT_EQ(run("", "ulimit -f 8;"), 3);
  EXPECT_THAT(err, HasSubstr("frame_0000"));
  EXPECT_EQ(record().status, "failed");
}

TEST_F(Cli, AnInterruptExits130) {
  EXPECT_EQ(run("--frames 1000000 --set output.every=1000", "timeout --preserve-status --signal=INT 2"), 130);
  EXPECT_EQ(record().status, "interrupted");
}

TEST_F(Cli, ChecksValidatesBenchesAndDescribesItself) {
  EXPECT_EQ(pliant("check scene.toml"), 0);
  // A sphere of radius 0.05 at 1000 kg/m³.
  EXPECT_THAT(out, AllOf(HasSubstr("0.5236 kg"), HasSubstr("memory: "), HasSubstr("substeps per frame: ")));
  EXPECT_EQ(pliant("validate scene.toml --backend cuda-emulated --steps 5"), 0);
  EXPECT_THAT(out, AllOf(HasSubstr("5 steps"), HasSubstr("position"), Not(HasSubstr("DIFFERS"))));
  EXPECT_EQ(pliant("bench --json --scene dense_block --coarsen 10"), 0);
  EXPECT_THAT(out, AllOf(HasSubstr("\"points\": 1000,"), HasSubstr("particle_steps_per_second")));
  EXPECT_EQ(pliant("info"), 0);
  EXPECT_THAT(out, AllOf(HasSubstr("cuda-emulated"), HasSubstr("sse2")));
  EXPECT_EQ(pliant("run --help"), 0);
  EXPECT_THAT(out, HasSubstr("--overwrite"));
}

TEST_F(Cli, ValidateExits1WhenChaosHasPartedTheTwo) {
  EXPECT_EQ(pliant("validate scene.toml --backend cpu --steps 3000 --set simulation.cell_size=0.03 --set "
                   "'materials.goo={preset=\"water\",bulk_modulus=2e4}' "
                   "--set 'domain={min=[-0.2,0,-0.2],max=[0.2,0.4,0.2],boundary=\"wall\"}' --set "
                   "bodies.ball.velocity=[5,-3,2]"),
            1)
      << err;
  EXPECT_THAT(out, HasSubstr("DIFFERS"));
}

}  // namespace
}  // namespace pliant::test
