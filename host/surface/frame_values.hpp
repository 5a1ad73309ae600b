#pragma once

#include <string>

#include "physics/vector.hpp"
#include "pliant/error.hpp"
#include "pliant/frame.hpp"

namespace pliant::surface {

/// Throws InputError if the frame has points but not that attribute.
inline const float* values_named(const BodyFrame& frame, const std::string& name, int components) {
  for (const Attribute& attribute : frame.attributes) {
    if (attribute.name == name && attribute.components == components) return attribute.values.data();
  }
  if (frame.ids.empty()) return nullptr;
  throw InputError("it has no attribute '" + name + "'");
}

template <class T>
Vec3d three_from(const T* values) {
  return {values[0], values[1], values[2]};
}

}  // namespace pliant::surface
