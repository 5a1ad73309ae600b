#include "geometry/word_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "pliant/error.hpp"

namespace pliant {
namespace {

template <class Number>
bool parse(std::string_view word, Number& value) {
  if (word.starts_with('+')) word.remove_prefix(1);
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  return error == std::errc() && end == word.data() + word.size();
}

/// The length of the blank at the start of the text: a space, a tab or a no-break space. Zero if there is
/// none.
std::size_t blank_length(std::string_view text) {
  return text.front() == ' ' || text.front() == '\t' ? 1 : text.starts_with("\xC2\xA0") ? 2 : 0;
}

}  // namespace

std::optional<double> to_number(std::string_view word) {
  double value = 0;
  return parse(word, value) ? std::optional(value) : std::nullopt;
}

std::optional<std::int64_t> to_integer(std::string_view word) {
  std::int64_t value = 0;
  return parse(word, value) ? std::optional(value) : std::nullopt;
}

bool WordLines::next() {
  words_.clear();
  for (bool continued = false; !rest_.empty() && (words_.empty() || continued);) {
    std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++line_;
    if (line.find('\0') != std::string_view::npos) fail("the file holds binary data where text should be");
    line = line.substr(0, line.find('#'));
    continued = line.ends_with('\\');
    if (continued) line.remove_suffix(1);
    while (!line.empty()) {
      std::size_t length = 0;
      while (length < line.size() && blank_length(line.substr(length)) == 0) ++length;
      if (length > 0) words_.push_back(line.substr(0, length));
      line.remove_prefix(length > 0 ? length : blank_length(line));
    }
  }
  return !words_.empty();
}

double WordLines::number(std::string_view word) const {
  double value = 0;
  if (!parse(word, value)) {
    const bool has_comma = word.find(',') != std::string_view::npos;
    fail(fmt::format(
        "'{}' is not a number{}", word.substr(0, 40),
        has_comma ? "; use a decimal point, not a decimal comma, and spaces between numbers" : ""));
  }
  if (!(std::abs(value) <= std::numeric_limits<float>::max())) {
    fail(fmt::format("'{}' is NaN, infinite or too large", word));
  }
  return value;
}

std::int64_t WordLines::integer(std::string_view word) const {
  std::int64_t value = 0;
  if (!parse(word, value)) fail(fmt::format("'{}' is not a whole number", word.substr(0, 40)));
  return value;
}

void WordLines::fail(const std::string& cause) const {
  throw InputError(fmt::format("{}:{}: {}", file_, line_, cause));
}

}  // namespace pliant
