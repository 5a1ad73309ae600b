#pragma once

// Crate's sections must be LZ4 blocks, and their integers must be coded as differences. Pliant's sections
// come to 2 kB, so it uses the plainest form of each, which saves nothing and needs no library.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pliant {

/// One LZ4 block that holds the bytes as literals.
std::string pack_bytes(std::string_view bytes);

/// The inverse of pack_bytes, or nothing for bytes that it would never give.
std::optional<std::string_view> unpack_bytes(std::string_view packed);

/// Each integer's difference from the one before it, in 32 bits, packed by pack_bytes.
std::string pack_integers(const std::vector<std::int32_t>& values);

/// The inverse of pack_integers, or nothing for bytes that it would never give for `count` integers.
std::optional<std::vector<std::int32_t>> unpack_integers(std::string_view packed, std::size_t count);

}  // namespace pliant
