#include "scene/syntax_hints.hpp"

#include <algorithm>
#include <bit>
#include <initializer_list>

namespace pliant {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_letter(char letter) { return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z'); }

bool holds_any(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(parts, [&](std::string_view part) { return text.find(part) != text.npos; });
}

/// Whether `test` holds for three characters in a row. A space stands for what is past either end.
template <class Test>
bool any_triple(std::string_view text, const Test& test) {
  for (std::size_t index = 0; index < text.size(); ++index) {
    if (test(index > 0 ? text[index - 1] : ' ', text[index],
             index + 1 < text.size() ? text[index + 1] : ' ')) {
      return true;
    }
  }
  return false;
}

/// The line without its comment and its spaces, with empty quotes in place of quoted text.
std::string bare_code(std::string_view line) {
  std::string code;
  char quote = 0;
  for (const char letter : line) {
    if (quote == 0 && letter == '#') break;
    if (letter == '"' || letter == '\'') {
      if (quote == 0) code += "\"\"";
      quote = quote == 0 ? letter : quote == letter ? '\0' : quote;
    } else if (quote == 0 && letter != ' ' && letter != '\t') {
      code += letter;
    }
  }
  return code;
}

/// Commas between digits are right inside a list.
std::string outside_lists(std::string_view code) {
  std::string outside;
  int depth = 0;
  for (const char letter : code) {
    if (letter == '[') ++depth;
    if (depth == 0) outside += letter;
    if (letter == ']') --depth;
  }
  return outside;
}

}  // namespace

std::string syntax_hint(std::string_view line) {
  const std::string code = bare_code(line);
  if (holds_any(code, {"“", "”", "„", "‘", "’"})) return "use straight quotes, not curly quotes";
  if (holds_any(code, {"−", "–", "—"})) return "use a plain hyphen, not a dash or a typeset minus sign";
  if (holds_any(code, {"\u00A0", "\u200B", "\u202F", "\uFEFF"})) {
    return "the line holds a no-break or invisible space; retype it";
  }
  if (code.starts_with("```")) return "remove the Markdown fence around the scene";
  if (code.starts_with("//") || code.starts_with(';')) return "a comment begins with #";
  if (holds_any(code, {";"}))
    return "use commas between values, not semicolons, and none at the end of a line";
  if (!holds_any(code, {"="})) return holds_any(code, {":"}) ? "write key = value, with no colon" : "";
  if (has_decimal_comma(outside_lists(code))) {
    return "use a decimal point, not a decimal comma, and no comma between thousands";
  }
  if (any_triple(code, [](char before, char letter, char after) {
        return letter == '.' && !is_letter(before) && is_digit(before) != is_digit(after);
      })) {
    return "a decimal point needs a digit on each side, as in 0.5 or 5.0";
  }
  if (holds_any(line, {"\\"})) return "use / in paths: in double quotes a backslash begins an escape";
  if (any_triple(code, [](char before, char letter, char) { return before == '=' && is_letter(letter); })) {
    return "text needs quotes around it";
  }
  if (any_triple(code, [](char before, char letter, char) {
        return is_digit(before) && is_letter(letter) && letter != 'e' && letter != 'E';
      })) {
    return "numbers are in SI units and are written without them";
  }
  if (holds_any(code, {"{"}) && !holds_any(code, {"}"})) return "a table in { } must be on one line";
  return "";
}

bool has_decimal_comma(std::string_view text) {
  return any_triple(text, [](char before, char letter, char after) {
    return is_digit(before) && letter == ',' && is_digit(after);
  });
}

std::size_t first_line_not_utf8(std::string_view text) {
  std::size_t line = 1;
  int bytes_due = 0;
  for (const char letter : text) {
    const int leading_ones = std::countl_one(static_cast<unsigned char>(letter));
    if (letter == '\0' || leading_ones > 4 || (leading_ones == 1) != (bytes_due > 0)) return line;
    bytes_due = leading_ones == 1 ? bytes_due - 1 : std::max(leading_ones - 1, 0);
    if (letter == '\n') ++line;
  }
  return bytes_due > 0 ? line : 0;
}

}  // namespace pliant
