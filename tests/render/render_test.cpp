#include "render/render.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include "io/output_folder.hpp"
#include "io/sample_data.hpp"
#include "pliant/error.hpp"
#include "render/staged_run.hpp"

namespace pliant::test {
namespace {

using testing::ElementsAre;

class Rendering : public testing::Test, protected StagedRun {
 protected:
  auto rendering() const {
    return [this] { render_run(path(), options, {}); };
  }

  const BodyFrame ball = ball_of_points({0, 0.1, 0}, 0.1, 0.01);
};

TEST_F(Rendering, DrawsTheChosenFramesAndReportsProgress) {
  write({ball, ball, ball, ball});
  options.first_frame = 2;
  options.last_frame = 100;
  std::vector<std::pair<int, int>> reports;
  EXPECT_EQ(
      render_run(path(), options, [&](int done, int total) { reports.emplace_back(done, total); }).pictures,
      2);
  EXPECT_THAT(reports, ElementsAre(std::pair(0, 2), std::pair(1, 2), std::pair(2, 2)));
  EXPECT_THAT(files_under(path() / "preview"), ElementsAre("frame_0002.png", "frame_0003.png"));
  const render::Picture picture = shoot().picture;
  EXPECT_EQ(std::pair(picture.width, picture.height), std::pair(options.width, options.height));
}

TEST_F(Rendering, DrawsTheWholeFramesOfAFailedRunInPly) {
  record.status = "failed";
  record.formats = {"ply"};
  record.bodies.push_back({"other", "mpm", 0.01, {}});
  OutputFolder folder(path(), record, false);
  for (const int frame : {0, 5, 10}) folder.write_body(0, frame, ball);
  for (const int frame : {0, 5}) folder.write_body(1, frame, BodyFrame{});
  EXPECT_EQ(render_run(path(), options, {}).pictures, 2);
  EXPECT_GT(shoot(5).material_share(), 0.2);
}

TEST_F(Rendering, DrawsEmptyFramesAndALonePoint) {
  BodyFrame lone;
  add_point(lone, {1, 2, 3});
  write({lone, {}});
  EXPECT_TRUE(shoot(0).shows_material_at({1, 2, 3}));
  EXPECT_EQ(shoot(1).material_share(), 0);
  write({{}});
  EXPECT_EQ(shoot(0).material_share(), 0);
}

TEST_F(Rendering, ThreadsDoNotChangeThePicture) {
  record.colliders = {plane_collider({}, {0, 1, 0})};
  write({ball_of_points({0, 0.2, 0}, 0.2, 0.01)});
  const auto picture_on = [&](int threads) {
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
    return tbb::task_arena(threads).execute([&] { return shoot().picture.rgb; });
  };
  EXPECT_EQ(picture_on(1), picture_on(7));
}

TEST_F(Rendering, SaysWhatToDoWhenThereIsNothingToDraw) {
  EXPECT_THAT(rendering(), throws_with<InputError>("no run.json", "pliant run"));
  record.formats.clear();
  write({ball});
  EXPECT_THAT(rendering(), throws_with<InputError>("no frame files", "formats = [\"vtu\"]"));
  record.formats = {"vtu"};
  write({ball, ball});
  options.first_frame = 2;
  EXPECT_THAT(rendering(), throws_with<InputError>("from 0 to 1"));
  EXPECT_FALSE(exists(path() / "preview"));
}

TEST_F(Rendering, NamesADamagedFrame) {
  write({ball});
  resize_file(path() / "ball/frame_0000.vtu", 5000);
  EXPECT_THAT(rendering(), throws_with<InputError>("frame_0000.vtu", "cut short"));
}

TEST_F(Rendering, NamesABadOption) {
  write({ball});
  const std::pair<const char*, RenderOptions> cases[]{{"--width", {.width = 0}},
                                                      {"--height", {.height = 100000}},
                                                      {"--samples", {.samples = -1}},
                                                      {"--first", {.first_frame = -1}},
                                                      {"--elevation", {.elevation = 91}},
                                                      {"--azimuth", {.azimuth = std::nan("")}},
                                                      {"--zoom", {.zoom = 0}}};
  for (const auto& [flag, bad] : cases) {
    options = bad;
    EXPECT_THAT(rendering(), throws_with<InputError>(flag));
  }
}

}  // namespace
}  // namespace pliant::test
