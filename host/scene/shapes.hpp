#pragma once

// Each function reads the `shape` of a table and places it by that table's `scale`, `rotate` and `translate`.

#include <filesystem>

#include "geometry/shape.hpp"
#include "scene/table.hpp"

namespace pliant {

/// Any shape with a volume. Mesh files are relative to `folder`.
Shape read_body_shape(const Table& body, const std::filesystem::path& folder);

/// The shape of a collider or a grip.
Primitive read_primitive_shape(const Table& owner);

}  // namespace pliant
