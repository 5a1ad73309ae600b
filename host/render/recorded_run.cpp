#include "render/recorded_run.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "io/collider_meshes.hpp"
#include "io/layout.hpp"
#include "pliant/error.hpp"

namespace pliant::render {
namespace {

RunRecord record_in(const std::filesystem::path& folder) {
  std::error_code error;
  if (!std::filesystem::exists(folder / record_file_name, error) && !error) {
    throw InputError("'" + folder.string() +
                     "' is not an output folder: it has no run.json. Give the folder that `pliant run SCENE "
                     "-o FOLDER` wrote");
  }
  return read_run_record(folder / record_file_name);
}

std::string advice_for_no_frames(const RunRecord& record) {
  if (record.formats.empty()) {
    return "The run wrote only tables; run the scene again with formats = [\"vtu\"] under [output]";
  }
  if (record.status == "running")
    return "Wait for the run's first frame or, if it has died, run the scene again";
  return "Run the scene again";
}

}  // namespace

RecordedRun::RecordedRun(std::filesystem::path folder)
    : folder_(std::move(folder)), record_(record_in(folder_)) {
  std::optional<std::vector<int>> common;
  for (const BodyRecord& body : record_.bodies) {
    const FrameFormat* fullest = nullptr;
    std::vector<int> frames;
    for (const FrameFormat& format : frame_formats) {
      if (std::ranges::count(record_.formats, format.name) == 0) continue;
      std::vector<int> found = frames_in(folder_ / body.name, format.name);
      if (found.size() <= frames.size()) continue;
      frames = std::move(found);
      fullest = &format;
    }
    formats_.push_back(fullest);
    if (fullest == nullptr) continue;
    if (common) std::erase_if(frames, [&](int frame) { return !std::ranges::binary_search(*common, frame); });
    common = std::move(frames);
  }
  if (!common || common->empty()) {
    throw InputError("'" + folder_.string() + "' holds no frame files to draw. " +
                     advice_for_no_frames(record_));
  }
  frames_ = std::move(*common);
  read_collider_meshes(folder_, record_);
}

Positions RecordedRun::read_positions(std::size_t body, int frame) const {
  const FrameFormat* format = formats_[body];
  if (format == nullptr) return {};
  const std::filesystem::path file =
      folder_ / record_.bodies[body].name / frame_file_name(frame, format->name);
  Positions positions = format->read(file).positions;
  for (const auto& position : positions) {
    if (!std::isfinite(length(vector_of(position)))) {
      throw InputError("cannot read " + file.string() + ": it is damaged: a position is not finite");
    }
  }
  return positions;
}

}  // namespace pliant::render
