#include <gmock/gmock.h>

#include <algorithm>

#include "io/checkpoint_file.hpp"
#include "io/frame_formats.hpp"
#include "io/layout.hpp"
#include "io/movie_signature.hpp"
#include "run/disk_budget.hpp"
#include "run/run.hpp"
#include "scene/description.hpp"
#include "support/meshes.hpp"
#include "support/scenes.hpp"
#include "support/solvers.hpp"

namespace pliant::test {
namespace {

namespace fs = std::filesystem;
using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using Overrides = std::vector<std::string>;

class Resume : public ::testing::TestWithParam<SolverCase> {
 protected:
  /// Goes on in a folder, and stops at the given poll, if any.
  RunRecord run(const fs::path& folder, const Overrides& overrides = {}, int polls = -1) {
    SimulationOptions used = options;
    used.warn = [this](const std::string& message) { warnings.push_back(message); };
    return run_scene(Scene::parse(text, scratch.path() / "scene.toml", overrides), used,
                     {.folder = folder, .resume = true},
                     [&polls](const RunProgress&) { return polls-- != 0; });
  }

  std::vector<fs::path> checkpoints() const {
    std::vector<fs::path> files(fs::directory_iterator(out / "checkpoints"), {});
    std::ranges::sort(files);
    return files;
  }

  void expect_refusal(const Overrides& overrides, const ::testing::Matcher<std::string>& message) {
    const auto before = results_in(out);
    EXPECT_THAT([&] { run(out, overrides); }, ThrowsMessage<InputError>(message));
    EXPECT_TRUE(results_in(out) == before);
  }

  ScratchFolder scratch;
  std::string text = GetParam().scene;
  fs::path out = scratch.path() / "out", unbroken = scratch.path() / "unbroken";
  SimulationOptions options{.backend = "cpu"};
  std::vector<std::string> warnings;
};

TEST(Frames, WrittenInPiecesAreTheSameFiles) {
  const ScratchFolder scratch;
  // The ball loses points, which leaves gaps in its ids, and the stream begins with none.
  const Scene scene = scene_of(R"(
    simulation = { cell_size = 0.02, frames = 2, fps = 50 }
    domain = { min = [-1, -0.04, -1], max = [1, 1, 1], boundary = "delete" }
    output = { formats = ["vtu", "ply"], attributes = ["stress", "rest_position"] }
    bodies = [
      { material = "jelly", shape = { type = "sphere", center = [0, 0, 0], radius = 0.035 }, velocity = [0, -1, 0] },
      { material = "jelly", shape = { type = "sphere", center = [0, 0.2, 0], radius = 0.02 }, velocity = [0, -1, 0], emit = { start = 0.01 } },
    ])");
  run_scene(scene, {.backend = "cpu"}, {.folder = scratch.path() / "whole"});
  run_scene(scene, {.backend = "cpu"}, {.folder = scratch.path() / "pieces", .most_whole_points = 50});
  EXPECT_TRUE(results_in(scratch.path() / "whole") == results_in(scratch.path() / "pieces"));
  const auto count_at = [&](const char* frame) {
    return read_ply_frame(scratch.path() / "pieces" / scene.description().bodies[0].name / frame).ids.size();
  };
  EXPECT_THAT(count_at("frame_0001.ply"),
              AllOf(::testing::Gt(50U), ::testing::Lt(count_at("frame_0000.ply"))));
}

double largest_distance(const BodyFrame& a, const BodyFrame& b) {
  double most = a.ids == b.ids && !a.ids.empty() ? 0 : INFINITY;
  for (std::size_t i = 0; i < a.ids.size() && a.ids == b.ids; ++i)
    most = std::max(most, length(vec(a.positions[i]) - vec(b.positions[i])));
  return most;
}

TEST_P(Resume, StoppingAnywhereChangesNoBitOnAnyBackEnd) {
  for (const SimulationOptions& each : all_backends()) {
    options = each;
    const bool slow = each.backend != "cpu";
    const std::string fps = fmt::format("simulation.fps={}", GetParam().brief_fps);
    const Overrides frames = slow ? Overrides{"simulation.frames=2", fps} : Overrides{};
    fs::remove_all(out);
    fs::remove_all(unbroken);
    const RunRecord expected = run(unbroken, frames);
    int stops = 0;
    // Each attempt goes on for one more batch of steps than the last.
    while (run(out, frames, stops + 1).status == "interrupted") ++stops;
    EXPECT_GE(stops, 2) << label(each);
    EXPECT_TRUE(same_results(out, unbroken)) << label(each);
    const RunRecord record = read_run_record(out / "run.json");
    EXPECT_EQ(std::pair(record.steps, record.particle_steps),
              std::pair(expected.steps, expected.particle_steps));
    EXPECT_EQ(checkpoints().size(), 2);
  }
}

TEST_P(Resume, MoreFramesExtendAFinishedRun) {
  run(unbroken);
  for (const char* frames : {"0", "3", "3", "8"})
    EXPECT_EQ(run(out, {std::string("simulation.frames=") + frames}).status, "completed");
  EXPECT_TRUE(same_results(out, unbroken));
  expect_refusal({"simulation.frames=7"}, HasSubstr("at frame 8, past the 7 asked for"));
}

TEST_P(Resume, AnyBackEndGoesOnFromAnyOther) {
  // Frames of a few steps, before rounding can grow.
  const Overrides brief{"simulation.fps=400", "simulation.frames=8", "simulation.time_step=1e-4"};
  run(unbroken, brief);
  int frame = 0;
  for (const char* backend :
       {"cpu", "cuda-emulated", "reference", "cpu", "reference", "cuda-emulated", "cpu", "cpu"}) {
    options.backend = frame == 7 ? real_backends().back().backend : backend;
    EXPECT_EQ(run(out, {brief[0], brief[2], fmt::format("simulation.frames={}", ++frame)}).backend,
              options.backend);
    EXPECT_TRUE(std::ranges::is_sorted(read_vtu_frame(out / "lump" / frame_file_name(frame, "vtu")).ids))
        << backend;
  }
  for (const BodyRecord& body : read_run_record(out / "run.json").bodies) {
    const fs::path file = fs::path(body.name) / "frame_0008.vtu";
    EXPECT_LT(measured(body.name,
                       largest_distance(read_vtu_frame(out / file), read_vtu_frame(unbroken / file)) / 0.02),
              1e-3);
  }
}

TEST_P(Resume, ADamagedCheckpointIsNamedAndTheOneBeforeIsUsed) {
  run(unbroken);
  run(out, {"simulation.frames=6", "output.checkpoint_every=2"});
  const std::vector<fs::path> files = checkpoints();
  fs::resize_file(files[1], fs::file_size(files[1]) - 1);
  run(out);
  EXPECT_THAT(warnings, Contains(AllOf(HasSubstr(files[1].string() + " is damaged"),
                                       HasSubstr(files[0].filename().string()))));
  EXPECT_TRUE(same_results(out, unbroken));
  EXPECT_THAT(checkpoints(), ElementsAre(files[0], ::testing::Ne(files[1])));

  for (const fs::path& file : checkpoints()) fs::resize_file(file, 0);
  expect_refusal({}, AllOf(HasSubstr(files[0].string()), HasSubstr("No other is left")));
  fs::remove_all(out / "checkpoints");
  expect_refusal({}, HasSubstr("no checkpoint"));
}

TEST_P(Resume, AChangedSceneIsRefusedWithTheDifference) {
  text +=
      "[[colliders]]\nname = 'shelf'\nshape = { type = 'mesh', file = 'shelf.obj' }\ntranslate = [0, 0.5, "
      "0]\n";
  scratch.write("shelf.obj", sheet_obj(0.1));
  run(out, {"simulation.frames=1", "simulation.cfl=0.4"});
  expect_refusal({"simulation.cfl=0.4", "colliders.paddle.friction=0.25"},
                 HasSubstr("colliders.paddle.friction is 0.25, and was 0.3"));
  expect_refusal({"simulation.seed=2"}, AllOf(HasSubstr("simulation.seed is 2, and was not set"),
                                              HasSubstr("simulation.cfl is not set, and was 0.4")));
  scratch.write("moved.obj", sheet_obj(0.1));
  scratch.write("shelf.obj", sheet_obj(0.2));
  expect_refusal({"simulation.cfl=0.4"}, HasSubstr("shelf.obj are not those"));
  text = "# A comment, a file's name and a number's spelling change nothing.\n" + text;
  EXPECT_EQ(run(out, {"simulation.cfl=4e-1", "simulation.fps=50.0", "simulation.frames=2",
                      "colliders.shelf.shape.file='moved.obj'"})
                .frames,
            2);
}

TEST_P(Resume, KeepsAnEditedTableAndDoesWithoutFramesThatWereMovedAway) {
  run(unbroken);
  run(out, {"simulation.frames=3"});
  scratch.write("out/stats.csv", "frame;time;body\r\n");
  fs::remove(out / "forces.csv");
  fs::rename(out / "lump/frame_0001.vtu", scratch.path() / "archived.vtu");
  run(out);
  EXPECT_THAT(warnings, AllOf(Contains(HasSubstr("stats.edited-1.csv")),
                              Contains(HasSubstr("frame_0001.vtu is missing"))));
  EXPECT_EQ(read_bytes(out / "stats.edited-1.csv"), "frame;time;body\r\n");
  fs::remove(out / "stats.edited-1.csv");
  fs::rename(scratch.path() / "archived.vtu", out / "lump/frame_0001.vtu");
  EXPECT_TRUE(same_results(out, unbroken));
}

TEST_P(Resume, FramesThatWouldNotBeMadeAgainAreNeverRemoved) {
  run(out, {"simulation.frames=3"});
  fs::remove(checkpoints().back());
  expect_refusal({"simulation.frames=1"}, HasSubstr("--frames 3"));
  for (const char* name : {"checkpoints", "run.json", "stats.csv", "forces.csv"}) fs::remove_all(out / name);
  expect_refusal({}, HasSubstr("no checkpoint"));
}

TEST_P(Resume, ATableThatIsSavedOverOrAddedToIsKept) {
  run(unbroken);
  run(out, {"simulation.frames=2"});
  const std::string added = read_bytes(out / "forces.csv") + "total,,,=SUM(D2:D9)\n";
  scratch.write("out/forces.csv", added);
  bool saved = false;
  run_scene(scene_of(text), options, {.folder = out, .resume = true}, [&](const RunProgress&) {
    if (!std::exchange(saved, true)) scratch.write("out/stats.csv", "mine\n");
    return true;
  });
  EXPECT_EQ(read_bytes(out / "forces.edited-1.csv"), added);
  EXPECT_EQ(read_bytes(out / "stats.edited-1.csv"), "mine\n");
  for (const char* name : {"forces.edited-1.csv", "stats.edited-1.csv"}) fs::remove(out / name);
  EXPECT_TRUE(same_results(out, unbroken));
}

TEST_P(Resume, TheBuffersOfAGltfFileCountAsPartOfIt) {
  text += "[[colliders]]\nshape = { type = 'mesh', file = 'shelf.gltf' }\n";
  scratch.write(
      "shelf.gltf",
      R"({"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"uri": "shelf.bin", "byteLength": 36}]})");
  const auto place_at = [this](float y) {
    const std::array<float, 9> corners{0, y, 0, 1, y, 0, 0, y, 1};
    scratch.write("shelf.bin", {reinterpret_cast<const char*>(corners.data()), sizeof(corners)});
  };
  place_at(0.5F);
  run(out, {"simulation.frames=0"});
  place_at(0.6F);
  expect_refusal({}, HasSubstr("shelf.gltf or the files that go with it"));
}

TEST_P(Resume, OverwritingLeavesNothingOfTheEarlierRun) {
  run(out, {"output.checkpoint_every=1"});
  const std::string mark = std::string(signature) + "1";
  for (const char* name :
       {"lump/surface_0007.obj", "report.html", "stage.usda", "checkpoints/.checkpoint_0100.pliant.partial"})
    scratch.write(std::string("out/") + name, mark);
  sign_movie(scratch.write("out/preview/preview.mp4", "movie"));
  run_scene(scene_of(text, {"simulation.frames=1"}), options, {.folder = out, .overwrite = true});
  run(unbroken, {"simulation.frames=1"});
  EXPECT_TRUE(same_results(out, unbroken));
  EXPECT_EQ(checkpoints().back().filename(), "checkpoint_0001.pliant");
}

TEST_P(Resume, TheDiskEstimateIsCloseAndNotShort) {
  const Overrides whole{"simulation.cell_size=0.008", "simulation.fps=200", "output.every=2",
                        "domain.min=[-1,-1,-1]", "output.formats=['vtu','ply']"};
  run(out, whole);
  double bytes = 0;
  for (const auto& [name, contents] : results_in(out)) bytes += double(contents.size());
  const DiskNeed need = estimate_disk(scene_of(text, whole).description());
  EXPECT_NEAR(measured("estimate_ratio", need.results / bytes), 1.05, 0.1);
  EXPECT_GT(need.checkpoints, 3.0 * double(fs::file_size(checkpoints().back())));
}

/// The fixtures were written by the first release that had the solver, and must never be made again.
TEST_P(Resume, AFormat1CheckpointStillOpens) {
  const fs::path fixture = fs::path(PLIANT_SOURCE_DIR) / "tests/run/format_1" / GetParam().name;
  text = read_bytes(fixture / "scene.toml");
  fs::create_directories(out / "checkpoints");
  fs::copy(fixture / "checkpoint_0001.pliant", out / "checkpoints");
  EXPECT_EQ(run(out).status, "completed");
  run(unbroken);
  EXPECT_THAT(frames_in(out / "lump", "vtu"), ElementsAre(3));
  const std::string statistics = read_bytes(out / "stats.csv"), expected = read_bytes(unbroken / "stats.csv");
  EXPECT_EQ(std::ranges::count(statistics, '\n'), std::ranges::count(expected, '\n'));
  for (const BodyRecord& body : read_run_record(out / "run.json").bodies) {
    const fs::path file = fs::path(body.name) / "frame_0003.vtu";
    EXPECT_LT(largest_distance(read_vtu_frame(out / file), read_vtu_frame(unbroken / file)), 2e-5);
  }
}

TEST(ResumeCloth, KeepsItsUvsAndMakesThemAgainIfTheyAreLost) {
  const ScratchFolder scratch;
  scratch.write("flag.obj", "v 0 0 0\nv 0.1 0 0\nv 0 0.1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n");
  const auto run = [&scratch](const char* folder, const std::string& frames) {
    run_scene(Scene::parse("simulation = { cell_size = 0.02, fps = 100, frames = " + frames + R"( }
      bodies = [{ name = "flag", solver = "cloth", material = "jelly", thickness = 1e-3, shape = { type = "mesh", file = "flag.obj" } }])",
                           scratch.path() / "scene.toml"),
              {.backend = "cpu"}, {.folder = scratch.path() / folder, .resume = true}, {});
  };
  run("unbroken", "3");
  run("out", "1");
  ASSERT_TRUE(fs::remove(scratch.path() / "out/flag/uvs.pliant"));
  run("out", "2");
  run("out", "3");
  EXPECT_TRUE(same_results(scratch.path() / "out", scratch.path() / "unbroken"));
}

INSTANTIATE_TEST_SUITE_P(Solvers, Resume, every_solver(), ::testing::PrintToStringParamName());

}  // namespace
}  // namespace pliant::test
