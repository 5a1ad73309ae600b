#pragma once

// The `shape` of a table, which is placed by that table's `scale`, `rotate` and `translate`.

#include "geometry/shape.hpp"
#include "scene/table.hpp"

namespace pliant {

/// The checked `type` of the owner's shape.
const Value& read_shape_type(const Table& owner);

/// Whether shapes of this type are given by numbers, not by a file.
bool is_primitive(const Value& type);

/// As in "the box of body 'lump'".
std::string shape_title(const Table& owner, std::string_view type);

/// That of a part includes that of its whole, whose scale must be even.
Transform read_transform(const Table& owner);

/// Refuses a placed shape that single precision cannot hold.
void check_size(const Table& owner, const Shape& shape);

/// A body's primitive, which may be stretched but must have a volume.
Shape read_primitive_body(const Table& body);

/// The shape of a collider, a grip or a kill volume.
Primitive read_primitive_shape(const Table& owner);

}  // namespace pliant
