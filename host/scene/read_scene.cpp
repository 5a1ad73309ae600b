#include "scene/read_scene.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <span>

#include "scene/body_attributes.hpp"
#include "scene/materials.hpp"
#include "scene/names.hpp"
#include "scene/objects.hpp"
#include "scene/setting_list.hpp"
#include "scene/settings.hpp"
#include "scene/solver_keys.hpp"
#include "scene/table.hpp"
#include "scene/warnings.hpp"

namespace pliant {
namespace {

constexpr std::int64_t newest_format = 1;

void check_format(const Value& source) {
  const Value* value = source.find("format");
  if (value == nullptr) return;
  const std::int64_t format = as_integer(*value, 1, std::numeric_limits<std::int64_t>::max());
  if (format > newest_format) {
    value->fail(
        fmt::format("format {} needs a newer Pliant; this version reads format {}", format, newest_format));
  }
}

std::span<const Value> list_items(const Value& source, const ListKind& kind) {
  const Value* list = source.find(kind.key);
  if (list == nullptr) return {};
  const auto is_table = [](const Value& item) { return item.kind == Value::Kind::table; };
  if (list->kind != Value::Kind::list || !std::ranges::all_of(list->items, is_table)) {
    list->fail(
        fmt::format("each {} is a table that begins with [[{}]], in double brackets", kind.noun, kind.key));
  }
  return list->items;
}

}  // namespace

SceneDescription read_scene(const Value& source, const std::filesystem::path& file) {
  check_format(source);
  const Table table(source, "the scene",
                    {"format", "simulation", "domain", "materials", "bodies", "colliders", "grips",
                     "kill_volumes", "output"});
  SceneDescription scene;
  scene.file = file;
  const Value* simulation = table.find("simulation");
  if (simulation == nullptr) source.fail("the scene needs a [simulation] table with 'cell_size'");
  scene.simulation = read_simulation(*simulation);
  if (const Value* domain = table.find("domain")) scene.domain = read_domain(*domain);
  if (const Value* output = table.find("output")) scene.output = read_output(*output);

  const std::span<const Value> bodies = list_items(source, body_list);
  const std::span<const Value> colliders = list_items(source, collider_list);
  const std::span<const Value> grips = list_items(source, grip_list);
  const std::span<const Value> kill_volumes = list_items(source, kill_volume_list);
  if (bodies.empty()) source.fail("the scene has no bodies; add a [[bodies]] table");
  check_names(source, scene.domain && scene.domain->boundary == DomainBoundary::wall);

  const MaterialLibrary materials(source, scene.warnings);
  for (const Value& value : colliders) scene.colliders.push_back(read_collider(value, scene));
  for (const Value& value : bodies) scene.bodies.push_back(read_body(value, materials, scene));
  check_together(source, scene);
  for (const Value& value : grips) scene.grips.push_back(read_grip(value, scene));
  for (const Value& value : kill_volumes) scene.kill_volumes.push_back(read_kill_volume(value, scene));
  add_warnings(source, scene);
  settle_attributes(table.find("output"), scene);
  scene.settings = list_settings(source, file);
  return scene;
}

}  // namespace pliant
