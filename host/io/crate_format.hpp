#pragma once

// The part of USD's binary format, Crate 0.8.0, that Pliant writes and reads. A file is a CrateHeader, the
// values, six sections that name and arrange the values, and a list of those sections.

#include <array>
#include <cstdint>
#include <string_view>

namespace pliant {

struct CrateHeader {
  std::array<char, 8> magic{'P', 'X', 'R', '-', 'U', 'S', 'D', 'C'};
  std::array<std::uint8_t, 8> version{0, 8, 0};
  std::uint64_t section_list = 0;  ///< its offset
  std::array<std::uint64_t, 8> reserved{};
};

struct CrateSection {
  std::array<char, 16> name{};
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

/// Ends Pliant's signature, which follows the header in bytes that nothing points to.
inline constexpr std::string_view crate_signature_end = "\nend_header\n";

/// Ends each spec's run of fields in the section FIELDSETS.
inline constexpr std::int32_t end_of_fields = -1;

enum class CrateType : std::uint8_t {
  boolean = 1,
  int32 = 3,
  int64 = 5,
  float32 = 8,
  float64 = 9,
  token = 11,
  float2 = 20,
  float3 = 24,
  token_list = 41,
  specifier = 42,
  variability = 44,
  time_samples = 46,
  float64_list = 48,
};

/// How the file refers to a value: by its offset or, if it is inlined, by the value itself.
struct CrateValue {
  static constexpr std::uint8_t array_flag = 0x80;
  static constexpr std::uint8_t inlined_flag = 0x40;

  std::uint64_t payload : 48 = 0;  ///< 0 for an empty array
  std::uint64_t type : 8 = 0;
  std::uint64_t flags : 8 = 0;

  static CrateValue of(CrateType type, std::uint64_t payload, std::uint8_t flags = 0) {
    return {payload, static_cast<std::uint8_t>(type), flags};
  }
  static CrateValue inlined(CrateType type, std::uint64_t value) { return of(type, value, inlined_flag); }
};
static_assert(sizeof(CrateValue) == 8);

}  // namespace pliant
