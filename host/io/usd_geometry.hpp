#pragma once

// What the USD files of points, meshes and curves have in common.

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <limits>
#include <string_view>
#include <vector>

#include "io/frame_info.hpp"
#include "io/usd_prim.hpp"

namespace pliant {

using Float3 = std::array<float, 3>;

inline constexpr std::string_view display_color_name = "primvars:displayColor";

/// The box around the positions, widened by `margin`. Without positions it is USD's empty box, whose low
/// corner lies above its high one.
template <class T>
UsdArray extent_array(const std::vector<std::array<T, 3>>& positions, float margin) {
  constexpr float most = std::numeric_limits<float>::max();
  Float3 low{most, most, most}, high{-most, -most, -most};
  for (const auto& position : positions) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], static_cast<float>(position[axis]) - margin);
      high[axis] = std::max(high[axis], static_cast<float>(position[axis]) + margin);
    }
  }
  return computed_array("extent", usd_float3s, 2,
                        [=](std::size_t corner) { return corner == 0 ? low : high; });
}

inline constexpr const char* face_indices_name = "faceVertexIndices";

/// Gives a Mesh these triangles, which must outlive it.
void add_triangles(UsdPrim& prim, const std::vector<std::array<std::uint32_t, 3>>& triangles, BodyForm form);

/// One colour for the whole prim, made linear as USD expects.
UsdArray display_color_array(const Float3& srgb);

inline bool all_finite(float value) { return std::isfinite(value); }

template <std::ranges::range Values>
bool all_finite(const Values& values) {
  return std::ranges::all_of(values, [](const auto& value) { return all_finite(value); });
}

[[noreturn]] void throw_not_finite(std::string_view name, const std::filesystem::path& file);

/// Throws RunError, naming the file that was to be written, unless every number in `values` is finite.
template <class Values>
void require_finite(const Values& values, std::string_view name, const std::filesystem::path& file) {
  if (!all_finite(values)) throw_not_finite(name, file);
}

}  // namespace pliant
