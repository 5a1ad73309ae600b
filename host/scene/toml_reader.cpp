#include "scene/toml_reader.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <utility>

#include "scene/syntax_hints.hpp"

namespace pliant {
namespace {

Value convert(const toml::node& node, std::string_view key, const std::string& file) {
  Value value;
  value.key = key;
  value.location = fmt::format("{}:{}", file, std::max<toml::source_index>(node.source().begin.line, 1));
  if (const toml::table* table = node.as_table()) {
    std::vector<std::pair<const toml::key*, const toml::node*>> entries;
    for (const auto& [name, child] : *table) entries.emplace_back(&name, &child);
    std::ranges::stable_sort(entries, [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    for (const auto& [name, child] : entries) value.items.push_back(convert(*child, name->str(), file));
  } else if (const toml::array* array = node.as_array()) {
    value.kind = Value::Kind::list;
    for (const toml::node& child : *array) value.items.push_back(convert(child, key, file));
  } else if (const auto* text = node.as_string()) {
    value.kind = Value::Kind::text;
    value.text = text->get();
  } else if (const auto* integer = node.as_integer()) {
    value.kind = Value::Kind::integer;
    value.integer = integer->get();
    value.number = static_cast<double>(value.integer);
  } else if (const auto* real = node.as_floating_point()) {
    value.kind = Value::Kind::real;
    value.number = real->get();
  } else if (const auto* boolean = node.as_boolean()) {
    value.kind = Value::Kind::boolean;
    value.boolean = boolean->get();
  } else {
    value.kind = Value::Kind::date;
  }
  return value;
}

std::string_view line_of(std::string_view text, std::size_t number) {
  for (; number > 1 && text.find('\n') != std::string_view::npos; --number)
    text.remove_prefix(text.find('\n') + 1);
  return text.substr(0, text.find('\n'));
}

}  // namespace

Value parse_toml(const std::string& text, const std::string& file) {
  if (const std::size_t line = first_line_not_utf8(text)) {
    throw InputError(fmt::format("{}:{}: this is not UTF-8 text; save the scene as UTF-8", file, line));
  }
  try {
    return convert(toml::parse(text), "", file);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    const std::string hint = syntax_hint(line_of(text, line));
    throw InputError(hint.empty() ? fmt::format("{}:{}: {}", file, line, error.description())
                                  : fmt::format("{}:{}: {} ({})", file, line, hint, error.description()));
  }
}

std::optional<Value> parse_toml_value(const std::string& text) {
  try {
    const toml::table table = toml::parse("value = " + text);
    if (table.size() == 1) return convert(*table.get("value"), "", "");
    return std::nullopt;
  } catch (const toml::parse_error&) {
    return std::nullopt;
  }
}

}  // namespace pliant
