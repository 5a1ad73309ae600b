#pragma once

// Compresses arrays of numbers. Their bytes are first gathered by significance, all first bytes and then all
// second ones, since neighbouring numbers mostly agree in sign and exponent; then zstd packs them.

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace pliant {

/// `width` is the size of one number.
std::string pack_numbers(std::span<const char> bytes, std::size_t width);

/// Returns false unless `packed` holds exactly enough to fill `bytes`.
bool unpack_numbers(std::string_view packed, std::span<char> bytes, std::size_t width);

}  // namespace pliant
