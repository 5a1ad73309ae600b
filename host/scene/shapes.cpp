#include "scene/shapes.hpp"

#include <fmt/core.h>

namespace pliant {
namespace {

/// Exact at multiples of 90°, so that a box turned by a right angle still lies along the axes.
Mat3d rotation_about(int axis, double degrees) {
  const double angle = std::fmod(degrees, 360) * pi / 180;
  const auto tidy = [&](double value) { return std::fmod(degrees, 90) == 0 ? std::round(value) : value; };
  const int u = (axis + 1) % 3, v = (axis + 2) % 3;
  Mat3d rotation = identity<double>();
  rotation(u, u) = rotation(v, v) = tidy(std::cos(angle));
  rotation(v, u) = tidy(std::sin(angle));
  rotation(u, v) = -rotation(v, u);
  return rotation;
}

Primitive read_box(const Table& table) {
  const auto [low, high] = table.corners();
  return {PrimitiveKind::box, 0.5 * (low + high), identity<double>(), 0.5 * (high - low)};
}

Primitive read_sphere(const Table& table) {
  return {PrimitiveKind::sphere, table.vector("center", {}), identity<double>(),
          splat(as_number(table.require("radius"), positive))};
}

Primitive read_rod(const Table& table, PrimitiveKind kind) {
  const Vec3d start = as_vector(table.require("start")), end = as_vector(table.require("end"));
  const double radius = as_number(table.require("radius"), positive), span = length(end - start);
  if (span == 0) {
    blame(table.require("start"), table.require("end"))
        .fail(fmt::format("'start' and 'end' of {} are the same point", table.title()));
  }
  return {kind, 0.5 * (start + end), frame_around(normalized(end - start)), {radius, span / 2, radius}};
}

Primitive read_plane(const Table& table) {
  const Vec3d normal = as_vector(table.require("normal"));
  if (length(normal) == 0) table.require("normal").fail("'normal' cannot be zero");
  return {PrimitiveKind::plane, table.vector("point", {}), frame_around(normalized(normal)), {}};
}

Primitive read_unplaced(const Table& owner, const std::string& type) {
  const auto table = [&](const Names& keys) {
    return Table(owner.require("shape"), shape_title(owner, type), keys);
  };
  if (type == "box") return read_box(table({"type", "min", "max"}));
  if (type == "sphere") return read_sphere(table({"type", "center", "radius"}));
  if (type == "plane") return read_plane(table({"type", "point", "normal"}));
  return read_rod(table({"type", "start", "end", "radius"}),
                  type == "cylinder" ? PrimitiveKind::cylinder : PrimitiveKind::capsule);
}

Shape read_placed(const Table& owner, const std::string& type) {
  const Primitive unplaced = read_unplaced(owner, type);
  Shape shape = place_primitive(unplaced, read_transform(owner));
  check_size(owner, shape);
  return shape;
}

}  // namespace

const Value& read_shape_type(const Table& owner) {
  const Value& shape = owner.require("shape");
  if (shape.kind != Value::Kind::table) {
    shape.fail(R"('shape' must be a table, as in { type = "sphere", center = [0, 1, 0], radius = 0.1 })");
  }
  const Value* type = shape.find("type");
  if (type == nullptr) {
    const Names any_key{"type",  "min",    "max",  "center", "radius", "start",    "end",
                        "point", "normal", "file", "fps",    "grid",   "positions"};
    type = &Table(shape, shape_title(owner, "shape"), any_key).require("type");
  }
  as_choice(*type,
            {"box", "sphere", "cylinder", "capsule", "plane", "mesh", "points", "volume", "tets", "strands"});
  return *type;
}

bool is_primitive(const Value& type) {
  return type.text != "mesh" && type.text != "points" && type.text != "volume" && type.text != "tets" &&
         type.text != "strands";
}

std::string shape_title(const Table& owner, std::string_view type) {
  return fmt::format("the {} of {}", type, owner.title());
}

Transform read_transform(const Table& owner) {
  Transform transform;
  if (const Value* scale = owner.find("scale")) {
    transform.scale =
        scale->kind == Value::Kind::list ? as_vector(*scale, positive) : splat(as_number(*scale, positive));
  }
  const Vec3d angles = owner.vector("rotate", {});
  transform.rotation =
      rotation_about(2, angles.z) * rotation_about(1, angles.y) * rotation_about(0, angles.x);
  transform.translation = owner.vector("translate", {});
  if (owner.whole() == nullptr) return transform;
  const Transform whole = read_transform(*owner.whole());
  return {whole.scale.x * transform.scale, whole.rotation * transform.rotation,
          whole.rotation * (whole.scale.x * transform.translation) + whole.translation};
}

void check_size(const Table& owner, const Shape& shape) {
  if (!(largest(abs(shape.primitive.center)) + largest(extent(own_bounds(shape))) <= 3 * unlimited)) {
    owner.require("shape").fail(
        fmt::format("{} is too large for single precision once scaled", owner.title()));
  }
}

Shape read_primitive_body(const Table& body) {
  const Value& type = read_shape_type(body);
  if (type.text == "plane") {
    type.fail(
        fmt::format("a plane has no finite volume, so it is not supported as the shape of {}; use a box, or "
                    "make it a collider",
                    body.title()));
  }
  return read_placed(body, type.text);
}

Primitive read_primitive_shape(const Table& owner) {
  const Value& type = read_shape_type(owner);
  if (!is_primitive(type)) {
    type.fail(fmt::format(
        "type = '{}' is not supported as the shape of {}; use a box, sphere, cylinder, capsule or plane",
        type.text, owner.title()));
  }
  const Shape shape = read_placed(owner, type.text);
  if (shape.stretch) {
    owner.require("scale").fail(
        fmt::format("{} must stay round, so its 'scale' must be the same along every axis",
                    shape_title(owner, type.text)));
  }
  return shape.primitive;
}

}  // namespace pliant
