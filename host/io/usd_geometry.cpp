#include "io/usd_geometry.hpp"

#include <fmt/core.h>

#include "pliant/error.hpp"

namespace pliant {

void add_triangles(UsdPrim& prim, const std::vector<std::array<std::uint32_t, 3>>& triangles, BodyForm form) {
  const auto corners = [](std::size_t) { return std::int32_t{3}; };
  prim.arrays.push_back(computed_array("faceVertexCounts", usd_ints, triangles.size(), corners));
  prim.arrays.push_back(borrowed_array(face_indices_name, usd_ints, triangles));
  prim.uniform_tokens.emplace_back("subdivisionScheme", "none");
  prim.is_double_sided = form == BodyForm::sheet;
}

UsdArray display_color_array(const Float3& srgb) {
  Float3 linear;
  std::ranges::transform(srgb, linear.begin(), [](double value) {
    return static_cast<float>(value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4));
  });
  return computed_array(
      std::string(display_color_name), usd_colors, 1, [linear](std::size_t) { return linear; }, "constant");
}

void throw_not_finite(std::string_view name, const std::filesystem::path& file) {
  throw RunError(fmt::format("cannot write {}: a {} is not finite", file.string(), name));
}

}  // namespace pliant
