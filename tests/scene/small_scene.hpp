#pragma once

#include <string>
#include <vector>

#include "geometry/expectations.hpp"
#include "pliant/scene.hpp"
#include "scene/description.hpp"

namespace pliant::test {

using Overrides = std::vector<std::string>;
using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

/// Six lines. What is added goes on from line 7, inside the body's table.
inline constexpr const char* small_scene = R"([simulation]
cell_size = 0.01
[[bodies]]
name = "ball"
material = "jelly"
shape = { type = "sphere", center = [0, 1, 0], radius = 0.1 }
)";

inline constexpr const char* floor_collider = R"([[colliders]]
shape = { type = "plane", point = [1, 0, 2], normal = [0, 2, 0] }
)";

inline SceneDescription scene_with(const std::string& more, const Overrides& overrides = {}) {
  return Scene::parse(small_scene + more, "scene.toml", overrides).description();
}

inline std::string error_with(const std::string& more, const Overrides& overrides = {}) {
  return input_error([&] { scene_with(more, overrides); });
}

}  // namespace pliant::test
