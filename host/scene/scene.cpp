#include "pliant/scene.hpp"

#include <fmt/core.h>

#include "geometry/input_file.hpp"
#include "scene/overrides.hpp"
#include "scene/read_scene.hpp"
#include "scene/suggestion.hpp"
#include "scene/toml_reader.hpp"

namespace pliant {
namespace {

/// Puts each list where a shape's `positions` names it, and takes its name off `unused`.
void insert_points(Value& value, const PointLists& lists, Names& unused) {
  for (Value& item : value.items) insert_points(item, lists, unused);
  if (value.key != "positions" || value.kind != Value::Kind::text) return;
  const auto list = lists.find(value.text);
  if (list == lists.end()) {
    Names given;
    for (const auto& entry : lists) given.push_back(entry.first);
    value.fail(
        fmt::format("no list of points named '{}' was given; {}", value.text, suggestion(value.text, given)));
  }
  std::vector<Vec3d> points;
  points.reserve(list->second.size());
  for (const auto& [x, y, z] : list->second) points.push_back({x, y, z});
  value.kind = Value::Kind::points;
  value.points = std::make_shared<const std::vector<Vec3d>>(std::move(points));
  std::erase(unused, value.text);
}

}  // namespace

Scene Scene::load(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  return parse(read_input_file(file), file, overrides);
}

Scene Scene::parse(const std::string& text, const std::filesystem::path& file,
                   const std::vector<std::string>& overrides, const PointLists& points) {
  Value source = parse_toml(decode_text(text, file), file.string());
  for (const std::string& assignment : overrides) apply_override(source, assignment);
  Names unused;
  for (const auto& entry : points) unused.push_back(entry.first);
  if (!points.empty()) insert_points(source, points, unused);
  if (!unused.empty())
    throw InputError(fmt::format("{}: no shape has positions = \"{}\"", file.string(), unused.front()));
  return Scene(std::make_shared<const SceneDescription>(read_scene(source, file)));
}

int Scene::frames() const { return description_->simulation.frames; }

double Scene::fps() const { return description_->simulation.fps; }

std::vector<std::string> Scene::body_names() const {
  std::vector<std::string> names;
  names.reserve(description_->bodies.size());
  for (const BodyDescription& body : description_->bodies) names.push_back(body.name);
  return names;
}

std::size_t Scene::body_index(const std::string& name) const {
  return index_named(name, description_->bodies, "body");
}

}  // namespace pliant
