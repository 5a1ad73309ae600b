#pragma once

#include <algorithm>
#include <optional>
#include <string_view>

#include "io/layout.hpp"

namespace pliant {

/// Why a USD stage could not refer to the folder of a body of this name, worded to follow "it cannot", or
/// nothing if it could.
inline std::optional<std::string_view> usd_objection_to(std::string_view body) {
  const auto same_letter = [](char letter, char lower) {
    return (letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter) == lower;
  };
  const auto is_c1_control = [](unsigned char first, unsigned char second) {
    return first == 0xC2 && second < 0xA0;
  };
  if (std::ranges::equal(body, stage_file_name, same_letter)) return "be the name of the USD stage";
  if (body.find("@@@") != body.npos) return "hold '@@@', which ends a path in USD";
  if (body.find(":SDF_FORMAT_ARGS:") != body.npos)
    return "hold ':SDF_FORMAT_ARGS:', which ends a path in USD";
  if (std::ranges::adjacent_find(body, is_c1_control) != body.end()) {
    return "hold control characters, which USD refuses in a path";
  }
  return std::nullopt;
}

}  // namespace pliant
