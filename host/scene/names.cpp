#include "scene/names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "geometry/input_file.hpp"
#include "io/usd_names.hpp"
#include "scene/table.hpp"

namespace pliant {
namespace {

constexpr std::size_t longest_name = 200;  // bytes: a file name holds 255, with its endings
constexpr std::array<std::string_view, 7> output_entries{
    "preview", "stats.csv", "forces.csv", "run.json", "report.html", "checkpoints", "colliders"};

void check_spelling(const Value& value) {
  const std::string& name = as_text(value);
  if (name.find_first_not_of(' ') == std::string::npos) value.fail("a name cannot be empty");
  if (name.size() > longest_name) value.fail(fmt::format("a name can have at most {} bytes", longest_name));
  if (std::ranges::any_of(name, [](unsigned char letter) { return letter < 0x20 || letter == 0x7F; })) {
    value.fail("a name cannot hold control characters, such as a tab or a line break");
  }
  const char first = name[name.find_first_not_of(' ')];
  if (std::string_view("=+-@").find(first) != std::string_view::npos) {
    value.fail(fmt::format("the name '{}' cannot begin with '{}': a spreadsheet would take it for a formula",
                           name, first));
  }
}

bool asks_for_usd(const Value& scene) {
  const Value* output = scene.find("output");
  const Value* formats = output != nullptr ? output->find("formats") : nullptr;
  return formats != nullptr &&
         (formats->text == "usd" || std::ranges::count(formats->items, "usd", &Value::text) > 0);
}

void check_folder_name(const Value& value, bool for_usd) {
  const std::string name = lower_case(value.text);
  const auto refuse = [&](std::string_view rule) {
    value.fail(fmt::format("the body name '{}' becomes a folder, so it cannot {}", value.text, rule));
  };
  if (name.find_first_of("/\\") != std::string::npos) refuse("hold a slash");
  if (name.starts_with('.')) refuse("begin with a dot");
  if (name.ends_with(".pvd") || std::ranges::find(output_entries, name) != output_entries.end()) {
    refuse("be one that the output folder keeps for its own files");
  }
  if (const auto objection = usd_objection_to(value.text); for_usd && objection) refuse(*objection);
}

/// The names in use, and where each was given.
using TakenNames = std::map<std::string, const Value*>;

void check_list(const Value& scene, const ListKind& kind, std::string_view rule, TakenNames& taken) {
  const Value* list = scene.find(kind.key);
  if (list == nullptr) return;
  const bool is_body = kind.key == body_list.key;
  for (std::size_t index = 0; index < list->items.size(); ++index) {
    const Value& item = list->items[index];
    const Value* given = item.find("name");
    if (given != nullptr) check_spelling(*given);
    if (given != nullptr && is_body) check_folder_name(*given, asks_for_usd(scene));

    const std::string name = item_name(item, kind, index);
    const Value& place = given != nullptr ? *given : item;
    const auto [entry, is_new] = taken.emplace(is_body ? lower_case(name) : name, &place);
    if (is_new) continue;
    const Value& culprit = blame(*entry->second, place);
    culprit.fail(fmt::format("the name '{}' is also used at {}; {}", name,
                             (&culprit == &place ? *entry->second : place).location, rule));
  }
}

}  // namespace

std::string item_name(const Value& item, const ListKind& kind, std::size_t index) {
  const Value* name = item.find("name");
  return name != nullptr && name->kind == Value::Kind::text ? name->text
                                                            : fmt::format("{}_{}", kind.noun, index);
}

void check_names(const Value& scene, bool domain_has_walls) {
  constexpr std::string_view force_rule =
      "colliders and grips need different names, as they share forces.csv";
  TakenNames bodies, forces, kill_volumes;
  check_list(scene, body_list, "bodies need names that differ by more than letter case", bodies);
  check_list(scene, collider_list, force_rule, forces);
  check_list(scene, grip_list, force_rule, forces);
  check_list(scene, kill_volume_list, "kill volumes need different names", kill_volumes);
  if (domain_has_walls && forces.contains("domain")) {
    forces["domain"]->fail("the name 'domain' is reserved for the domain's walls in forces.csv");
  }
}

}  // namespace pliant
