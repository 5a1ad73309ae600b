#include "io/run_record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <fstream>
#include <limits>
#include <nlohmann/json.hpp>
#include <string_view>

#include "io/atomic_file.hpp"
#include "io/layout.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

using Json = nlohmann::ordered_json;

/// In the order of PrimitiveKind.
constexpr std::array<std::string_view, 5> shape_names{"plane", "box", "sphere", "cylinder", "capsule"};
constexpr std::array<std::string_view, 4> statuses{"running", "completed", "interrupted", "failed"};

Json json_of(const Vec3d& vector) { return {vector.x, vector.y, vector.z}; }

/// The double that prints as briefly as the float does: 0.8, not 0.800000011920929.
double widened(float value) {
  const std::string text = fmt::format("{}", value);
  double wide = 0;
  std::from_chars(text.data(), text.data() + text.size(), wide);
  return wide;
}

Json json_of(const BodyRecord& body) {
  Json json = {{"name", body.name},
               {"solver", body.solver},
               {"spacing", body.spacing},
               {"color", {widened(body.color[0]), widened(body.color[1]), widened(body.color[2])}}};
  if (body.interior_spacing) json["interior_spacing"] = *body.interior_spacing;
  if (const auto& stretch = body.crack_stretch)
    json["cracks"]["stretch"] = *stretch < unlimited ? Json(*stretch) : Json(nullptr);
  if (body.radius > 0) json["radius"] = body.radius;
  if (body.has_uvs) json["uvs"] = true;
  return json;
}

Json json_of(const Motion& motion) {
  Json json = {{"velocity", json_of(motion.velocity)},
               {"angular_velocity", json_of(motion.angular_velocity)},
               {"pivot", json_of(motion.pivot)}};
  if (motion.until < unlimited) json["until"] = motion.until;
  for (const Keyframe& keyframe : motion.keyframes) {
    json["keyframes"].push_back({{"time", keyframe.time},
                                 {"translation", json_of(keyframe.translation)},
                                 {"angles", json_of(keyframe.angles)}});
  }
  return json;
}

Json json_of(const ColliderRecord& collider) {
  const Primitive& shape = collider.shape;
  Json json = {{"name", collider.name},
               {"shape",
                {{"type", shape_names.at(static_cast<std::size_t>(shape.kind))},
                 {"center", json_of(shape.center)},
                 {"x_axis", json_of(shape.axes.x)},
                 {"y_axis", json_of(shape.axes.y)},
                 {"z_axis", json_of(shape.axes.z)},
                 {"half_size", json_of(shape.half_size)}}},
               {"motion", json_of(collider.motion)}};
  if (const int frames = collider.mesh_frames(); frames > 0) {
    const MeshFiles files = collider.mesh ? MeshFiles{frames, collider.mesh->fps, collider.mesh->thickness}
                                          : collider.mesh_files.value_or(MeshFiles{});
    json["mesh"] = {{"frames", files.frames}, {"fps", files.fps}, {"thickness", files.thickness}};
  }
  return json;
}

Json json_of(const RunRecord& record) {
  Json json = {{"format", record.format},
               {"version", record.version},
               {"backend", record.backend},
               {"status", record.status},
               {"frames", record.frames},
               {"frames_requested", record.frames_requested},
               {"steps", record.steps},
               {"particle_steps", record.particle_steps},
               {"retried_steps", record.retried_steps},
               {"ranks", record.ranks},
               {"simulate_seconds", record.simulate_seconds},
               {"stages", record.stages}};
  if (!record.error.empty()) json["error"] = record.error;
  json["scene"] = record.scene;
  json["fps"] = record.fps;
  json["every"] = record.every;
  json["cell_size"] = record.cell_size;
  json["gravity"] = json_of(record.gravity);
  json["formats"] = record.formats;
  json["bodies"] = Json::array();
  for (const BodyRecord& body : record.bodies) json["bodies"].push_back(json_of(body));
  json["colliders"] = Json::array();
  for (const ColliderRecord& collider : record.colliders) json["colliders"].push_back(json_of(collider));
  if (const auto& domain = record.domain) {
    json["domain"] = {{"min", json_of(domain->min)}, {"max", json_of(domain->max)}, {"walls", domain->walls}};
  }
  return json;
}

/// What is wrong with a record's contents. read_run_record adds the file's name.
class Damage : public std::runtime_error {
 public:
  Damage(std::string_view key, std::string_view problem)
      : std::runtime_error(fmt::format("'{}' {}", key, problem)) {}
};

const Json& member(const Json& object, const char* key) {
  if (!object.contains(key)) throw Damage(key, "is missing");
  return object[key];
}

template <class T>
T field(const Json& object, const char* key) {
  try {
    return member(object, key).get<T>();
  } catch (const Json::exception&) {
    throw Damage(key, "has the wrong type");
  }
}

Vec3d vector_field(const Json& object, const char* key) {
  const auto [x, y, z] = field<std::array<double, 3>>(object, key);
  return {x, y, z};
}

double positive_field(const Json& object, const char* key) {
  const auto value = field<double>(object, key);
  if (value <= 0) throw Damage(key, "is not positive");
  return value;
}

template <class T>
T count_field(const Json& object, const char* key) {
  const Json& value = member(object, key);
  if (!value.is_number_unsigned() || value.get<std::uint64_t>() > std::numeric_limits<T>::max()) {
    throw Damage(key, "is not a count");
  }
  return value.get<T>();
}

const Json& list_field(const Json& object, const char* key) {
  if (!member(object, key).is_array()) throw Damage(key, "is not a list");
  return object[key];
}

template <std::size_t Count>
std::size_t choice_field(const Json& object, const char* key,
                         const std::array<std::string_view, Count>& names) {
  const auto found = std::ranges::find(names, field<std::string>(object, key));
  if (found == names.end()) throw Damage(key, "has an unknown value");
  return found - names.begin();
}

BodyRecord body_from(const Json& json) {
  BodyRecord body{field<std::string>(json, "name"), field<std::string>(json, "solver"),
                  positive_field(json, "spacing"), field<std::array<float, 3>>(json, "color")};
  if (json.contains("interior_spacing")) body.interior_spacing = positive_field(json, "interior_spacing");
  if (json.contains("cracks")) {
    const Json& cracks = json["cracks"];
    body.crack_stretch = member(cracks, "stretch").is_null() ? unlimited : field<double>(cracks, "stretch");
    if (*body.crack_stretch <= 1) throw Damage("stretch", "is not above 1");
  }
  if (json.contains("radius")) body.radius = positive_field(json, "radius");
  if (json.contains("uvs")) body.has_uvs = field<bool>(json, "uvs");
  if (!is_usable_body_name(body.name)) throw Damage(body.name, "cannot be a body's name");
  return body;
}

Motion motion_from(const Json& json) {
  Motion motion{vector_field(json, "velocity"), vector_field(json, "angular_velocity"),
                vector_field(json, "pivot")};
  if (json.contains("until")) motion.until = field<double>(json, "until");
  if (!json.contains("keyframes")) return motion;
  for (const Json& keyframe : list_field(json, "keyframes")) {
    motion.keyframes.push_back({field<double>(keyframe, "time"), vector_field(keyframe, "translation"),
                                vector_field(keyframe, "angles")});
  }
  if (!std::ranges::is_sorted(motion.keyframes, {}, &Keyframe::time))
    throw Damage("keyframes", "is not in order of time");
  return motion;
}

MeshFiles mesh_files_from(const Json& json) {
  const MeshFiles files{count_field<int>(json, "frames"), positive_field(json, "fps"),
                        field<double>(json, "thickness")};
  if (files.frames == 0) throw Damage("mesh", "has no frames");
  return files;
}

ColliderRecord collider_from(const Json& json) {
  const Json& shape = member(json, "shape");
  ColliderRecord collider{
      field<std::string>(json, "name"),
      {static_cast<PrimitiveKind>(choice_field(shape, "type", shape_names)),
       vector_field(shape, "center"),
       {vector_field(shape, "x_axis"), vector_field(shape, "y_axis"), vector_field(shape, "z_axis")},
       vector_field(shape, "half_size")},
      motion_from(member(json, "motion"))};
  if (json.contains("mesh")) collider.mesh_files = mesh_files_from(json["mesh"]);
  return collider;
}

RunRecord record_from(const Json& json) {
  RunRecord record;
  record.format = count_field<int>(json, "format");
  record.version = field<std::string>(json, "version");
  record.backend = field<std::string>(json, "backend");
  record.status = statuses.at(choice_field(json, "status", statuses));
  if (json.contains("error")) record.error = field<std::string>(json, "error");
  record.scene = field<std::string>(json, "scene");
  record.frames = count_field<int>(json, "frames");
  record.frames_requested = count_field<int>(json, "frames_requested");
  record.every = count_field<int>(json, "every");
  record.fps = positive_field(json, "fps");
  record.cell_size = field<double>(json, "cell_size");
  record.gravity = vector_field(json, "gravity");
  record.steps = count_field<std::uint64_t>(json, "steps");
  record.particle_steps = count_field<std::uint64_t>(json, "particle_steps");
  if (json.contains("ranks")) record.ranks = count_field<int>(json, "ranks");
  if (json.contains("retried_steps"))
    record.retried_steps = count_field<std::uint64_t>(json, "retried_steps");
  record.simulate_seconds = field<double>(json, "simulate_seconds");
  record.stages = field<std::map<std::string, double>>(json, "stages");
  record.formats = field<std::vector<std::string>>(json, "formats");
  for (const Json& body : list_field(json, "bodies")) record.bodies.push_back(body_from(body));
  for (const Json& collider : list_field(json, "colliders"))
    record.colliders.push_back(collider_from(collider));
  if (json.contains("domain")) {
    const Json& domain = json["domain"];
    record.domain = {vector_field(domain, "min"), vector_field(domain, "max"), field<bool>(domain, "walls")};
  }
  return record;
}

}  // namespace

RunRecord read_run_record(const std::filesystem::path& file) {
  const auto refusal = [&](std::string_view problem) {
    return InputError(fmt::format("cannot read {}: {}", file.string(), problem));
  };
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error))
    throw refusal(error ? error.message() : "it is not a file");
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw refusal(std::generic_category().message(errno));

  const Json json = Json::parse(stream, nullptr, false);
  if (json.is_discarded()) throw refusal("it is damaged: it is not valid JSON");
  try {
    if (const int format = count_field<int>(json, "format"); format > output_format) {
      throw refusal(fmt::format("it has format {}, and this Pliant reads up to {}; use a newer Pliant",
                                format, output_format));
    }
    return record_from(json);
  } catch (const Damage& damage) {
    throw refusal(fmt::format("it is damaged: {}", damage.what()));
  }
}

void write_run_record(const std::filesystem::path& file, const RunRecord& record) {
  // File names, and so messages, need not be valid UTF-8, but JSON must be.
  write_atomically(file, json_of(record).dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

}  // namespace pliant
