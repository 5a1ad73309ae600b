#include "io/crate_packing.hpp"

#include <algorithm>
#include <cstring>

namespace pliant {
namespace {

/// A zero for "a single block", then LZ4's count of literals: four bits, continued in bytes if they are full.
std::string block_opening(std::size_t literals) {
  constexpr std::size_t full_nibble = 15, full_byte = 255;
  std::string opening{'\0', static_cast<char>(std::min(literals, full_nibble) << 4)};
  if (literals < full_nibble) return opening;
  opening.append((literals - full_nibble) / full_byte, static_cast<char>(full_byte));
  return opening + static_cast<char>((literals - full_nibble) % full_byte);
}

/// The commonest difference, which goes unused, then two set bits for each integer: "32 bits follow".
std::string integers_opening(std::size_t count) {
  std::string opening(sizeof(std::int32_t), '\0');
  return opening.append((count + 3) / 4, '\xFF');
}

}  // namespace

std::string pack_bytes(std::string_view bytes) { return block_opening(bytes.size()).append(bytes); }

std::optional<std::string_view> unpack_bytes(std::string_view packed) {
  const std::size_t last =
      packed.starts_with(std::string_view("\0\xF0", 2)) ? packed.find_first_not_of('\xFF', 2) : 1;
  if (last >= packed.size()) return std::nullopt;
  const std::string_view bytes = packed.substr(last + 1);
  if (packed.substr(0, last + 1) != block_opening(bytes.size())) return std::nullopt;
  return bytes;
}

std::string pack_integers(const std::vector<std::int32_t>& values) {
  std::string bytes = integers_opening(values.size());
  std::uint32_t previous = 0;
  for (const std::uint32_t value : values) {
    const std::uint32_t difference = value - previous;
    bytes.append(reinterpret_cast<const char*>(&difference), sizeof(difference));
    previous = value;
  }
  return pack_bytes(bytes);
}

std::optional<std::vector<std::int32_t>> unpack_integers(std::string_view packed, std::size_t count) {
  const std::optional<std::string_view> bytes = unpack_bytes(packed);
  if (!bytes || count > bytes->size()) return std::nullopt;
  const std::string opening = integers_opening(count);
  if (!bytes->starts_with(opening) || bytes->size() != opening.size() + count * sizeof(std::int32_t)) {
    return std::nullopt;
  }
  std::vector<std::int32_t> values;
  std::uint32_t sum = 0;
  for (std::size_t at = opening.size(); at < bytes->size(); at += sizeof(sum)) {
    std::uint32_t difference = 0;
    std::memcpy(&difference, bytes->data() + at, sizeof(difference));
    sum += difference;
    values.push_back(static_cast<std::int32_t>(sum));
  }
  return values;
}

}  // namespace pliant
