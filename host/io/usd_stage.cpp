#include "io/usd_stage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "io/atomic_file.hpp"
#include "io/file_top.hpp"
#include "io/layout.hpp"
#include "io/usd_names.hpp"
#include "io/usd_prim.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view extension = "usd";
constexpr std::string_view end_time_key = "endTimeCode = ";

constexpr std::string_view stage_opening = R"(#usda 1.0
# {signature}{format}
(
    defaultPrim = "World"
    upAxis = "Y"
    metersPerUnit = 1
    timeCodesPerSecond = {fps}
    framesPerSecond = {fps}
    startTimeCode = 0
    {end_time_key}{last}
)

def Xform "World"
{{
)";

constexpr std::string_view body_layout = R"(    def Xform "{prim}" (
        displayName = "{name}"
    )
    {{
{children}    }}
)";

// The reference brings the attributes' types and interpolation, and the clips override their values. With a
// manifest, USD opens only the clips that it is asked for.
constexpr std::string_view clips_layout = R"(        def {type} "{prim}_{kind}" (
            references = {model}
            clips = {{
                dictionary default = {{
                    string primPath = "/{source}"
                    asset manifestAssetPath = {model}
                    asset[] assetPaths = [
{assets}                    ]
                    double2[] active = [
{active}                    ]
                }}
            }}
        )
        {{
{visibility}        }}
)";

/// One body's files of one kind.
struct Clips {
  std::string_view type, kind, prefix;
  std::vector<int> frames;
  int model = 0;  ///< a frame whose file has every attribute
};

bool is_identifier_letter(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
         (letter >= '0' && letter <= '9') || letter == '_';
}

/// ASCII only, as USD before 24.03 requires.
std::string identifier_for(std::string_view name) {
  std::string identifier;
  for (const char letter : name) {
    const bool continues_character = (letter & 0xC0) == 0x80;
    if (!continues_character) identifier += is_identifier_letter(letter) ? letter : '_';
  }
  const bool starts_well = !identifier.empty() && (identifier[0] < '0' || identifier[0] > '9');
  return starts_well ? identifier : '_' + identifier;
}

/// A name that is an identifier already is kept, and the others give way to it.
std::vector<std::string> prim_names(const std::vector<BodyRecord>& bodies) {
  std::set<std::string> taken;
  for (const BodyRecord& body : bodies) taken.insert(body.name);
  std::vector<std::string> names;
  for (const BodyRecord& body : bodies) {
    const std::string stem = identifier_for(body.name);
    std::string name = stem;
    for (int number = 2; name != body.name && !taken.insert(name).second; ++number) {
      name = fmt::format("{}_{}", stem, number);
    }
    names.push_back(name);
  }
  return names;
}

std::string escape_string(std::string_view text) {
  std::string escaped;
  for (const char letter : text) escaped.append(letter == '"' ? 1 : 0, '\\').push_back(letter);
  return escaped;
}

std::string asset_path(std::string_view body, std::string_view prefix, int frame) {
  const std::string_view quote = body.find('@') == body.npos ? "@" : "@@@";
  return fmt::format("{0}./{1}/{2}{0}", quote, body, frame_file_name(frame, extension, prefix));
}

int last_file_frame(const RunRecord& record) { return record.frames - record.frames % record.every; }

std::vector<int> file_frames(const RunRecord& record) {
  std::vector<int> frames(record.frames / record.every + 1);
  for (std::size_t index = 0; index < frames.size(); ++index)
    frames[index] = static_cast<int>(index) * record.every;
  return frames;
}

Clips frame_clips(BodyForm form) {
  if (has_faces(form)) return {"Mesh", "mesh", frame_prefix, {}};
  if (form == BodyForm::strands) return {"BasisCurves", "curves", frame_prefix, {}};
  return {"Points", "points", frame_prefix, {}};
}

/// The largest file is the model, as an empty mesh does not tell whether the others have UVs.
Clips surfaces_in(const fs::path& folder, int last) {
  Clips surfaces{"Mesh", "surface", surface_prefix, {}};
  std::uintmax_t largest = 0;
  for (const int frame : frames_in(folder, extension, surface_prefix)) {
    std::error_code error;
    const std::uintmax_t size =
        fs::file_size(folder / frame_file_name(frame, extension, surface_prefix), error);
    if (error || size == 0 || frame > last) continue;
    surfaces.frames.push_back(frame);
    if (size > largest) surfaces.model = frame;
    largest = std::max(largest, size);
  }
  return surfaces;
}

/// Shows a prim in just those of `frames` that have a surface, or in just those that have none.
std::string visibility_text(const std::vector<int>& frames, const Clips& surfaces, bool with_surface) {
  std::string samples;
  int changes = 0;
  bool shown = false;
  for (const int frame : frames) {
    const bool show = std::ranges::binary_search(surfaces.frames, frame) == with_surface;
    if (changes > 0 && show == shown) continue;
    samples += fmt::format("                {}: \"{}\",\n", frame, show ? "inherited" : "invisible");
    shown = show;
    ++changes;
  }
  if (changes > 1)
    return fmt::format("            token visibility.timeSamples = {{\n{}            }}\n", samples);
  return shown ? "" : "            token visibility = \"invisible\"\n";
}

/// The prim repeats its parent's name, as Blender names objects without their paths.
std::string clips_text(std::string_view body, std::string_view prim, const Clips& clips,
                       const std::string& visibility) {
  if (clips.frames.empty()) return {};
  std::string assets, active;
  for (std::size_t index = 0; index < clips.frames.size(); ++index) {
    assets += fmt::format("\t{},\n", asset_path(body, clips.prefix, clips.frames[index]));
    active += fmt::format("\t({}, {}),\n", clips.frames[index], index);
  }
  return fmt::format(
      clips_layout, fmt::arg("type", clips.type), fmt::arg("prim", prim), fmt::arg("kind", clips.kind),
      fmt::arg("model", asset_path(body, clips.prefix, clips.model)), fmt::arg("source", usd_prim_name),
      fmt::arg("assets", assets), fmt::arg("active", active), fmt::arg("visibility", visibility));
}

std::string children_text(const fs::path& folder, const RunRecord& record, const BodyRecord& about,
                          std::string_view prim) {
  const std::string& body = about.name;
  const std::vector<int> frames = file_frames(record);
  Clips points = frame_clips(about.form());
  if (std::ranges::count(record.formats, extension) > 0) {
    // Early frames may have been moved away to make room.
    std::ranges::set_intersection(frames, frames_in(folder / body, extension),
                                  std::back_inserter(points.frames));
    if (!points.frames.empty()) points.model = points.frames.back();
  }
  const Clips surfaces = surfaces_in(folder / body, frames.back());
  return clips_text(body, prim, points, visibility_text(frames, surfaces, false)) +
         clips_text(body, prim, surfaces, visibility_text(frames, surfaces, true));
}

/// The last frame of the stage that is on disk, or 0 if there is none.
int last_staged_frame(const fs::path& folder) {
  const std::string top = top_of(folder / stage_file_name);
  int frame = 0;
  if (const std::size_t key = top.find(end_time_key); key != top.npos) {
    std::from_chars(top.data() + key + end_time_key.size(), top.data() + top.size(), frame);
  }
  return frame;
}

void check_record(const RunRecord& record) {
  if (record.every < 1) throw InputError("the run's record is damaged: 'every' must be at least 1");
  for (const BodyRecord& body : record.bodies) {
    const auto objection =
        is_usable_body_name(body.name) ? usd_objection_to(body.name) : "be a folder's name";
    if (objection) {
      throw InputError(
          fmt::format("the body name '{}' does not suit USD: it cannot {}", body.name, *objection));
    }
  }
}

}  // namespace

bool has_own_usd_stage(const fs::path& folder) {
  return top_of(folder / stage_file_name).find(signature) != std::string::npos;
}

void check_usd_stage(const fs::path& folder, const RunRecord& record) {
  check_record(record);
  const fs::path file = folder / stage_file_name;
  std::error_code unknown;
  if (fs::exists(file, unknown) && !fs::is_empty(file, unknown) && !has_own_usd_stage(folder)) {
    throw InputError(fmt::format("{} is in the way, and Pliant did not write it. Move it", file.string()));
  }
}

void rewrite_usd_stage(const fs::path& folder, const RunRecord& record) {
  check_record(record);
  AtomicFile output(folder / stage_file_name);
  output.write(fmt::format(stage_opening, fmt::arg("signature", signature), fmt::arg("format", output_format),
                           fmt::arg("fps", record.fps), fmt::arg("end_time_key", end_time_key),
                           fmt::arg("last", last_file_frame(record))));
  const std::vector<std::string> prims = prim_names(record.bodies);
  for (std::size_t body = 0; body < prims.size(); ++body) {
    const std::string& name = record.bodies[body].name;
    output.write(
        fmt::format(body_layout, fmt::arg("prim", prims[body]), fmt::arg("name", escape_string(name)),
                    fmt::arg("children", children_text(folder, record, record.bodies[body], prims[body]))));
  }
  output.write("}\n");
  output.commit();
}

void write_usd_stage(const fs::path& folder, const RunRecord& record) {
  check_record(record);
  if (record.status == "running") {
    const std::int64_t staged = last_staged_frame(folder), missing = last_file_frame(record) - staged;
    if (missing >= 0 && 100 * missing < staged) return;
  }
  rewrite_usd_stage(folder, record);
}

}  // namespace pliant
