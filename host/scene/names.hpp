#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "scene/value.hpp"

namespace pliant {

/// A list of tables at the top of a scene.
struct ListKind {
  std::string_view key;   ///< "bodies"
  std::string_view noun;  ///< "body"
};

inline constexpr ListKind body_list{"bodies", "body"};
inline constexpr ListKind collider_list{"colliders", "collider"};
inline constexpr ListKind grip_list{"grips", "grip"};
inline constexpr ListKind kill_volume_list{"kill_volumes", "kill_volume"};
inline constexpr std::array list_kinds{body_list, collider_list, grip_list, kill_volume_list};

/// The item's `name` as written, or one like "body_0".
std::string item_name(const Value& item, const ListKind& kind, std::size_t index);

/// Checks the names of the items of all lists for what the output folder and its tables cannot hold.
void check_names(const Value& scene, bool domain_has_walls);

}  // namespace pliant
