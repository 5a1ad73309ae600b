#include "geometry/table_row.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "geometry/input_file.hpp"

namespace pliant {
namespace {

constexpr std::array<std::string_view, 5> padding{" ", "\t", "\"", "'", "\xC2\xA0"};

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view pad : padding) {
      if (text.starts_with(pad)) text.remove_prefix(pad.size());
      if (text.ends_with(pad)) text.remove_suffix(pad.size());
    }
  }
  return text;
}

}  // namespace

std::vector<std::string_view> split_row(std::string_view line, char delimiter) {
  std::vector<std::string_view> fields;
  bool quoted = false;
  for (std::size_t start = 0, end = 0; end <= line.size(); ++end) {
    if (end < line.size()) {
      if (line[end] == '"') quoted = !quoted;
      if (quoted || (line[end] != delimiter && (delimiter != ' ' || line[end] != '\t'))) continue;
    }
    if (delimiter != ' ' || end > start) fields.push_back(trimmed(line.substr(start, end - start)));
    start = end + 1;
  }
  return fields;
}

std::optional<double> parse_field(std::string_view field) {
  if (field.ends_with(',')) return std::nullopt;
  constexpr std::string_view minus_sign = "\xE2\x88\x92";
  std::string plain(field.starts_with('+') ? field.substr(1) : field);
  if (plain.starts_with(minus_sign)) plain.replace(0, minus_sign.size(), 1, '-');
  std::ranges::replace(plain, ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  return error == std::errc() && end == plain.data() + plain.size() ? std::optional(value) : std::nullopt;
}

bool may_group_thousands(std::string_view field) {
  const std::size_t first = field.find_first_of("0123456789"), comma = field.find(',');
  return first < comma && field[first] != '0' && comma - first <= 3 && field.size() == comma + 4 &&
         field.find_first_not_of("0123456789", comma + 1) == std::string_view::npos;
}

bool starts_with_formula_error(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t,;|\""));
  if (word == "#N/A" || word == "#N/D" || word == "#NV") return true;
  return word.starts_with('#') && word.size() > 2 && (word.ends_with('!') || word.ends_with('?'));
}

std::optional<int> axis_of_title(std::string_view title) {
  std::string name;
  for (const char letter : lower_case(title)) {
    if (letter == '(' || (letter == '[' && name != "p")) break;  // a unit
    if (std::string_view(" _-.:[]#/").find(letter) == std::string_view::npos) name += letter;
  }
  for (int axis = 0; axis < 3; ++axis) {
    const char letter = "xyz"[axis], digit = "012"[axis];
    if (name == std::string{letter} || name == std::string{letter, 'm'}) return axis;
    for (const std::string word : {"p", "pos", "position", "point", "points", "coord", "coordinate"}) {
      if (name == word + letter || name == letter + word || name == word + digit) return axis;
    }
  }
  return std::nullopt;
}

}  // namespace pliant
