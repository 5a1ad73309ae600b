#include "render/recorded_run.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include "io/collider_meshes.hpp"
#include "io/layout.hpp"
#include "io/surface_files.hpp"
#include "pliant/error.hpp"
#include "surface/cracks/recorded_cracks.hpp"
#include "surface/ellipsoid_surface.hpp"
#include "surface/method.hpp"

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

RecordedRun::RecordedRun(std::filesystem::path folder, const RenderOptions& options)
    : folder_(std::move(folder)),
      record_(record_in(folder_)),
      shows_forms_(!options.points),
      shows_surfaces_(!options.points && !options.positions),
      skinners_(record_.bodies.size()),
      crackers_(record_.bodies.size()) {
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
    throw NoFrames("'" + folder_.string() + "' holds no frame files to draw. " +
                   advice_for_no_frames(record_));
  }
  frames_ = std::move(*common);
  if (options.positions) {
    require_position_attribute(*options.positions);
    position_attribute_ = options.positions;
    record_.colliders.clear();
    record_.domain.reset();
  }
  read_collider_meshes(folder_, record_);
}

void RecordedRun::require_position_attribute(const std::string& name) const {
  std::set<std::string> available;
  for (const BodyFrame& sample : attribute_samples()) {
    for (const Attribute& attribute : sample.attributes) {
      if (attribute.components == 3) available.insert(attribute.name);
    }
  }
  if (available.contains(name)) return;
  std::string list;
  for (const std::string& other : available) list += (list.empty() ? "" : ", ") + other;
  throw InputError("--positions: this run's frames have no attribute '" + name +
                   "' of three components. They have " + (list.empty() ? "none" : list) + ". " +
                   std::string(advice_for_missing_attribute));
}

std::vector<int> RecordedRun::sample_frames() const {
  constexpr std::size_t most = 20;
  if (frames_.size() <= most) return frames_;
  std::vector<int> chosen(most);
  for (std::size_t index = 0; index < most; ++index)
    chosen[index] = frames_[index * (frames_.size() - 1) / (most - 1)];
  return chosen;
}

std::vector<BodyFrame> RecordedRun::attribute_samples() const {
  std::vector<BodyFrame> samples(record_.bodies.size());
  for (std::size_t body = 0; body < samples.size(); ++body) {
    for (const int frame : sample_frames()) {
      const BodyFrame points = read_points(body, frame);
      for (const Attribute& attribute : points.attributes)
        samples[body].attributes.push_back({attribute.name, attribute.components, {}});
      if (!points.ids.empty() || !points.attributes.empty()) break;
    }
  }
  return samples;
}

BodyFrame RecordedRun::read_points(std::size_t body, int frame) const {
  const FrameFormat* format = formats_[body];
  if (format == nullptr) return {};
  const std::filesystem::path file =
      folder_ / record_.bodies[body].name / frame_file_name(frame, format->name);
  BodyFrame points = format->read(file);
  if (position_attribute_) {
    const auto places = std::ranges::find(points.attributes, *position_attribute_, &Attribute::name);
    if (places == points.attributes.end() || places->components != 3) return {};
    for (std::size_t index = 0; index < places->values.size(); ++index)
      points.positions[index / 3][index % 3] = places->values[index];
  }
  for (const auto& position : points.positions) {
    if (!std::isfinite(length(vector_of(position)))) {
      throw InputError("cannot read " + file.string() + ": it is damaged: a position is not finite");
    }
  }
  return points;
}

std::optional<RenderMesh> RecordedRun::read_surface(std::size_t body, int frame,
                                                    double least_thickness) const {
  if (!shows_surfaces_) return std::nullopt;
  std::optional<RenderMesh> mesh = pliant::read_surface(folder_ / record_.bodies[body].name, frame);
  if (mesh || formats_[body] == nullptr) return mesh;
  if (is_skinned(body)) return skin(body, frame);
  const BodyRecord& about = record_.bodies[body];
  if (about.crack_stretch) return crack(body, frame, *about.crack_stretch);
  if (!surface::has_ellipsoids(about)) return std::nullopt;
  return mesh_frame(body, frame, [&](const BodyFrame& points) {
    // Half the usual smoothing looks the same here, and takes a quarter of the passes.
    return surface::ellipsoid_surface(points, about.spacing, {.smoothing = 1}, least_thickness).mesh;
  });
}

std::vector<std::string> RecordedRun::remarks() const {
  std::vector<std::string> found;
  for (std::size_t body = 0; body < crackers_.size(); ++body) {
    const std::string remark = crackers_[body] ? crackers_[body]->remark(record_.bodies[body].name) : "";
    if (!remark.empty()) found.push_back(remark);
  }
  return found;
}

Positions RecordedRun::read_outline(std::size_t body, int frame) const {
  if (!is_skinned(body)) return read_points(body, frame).positions;
  const RenderMesh mesh = skin(body, frame);
  Positions vertices;
  vertices.reserve(mesh.positions.size());
  for (const auto& [x, y, z] : mesh.positions) vertices.push_back({x, y, z});
  return vertices;
}

bool RecordedRun::is_skinned(std::size_t body) const {
  return shows_surfaces_ && record_.bodies[body].has_fragments() && formats_[body] != nullptr;
}

RenderMesh RecordedRun::skin(std::size_t body, int frame) const {
  const std::filesystem::path files = folder_ / record_.bodies[body].name;
  Skinner& skinner = skinners_[body];
  if (!skinner.surfacer || frame < skinner.frame)
    skinner.surfacer = std::make_unique<surface::FragmentSurfacer>(files);
  skinner.frame = frame;
  return mesh_frame(body, frame, [&](const BodyFrame& points) { return skinner.surfacer->surface(points); });
}

RenderMesh RecordedRun::crack(std::size_t body, int frame, double stretch) const {
  const BodyRecord& about = record_.bodies[body];
  std::unique_ptr<surface::CrackSurfacer>& cracker = crackers_[body];
  if (!cracker) {
    cracker = std::make_unique<surface::CrackSurfacer>(surface::recorded_cracks(
        FrameFiles(folder_ / about.name, record_.formats), about.spacing, {.stretch = stretch}));
  }
  return mesh_frame(body, frame, [&](const BodyFrame& points) { return cracker->surface(frame, points); });
}

RenderMesh RecordedRun::mesh_frame(std::size_t body, int frame,
                                   const std::function<RenderMesh(const BodyFrame&)>& mesher) const {
  const BodyFrame points = read_points(body, frame);
  try {
    return mesher(points);
  } catch (const InputError& error) {
    const std::filesystem::path file =
        folder_ / record_.bodies[body].name / frame_file_name(frame, formats_[body]->name);
    throw InputError("cannot draw " + file.string() + ": " + error.what());
  }
}

}  // namespace pliant::render
