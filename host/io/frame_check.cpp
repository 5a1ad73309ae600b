#include "io/frame_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <stdexcept>
#include <string_view>

#include "pliant/error.hpp"

namespace pliant {
namespace {

/// False for NaN too.
template <class T>
bool fits_float(T value) {
  return std::abs(value) <= std::numeric_limits<float>::max();
}

template <class T>
bool fits_float(const std::array<T, 3>& vector) {
  return fits_float(vector[0]) && fits_float(vector[1]) && fits_float(vector[2]);
}

bool is_plain_word(std::string_view name) {
  constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
  return !name.empty() && name.find_first_not_of(letters) == std::string_view::npos;
}

}  // namespace

bool has_sound_edges(const BodyFrame& frame) {
  const auto joins_points = [&](const auto& edge) { return edge[0] < edge[1] && edge[1] < frame.ids.size(); };
  return std::ranges::all_of(frame.edges, joins_points) &&
         std::ranges::adjacent_find(frame.edges, std::greater_equal()) == frame.edges.end();
}

bool has_sound_faces(const BodyFrame& frame) {
  return std::ranges::all_of(frame.faces,
                             [&](const auto& face) { return std::ranges::max(face) < frame.ids.size(); });
}

void require_writable(const BodyFrame& frame, const std::filesystem::path& file) {
  if (!has_sound_edges(frame))
    throw std::invalid_argument("a frame's edges are not pairs of its points in order");
  if (!has_sound_faces(frame)) throw std::invalid_argument("a frame's faces are not triangles of its points");
  const auto check = [&](std::string_view name, const auto& values, std::size_t per_point) {
    if (values.size() != frame.ids.size() * per_point) {
      throw std::invalid_argument(fmt::format("a frame's {} does not match its ids in length", name));
    }
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (fits_float(values[index])) continue;
      throw RunError(fmt::format("cannot write {}: the {} of point {} is not finite in single precision",
                                 file.string(), name, frame.ids[index / per_point]));
    }
  };
  check("position", frame.positions, 1);
  check("velocity", frame.velocities, 1);
  for (const Attribute& attribute : frame.attributes) {
    if (!is_plain_word(attribute.name) || attribute.components < 1) {
      throw std::invalid_argument(fmt::format("'{}' is not a usable attribute", attribute.name));
    }
    check(attribute.name, attribute.values, attribute.components);
  }
}

}  // namespace pliant
