#include "io/number_packing.hpp"

#include <zstd.h>
#include <zstd_errors.h>

#include <new>
#include <vector>

namespace pliant {
namespace {

constexpr int fastest_good_level = 1;

}  // namespace

std::string pack_numbers(std::span<const char> bytes, std::size_t width) {
  const std::size_t count = bytes.size() / width;
  std::vector<char> planes(bytes.size());
  for (std::size_t byte = 0; byte < width; ++byte) {
    for (std::size_t i = 0; i < count; ++i) planes[byte * count + i] = bytes[i * width + byte];
  }
  std::string packed(ZSTD_compressBound(planes.size()), '\0');
  const std::size_t size =
      ZSTD_compress(packed.data(), packed.size(), planes.data(), planes.size(), fastest_good_level);
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();  // with room for the bound, nothing else can fail
  packed.resize(size);
  return packed;
}

bool unpack_numbers(std::string_view packed, std::span<char> bytes, std::size_t width) {
  std::vector<char> planes(bytes.size());
  const std::size_t size = ZSTD_decompress(planes.data(), planes.size(), packed.data(), packed.size());
  if (ZSTD_getErrorCode(size) == ZSTD_error_memory_allocation) throw std::bad_alloc();
  if (size != planes.size()) return false;
  const std::size_t count = bytes.size() / width;
  for (std::size_t byte = 0; byte < width; ++byte) {
    for (std::size_t i = 0; i < count; ++i) bytes[i * width + byte] = planes[byte * count + i];
  }
  return true;
}

}  // namespace pliant
