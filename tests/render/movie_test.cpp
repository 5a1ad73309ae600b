#include "render/movie.hpp"

#include <random>

#include "io/layout.hpp"
#include "io/sample_data.hpp"
#include "pliant/error.hpp"
#include "render/picture.hpp"
#include "support/scratch_folder.hpp"
#include "system/child_process.hpp"

namespace pliant::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

/// Works in a scratch folder, so that the run's awkward name is the start of a relative path.
class Movie : public testing::Test {
 protected:
  Movie() {
    fs::current_path(scratch.path());
    fs::create_directories(previews);
  }
  ~Movie() override {
    ::setenv("PATH", search_path.c_str(), 1);
    std::error_code ignored;
    fs::current_path(start, ignored);
  }

  /// Noise, which does not compress.
  fs::path draw(int frame, int width, int height) {
    render::Picture picture{width, height, std::vector<std::uint8_t>(3 * width * height)};
    for (std::uint8_t& byte : picture.rgb) byte = random() % 251;
    fs::path file = previews / frame_file_name(frame, "png");
    render::write_png(file, picture);
    return file;
  }

  /// The script finds the name of its output in $output.
  void fake_ffmpeg(const std::string& script) const {
    const fs::path file =
        scratch.write("bin/ffmpeg", "#!/bin/sh\nfor word; do output=${word#file:}; done\n" + script);
    fs::permissions(file, fs::perms::owner_all);
    ::setenv("PATH", (file.parent_path().string() + ":" + search_path).c_str(), 1);
  }

  std::string probe() const {
    ChildProcess ffprobe(
        find_program("ffprobe").value_or("ffprobe"),
        {"-v", "error", "-count_frames", "-show_entries",
         "stream=codec_name,pix_fmt,width,height,avg_frame_rate,nb_read_frames", "file:" + movie.string()});
    return ffprobe.finish().output;
  }

  ScratchFolder scratch;
  const fs::path start = fs::current_path();
  const std::string search_path = std::getenv("PATH");
  const fs::path folder = "-take:2 %03d $(x) 'a'";
  const fs::path previews = folder / "preview";
  const fs::path movie = previews / "preview.mp4";
  RunRecord record;
  std::minstd_rand random;
};

TEST_F(Movie, IsPlayableAtTheRunsRateWhateverThePicturesSizes) {
  record.fps = 25;
  record.every = 2;
  draw(0, 130, 50);
  for (const int frame : {2, 4, 10}) draw(frame, 65, 47);
  draw(6, 20, 90);
  ASSERT_TRUE(make_movie(folder, record)) << "this test needs ffmpeg";
  const std::string stream = probe();
  for (const char* line : {"codec_name=h264\n", "pix_fmt=yuv420p\n", "\nwidth=66\n", "\nheight=48\n",
                           "avg_frame_rate=25/2\n", "nb_read_frames=5\n"}) {
    EXPECT_THAT(stream, HasSubstr(line));
  }
  const std::string bytes = read_bytes(movie);
  EXPECT_LT(bytes.find("moov"), bytes.find("mdat"));
}

TEST_F(Movie, FfmpegGetsThePicturesInOrderAndAHiddenName) {
  const std::string last = read_bytes(draw(10000, 8, 8)), first = read_bytes(draw(9999, 8, 8));
  fake_ffmpeg("cat > \"$output\"; basename \"$output\" > name");
  EXPECT_TRUE(make_movie(folder, record));
  EXPECT_TRUE(read_bytes(movie).starts_with(first + last));
  EXPECT_EQ(read_bytes("name"), ".preview.mp4.partial\n");
}

TEST_F(Movie, AFailureGivesFfmpegsMessageAndLeavesNoMovie) {
  draw(0, 500, 500);
  fake_ffmpeg("echo half > \"$output\"; echo Unknown encoder >&2; exit 8");
  const auto filming = [this] { make_movie(folder, record); };
  EXPECT_THAT(filming, throws_with<RunError>("preview.mp4", "exit status 8", "Unknown encoder"));
  EXPECT_THAT(files_under(previews), ElementsAre("frame_0000.png"));
  fake_ffmpeg("cat > \"$output\"; kill -9 $$");
  EXPECT_THAT(filming, throws_with<RunError>("signal 9"));
  EXPECT_THAT(files_under(previews), ElementsAre("frame_0000.png"));
}

TEST_F(Movie, IsToldFromAUsersOwn) {
  draw(0, 8, 8);
  EXPECT_FALSE(has_foreign_movie(folder));
  ASSERT_TRUE(make_movie(folder, record));
  EXPECT_FALSE(has_foreign_movie(folder));
  fs::resize_file(movie, fs::file_size(movie) - 1);
  EXPECT_TRUE(has_foreign_movie(folder));
}

TEST_F(Movie, IsLeftOutWithoutFfmpeg) {
  draw(0, 8, 8);
  ::setenv("PATH", scratch.path().c_str(), 1);
  EXPECT_FALSE(make_movie(folder, record));
  EXPECT_THAT(files_under(previews), ElementsAre("frame_0000.png"));
}

}  // namespace
}  // namespace pliant::test
