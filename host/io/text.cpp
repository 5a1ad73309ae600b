#include "io/text.hpp"

namespace pliant {

std::string component_name(std::string_view attribute, int components, int index) {
  constexpr std::string_view axes = "xyzw";
  const std::string name(attribute);
  if (components == 3 || components == 4) return name + '_' + axes[index];
  if (components == 9) return name + '_' + axes[index / 3] + axes[index % 3];
  return components == 1 ? name : name + '_' + std::to_string(index);
}

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == '&') {
      escaped += "&amp;";
    } else if (letter == '<') {
      escaped += "&lt;";
    } else if (letter == '>') {
      escaped += "&gt;";
    } else if (letter == '"') {
      escaped += "&quot;";
    } else {
      escaped += letter;
    }
  }
  return escaped;
}

std::string quote_csv(std::string_view text) {
  if (text.find_first_of(",\"\r\n") == std::string_view::npos) return std::string(text);
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::vector<std::string> split_csv(std::string_view line) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '"') {
      quoted = !quoted;
      if (quoted && at > 0 && line[at - 1] == '"') fields.back() += '"';
    } else if (line[at] == ',' && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += line[at];
    }
  }
  return fields;
}

}  // namespace pliant
