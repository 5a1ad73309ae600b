#include "render/movie.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>

#include "io/layout.hpp"
#include "io/movie_signature.hpp"
#include "io/writable_file.hpp"
#include "pliant/error.hpp"
#include "system/child_process.hpp"

namespace pliant {
namespace {

namespace fs = std::filesystem;

using Size = std::array<std::uint32_t, 2>;

Size size_of_png(const fs::path& file) {
  constexpr std::size_t size_offset = 16;
  std::string top(size_offset + 8, '\0');
  if (!std::ifstream(file, std::ios::binary).read(top.data(), std::streamsize(top.size())) ||
      !top.starts_with("\x89PNG")) {
    throw InputError("cannot read " + file.string() + " as a PNG picture; draw it again or remove it");
  }
  Size size{};
  for (std::size_t byte = 0; byte < 8; ++byte)
    size[byte / 4] = size[byte / 4] << 8 | static_cast<unsigned char>(top[size_offset + byte]);
  return size;
}

/// So that one large still among the pictures does not decide the movie's size.
Size commonest_size(const std::vector<fs::path>& pictures) {
  std::map<Size, int> counts;
  for (const fs::path& picture : pictures) ++counts[size_of_png(picture)];
  return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
}

// Browsers and QuickTime play H.264 only as 4:2:0, which needs even sides. The pictures come through standard
// input and the output's name has a protocol, so ffmpeg reads no path as a pattern, a URL or an option.
std::vector<std::string> ffmpeg_arguments(const Size& size, double rate, const fs::path& output) {
  const auto [width, height] = size;
  const std::string filters = fmt::format(
      "scale={}:{}:force_original_aspect_ratio=decrease,format=rgb24,pad={}:{}:-1:-1,setsar=1,"
      "scale=out_color_matrix=bt709,format=yuv420p",
      width, height, width + width % 2, height + height % 2);
  std::istringstream options(fmt::format(
      "-loglevel error -xerror -f image2pipe -framerate {0} -c:v png -i pipe:0 -vf {1} -r {0} -c:v h264 "
      "-crf 18 -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -movflags +faststart -f mp4 "
      "-y",
      rate, filters));
  std::vector<std::string> arguments;
  for (std::string word; options >> word;) arguments.push_back(word);
  arguments.push_back("file:" + fs::absolute(output).string());
  return arguments;
}

std::string bytes_of(const fs::path& file) {
  std::ostringstream bytes;
  if (!(bytes << std::ifstream(file, std::ios::binary).rdbuf()))
    throw InputError("cannot read " + file.string());
  return bytes.str();
}

/// A name that is free at first, and again at the end.
struct TemporaryName {
  explicit TemporaryName(fs::path file) : path(std::move(file)) { clear(); }
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName() { clear(); }

  void clear() const {
    std::error_code absent;
    fs::remove(path, absent);
  }

  fs::path path;
};

}  // namespace

bool has_foreign_movie(const fs::path& folder) {
  const fs::path movie = folder / preview_folder_name / movie_file_name;
  std::error_code unknown;
  return fs::exists(fs::symlink_status(movie, unknown)) && !is_signed_movie(movie);
}

bool make_movie(const fs::path& folder, const RunRecord& record) {
  const std::optional<fs::path> program = find_program("ffmpeg");
  if (!program) return false;
  const fs::path previews = folder / preview_folder_name;
  std::vector<fs::path> pictures;
  for (const int frame : frames_in(previews, "png"))
    pictures.push_back(previews / frame_file_name(frame, "png"));
  if (pictures.empty()) throw InputError(previews.string() + " holds no pictures to make a movie of");

  const fs::path movie = previews / movie_file_name;
  const TemporaryName temporary(previews / temporary_file_name(movie_file_name));
  const double rate = record.fps / std::max(record.every, 1);
  ChildProcess ffmpeg(*program, ffmpeg_arguments(commonest_size(pictures), rate, temporary.path));
  const bool fed =
      std::ranges::all_of(pictures, [&](const fs::path& picture) { return ffmpeg.feed(bytes_of(picture)); });
  const ChildProcess::Outcome outcome = ffmpeg.finish();
  if (!fed || !outcome.succeeded) {
    throw RunError(fmt::format("cannot make {}: ffmpeg stopped with {}{}{}", movie.string(), outcome.ending,
                               outcome.output.empty() ? "" : ": ", outcome.output));
  }
  sign_movie(temporary.path);
  std::error_code error;
  fs::rename(temporary.path, movie, error);
  if (error) throw_write_error(movie, error);
  return true;
}

}  // namespace pliant
