#include "render/quantity.hpp"

#include <cmath>

#include "io/text.hpp"

namespace pliant::render {
namespace {

/// `element` takes a point and a component.
template <class Element>
std::optional<std::vector<float>> pick(std::string_view wanted, const std::string& name, int components,
                                       std::size_t points, const Element& element) {
  const bool whole = wanted == name;
  int chosen = 0;
  while (!whole && chosen < components && wanted != component_name(name, components, chosen)) ++chosen;
  if (chosen == components) return std::nullopt;

  const auto norm = [&](std::size_t point) {
    double squares = 0;
    for (int index = 0; index < components; ++index)
      squares += double(element(point, index)) * element(point, index);
    return float(std::sqrt(squares));
  };
  std::vector<float> values(points);
  for (std::size_t point = 0; point < points; ++point)
    values[point] = whole && components > 1 ? norm(point) : element(point, chosen);
  return values;
}

std::string description(const std::string& name, int components) {
  if (components == 1) return name;
  return name + " (" + component_name(name, components, 0) + " to " +
         component_name(name, components, components - 1) + ")";
}

}  // namespace

std::optional<std::vector<float>> values_of(const BodyFrame& frame, std::string_view name) {
  const std::size_t points = frame.ids.size();
  if (name == "id") return std::vector<float>(frame.ids.begin(), frame.ids.end());
  if (name == "speed") name = "velocity";
  if (name == "vx") name = "velocity_x";
  if (name == "vy") name = "velocity_y";
  if (name == "vz") name = "velocity_z";
  const auto velocity = [&](std::size_t point, int axis) { return frame.velocities[point][axis]; };
  if (auto values = pick(name, "velocity", 3, points, velocity)) return values;
  for (const Attribute& attribute : frame.attributes) {
    const auto element = [&](std::size_t point, int index) {
      return attribute.values[point * attribute.components + index];
    };
    if (auto values = pick(name, attribute.name, attribute.components, points, element)) return values;
  }
  return std::nullopt;
}

std::vector<std::string> quantities_in(const BodyFrame& frame) {
  std::vector<std::string> names{"id", "speed", description("velocity", 3)};
  for (const Attribute& attribute : frame.attributes)
    names.push_back(description(attribute.name, attribute.components));
  return names;
}

}  // namespace pliant::render
