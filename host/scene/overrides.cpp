#include "scene/overrides.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "scene/names.hpp"
#include "scene/presets.hpp"
#include "scene/suggestion.hpp"
#include "scene/toml_reader.hpp"

namespace pliant {
namespace {

using Kind = Value::Kind;

std::string_view trimmed(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text;
}

/// Quotes the words in a list or a table, which a shell leaves bare: [ply, vtu] becomes ['ply', 'vtu'].
std::string quote_bare_words(std::string_view text) {
  std::string quoted;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("[]{},="), text.size());
    const std::string word(trimmed(text.substr(0, end)));
    quoted += word.empty() || parse_toml_value(word) ? word : "'" + word + "'";
    quoted += text.substr(end, 1);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return quoted;
}

const ListKind* find_list_kind(std::string_view key) {
  const auto* found = std::ranges::find(list_kinds, key, &ListKind::key);
  return found != list_kinds.end() ? found : nullptr;
}

class Override {
 public:
  explicit Override(const std::string& assignment) : location_("--set " + assignment) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos) fail("expected key=value, as in simulation.cell_size=0.005");
    split_path(trimmed(std::string_view(assignment).substr(0, equals)));
    value_ = read_value(std::string(trimmed(std::string_view(assignment).substr(equals + 1))));
  }

  void apply(Value& scene) const {
    Value* target = &scene;
    for (std::size_t depth = 0; depth < path_.size(); ++depth) {
      if (target->kind == Kind::list) {
        target = &list_item(*target, path_[depth]);
      } else if (target->kind == Kind::table) {
        target = &table_item(*target, depth);
      } else {
        fail(fmt::format("'{}' is a single value, so it has no '{}'", target->key, path_[depth]));
      }
    }
    *target = stamped(value_, target->key);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(location_ + ": " + cause); }

  /// Steps are parted by dots. A step in brackets or quotes may hold dots itself.
  void split_path(std::string_view text) {
    for (bool more = true; more;) {
      const char closer = text.starts_with('[') ? ']' : text.starts_with('"') ? '"' : '\0';
      if (closer != '\0') text.remove_prefix(1);
      const std::size_t end =
          closer != '\0' ? text.find(closer) : std::min(text.find_first_of(".["), text.size());
      if (end == 0 || end == std::string_view::npos) fail("the key must be like bodies.ball.velocity");
      path_.emplace_back(text.substr(0, end));
      text.remove_prefix(closer != '\0' ? end + 1 : end);
      more = !text.empty();
      if (text.starts_with('.')) text.remove_prefix(1);
    }
  }

  Value read_value(const std::string& text) const {
    if (text.empty()) fail("there is no value after '='");
    if (std::optional<Value> value = parse_toml_value(text)) return *value;
    if (text.starts_with('[') || text.starts_with('{')) {
      if (std::optional<Value> value = parse_toml_value(quote_bare_words(text))) return *value;
      fail("the value is not a complete list or table; put the whole key=value in quotes if it holds spaces");
    }
    return {.kind = Kind::text, .text = text};
  }

  Value stamped(Value value, const std::string& key) const {
    value.key = key;
    value.location = location_;
    value.overridden = true;
    for (Value& item : value.items) item = stamped(item, value.kind == Kind::list ? key : item.key);
    return value;
  }

  Value& table_item(Value& table, std::size_t depth) const {
    const std::string& key = path_[depth];
    const auto found = std::ranges::find(table.items, key, &Value::key);
    if (found != table.items.end()) return *found;

    Value made;
    if (depth == 0 && find_list_kind(key) != nullptr) made.kind = Kind::list;
    // Bodies that name a preset now get this table, so it starts as that preset.
    if (depth == 1 && path_[0] == "materials" && find_preset(key) != nullptr) {
      made.items.push_back({.kind = Kind::text, .key = "preset", .text = key});
    }
    return table.items.emplace_back(stamped(made, key));
  }

  Value& list_item(Value& list, const std::string& step) const {
    const ListKind* kind = find_list_kind(list.key);
    std::vector<std::string> names;
    for (std::size_t index = 0; kind != nullptr && index < list.items.size(); ++index) {
      names.push_back(item_name(list.items[index], *kind, index));
      if (names.back() == step) return list.items[index];
    }

    std::size_t index = 0;
    const auto [end, error] = std::from_chars(step.data(), step.data() + step.size(), index);
    if (error != std::errc() || end != step.data() + step.size()) {
      if (kind == nullptr) fail(fmt::format("'{}' is a list, whose items are numbered from 0", list.key));
      fail(fmt::format("there is no {} '{}'; {}", kind->noun, step,
                       suggestion(step, Names(names.begin(), names.end()))));
    }
    if (index > list.items.size()) {
      fail(
          fmt::format("'{}' has no item {}: it has {}, numbered from 0", list.key, index, list.items.size()));
    }
    return index < list.items.size() ? list.items[index] : list.items.emplace_back(stamped({}, list.key));
  }

  std::string location_;
  std::vector<std::string> path_;
  Value value_;
};

}  // namespace

void apply_override(Value& scene, const std::string& assignment) { Override(assignment).apply(scene); }

}  // namespace pliant
