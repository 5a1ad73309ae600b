#include "geometry/value_stream.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <limits>

#include "geometry/input_file.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

constexpr const char* blanks = " \t\r\n";
constexpr const char* ends_early = "the file is cut short, or a count in it is too large";

}  // namespace

std::string_view ValueStream::peek() {
  if (is_binary_) {
    const std::size_t start = std::min(bytes_.find_first_not_of(blanks, offset_), bytes_.size());
    return bytes_.substr(start, bytes_.find_first_of(blanks, start) - start);
  }
  if (word_ == lines_.words().size()) {
    word_ = 0;
    if (!lines_.next()) return {};
  }
  return lines_.words()[word_];
}

std::string_view ValueStream::word() {
  const std::string_view next = peek();
  if (next.empty()) fail(ends_early);
  ++word_;
  offset_ = next.data() + next.size() - bytes_.data();
  return next;
}

bool ValueStream::is_at(std::string_view keyword) { return lower_case(peek()) == keyword; }

void ValueStream::expect(std::string_view keyword) {
  const std::string_view found = word();
  if (lower_case(found) == lower_case(keyword)) return;
  fail(fmt::format("{} stands where '{}' should; a count may be wrong", quoted_word(found), keyword));
}

void ValueStream::skip_past(std::string_view keyword) {
  const std::string wanted = lower_case(keyword);
  while (!is_at(wanted)) {
    if (peek().empty()) fail(fmt::format("the file is cut short: it ends before {}", quoted_word(keyword)));
    word();
    word_ = lines_.words().size();
    offset_ = std::min(bytes_.find('\n', offset_), bytes_.size());
  }
  word();
}

std::int64_t ValueStream::written_count() {
  const std::string_view text = word();
  const std::optional<std::int64_t> value = to_integer(text);
  if (!value) fail(quoted_word(text) + " stands where a count should");
  return checked_count(*value);
}

void ValueStream::begin_block() {
  if (is_binary_) offset_ = std::min(bytes_.find('\n', offset_), bytes_.size() - 1) + 1;
}

std::int64_t ValueStream::integer(std::size_t size) {
  if (!is_binary_) return lines_.integer(word());
  return size == 4 ? static_cast<std::int32_t>(bits(4)) : static_cast<std::int64_t>(bits(8));
}

std::int64_t ValueStream::count(std::size_t size) { return checked_count(integer(size)); }

double ValueStream::number(std::size_t size) {
  if (!is_binary_) return lines_.number(word());
  const double value =
      size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits(4))) : std::bit_cast<double>(bits(8));
  if (!(abs(value) <= std::numeric_limits<float>::max())) fail("a number is NaN, infinite or too large");
  return value;
}

void ValueStream::fail(const std::string& cause) const {
  if (!is_binary_) lines_.fail(cause);
  throw InputError(fmt::format("{}: at byte {}: {}", file_, offset_, cause));
}

std::uint64_t ValueStream::bits(std::size_t size) {
  if (bytes_.size() - offset_ < size) fail(ends_early);
  std::uint64_t value = 0;
  for (std::size_t index = 0; index < size; ++index) {
    value =
        value << 8 | static_cast<unsigned char>(bytes_[offset_ + (big_endian ? index : size - 1 - index)]);
  }
  offset_ += size;
  return value;
}

std::int64_t ValueStream::checked_count(std::int64_t count) const {
  if (count < 0) fail(fmt::format("a count is negative ({})", count));
  if (count > std::ssize(bytes_)) {
    fail(fmt::format("a count of {} cannot fit in {} bytes; the file is damaged or cut short", count,
                     bytes_.size()));
  }
  return count;
}

std::string quoted_word(std::string_view word) {
  std::string shown(word.substr(0, 40));
  std::ranges::replace_if(
      shown, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
  return "'" + shown + "'";
}

}  // namespace pliant
