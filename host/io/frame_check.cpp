#include "io/frame_check.hpp"

#include <fmt/core.h>

#include <cmath>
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

void require_writable(const BodyFrame& frame, const std::filesystem::path& file) {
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
