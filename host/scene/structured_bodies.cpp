#include "scene/structured_bodies.hpp"

#include <fmt/core.h>

#include "geometry/sheet.hpp"
#include "pliant/error.hpp"
#include "scene/file_shapes.hpp"
#include "scene/shapes.hpp"
#include "scene/solver_keys.hpp"

namespace pliant {
namespace {

/// Hair's true stiffness in tension would make its steps tiny. By default it is only stiff enough to hang on
/// Earth with this strain at its root, and to carry a wave at this speed, in m/s.
constexpr double hanging_strain = 0.01, stretching_speed = 25, earth_gravity = 9.81;
/// A joint cannot tell a twist from a whole turn more, so it starts well short of half a turn.
constexpr double most_twist_per_joint = 90;

template <class Action>
auto blaming(const Value& value, const Table& table, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    value.fail(fmt::format("{}: {}", table.title(), error.what()));
  }
}

Vec3d direction_in(const Value& value) {
  const Vec3d direction = as_vector(value);
  if (length(direction) == 0) value.fail(fmt::format("'{}' cannot be zero", value.key));
  return normalized(direction);
}

const Value& as_table(const Value& value, const char* example) {
  if (value.kind != Value::Kind::table)
    value.fail(fmt::format("'{}' must be a table, as in {}", value.key, example));
  return value;
}

void refuse_material(const Table& table, const BodyDescription& body) {
  const MaterialParameters& material = body.material;
  const bool is_thin = body.solver == SolverKind::hair || body.solver == SolverKind::cloth;
  const bool breaks = material.fracture_strain < unlimited || material.hardening_modulus < 0;
  const char* trouble =
      material.elasticity == Elasticity::fluid ? "is a fluid; use solver = 'mpm'"
      : is_thin && (breaks || material.plasticity != Plasticity::none)
          ? "flows or breaks, and strands and sheets are only elastic; use a material without plasticity, "
            "or solver = 'elastons' for one that flows"
      : breaks && body.solver == SolverKind::fem ? "breaks, which its mesh cannot; use solver = 'lagrangian'"
                                                 : nullptr;
  if (trouble == nullptr) return;
  blame(solver_key(table), table.require("material"))
      .fail(fmt::format("{} has solver = '{}', but its material {}", table.title(), name_of(body.solver),
                        trouble));
}

void read_hinge(const Value& value, const Table& owner, BodyDescription& body) {
  const Table table(as_table(value, "{ point = [0, 1, 0], axis = [0, 0, 1] }"),
                    "the hinge of " + owner.title(), {"point", "axis"});
  body.hinge = {as_vector(table.require("point")), direction_in(table.require("axis"))};
  owner.refuse({"velocity"}, value,
               "cannot go with 'hinge', about which the body only turns; give 'angular_velocity'");
  if (length(cross(body.angular_velocity, body.hinge->axis)) > 1e-3 * length(body.angular_velocity)) {
    blame(value, owner.require("angular_velocity"))
        .fail(fmt::format("'angular_velocity' of {} must be along the axis of its hinge", owner.title()));
  }
}

Shape box_around(const std::vector<Vec3d>& points, double margin) {
  Bounds box = empty_bounds();
  for (const Vec3d& point : points) box = merged(box, point);
  return Primitive{PrimitiveKind::box, middle(box), identity<double>(), 0.5 * extent(box) + splat(margin)};
}

std::vector<Polyline> grow_hair(const Value& value, const Table& owner, const SceneDescription& scene,
                                const BodyDescription& body) {
  const Table table(as_table(value, "{ count = 1000, length = 0.2 }"), "'grow' of " + owner.title(),
                    {"count", "length", "curl_radius", "curl_pitch", "towards", "spread", "direction"});
  Growth growth{std::size_t(as_integer(table.require("count"), 1, 100'000'000)),
                as_number(table.require("length"), positive), body.spacing};
  growth.curl_radius = table.number("curl_radius", not_negative, 0);
  if (growth.curl_radius == 0) table.refuse({"curl_pitch"}, value, "needs a 'curl_radius'");
  growth.curl_pitch = table.number("curl_pitch", positive, 4 * growth.curl_radius);
  if (const Value* towards = table.find("towards")) growth.towards = direction_in(*towards);
  growth.spread =
      table.number("spread", {{0, true}, {180, true}}, table.find("towards") != nullptr ? 90 : 180);
  if (const Value* direction = table.find("direction")) growth.direction = direction_in(*direction);

  const Value& type = read_shape_type(owner);
  if (type.text == "strands" || type.text == "points")
    blame(type, value).fail("'grow' needs a shape with a surface to grow on");
  const TriangleMesh scalp = read_scalp(owner, scene);
  return blaming(value, owner,
                 [&] { return grow_strands(scalp, growth, scene.simulation.seed + scene.bodies.size()); });
}

std::vector<Polyline> read_strands(const Table& table, const SceneDescription& scene, BodyDescription& body) {
  const Value& type = read_shape_type(table);
  const Value* grow = table.find("grow");
  if (grow != nullptr || type.text == "strands") {
    body.radius = as_number(table.require("radius"), positive);
    return grow != nullptr ? grow_hair(*grow, table, scene, body) : read_strands_file(table, scene);
  }
  if (type.text != "cylinder" && type.text != "capsule") {
    blame(solver_key(table), type)
        .fail(fmt::format("{} is hair, so it needs a shape of type 'strands', a cylinder for one rod, or "
                          "'grow' to grow on its {}",
                          table.title(), type.text));
  }
  table.refuse({"radius"}, type, "is not used by a rod, whose shape has the radius");
  const Primitive rod = read_primitive_shape(table);
  body.radius = rod.half_size.x;
  return {{{rod.center - rod.half_size.y * rod.axes.y, rod.center + rod.half_size.y * rod.axes.y}}};
}

}  // namespace

void read_structure_keys(const Table& table, BodyDescription& body) {
  const auto only_for = [&](SolverKind solver, const Names& keys) {
    if (body.solver != solver)
      table.refuse(keys, solver_key(table), fmt::format("needs solver = '{}'", name_of(solver)));
  };
  only_for(SolverKind::fem, {"integrator", "scramble"});
  only_for(SolverKind::rigid, {"hinge"});
  only_for(SolverKind::hair, {"grow", "twist", "rest_shape", "stretch_modulus"});
  if (body.solver != SolverKind::hair && body.solver != SolverKind::elastons)
    table.refuse({"radius"}, solver_key(table), "needs solver = 'hair' or 'elastons'");
  if (!is_structured(body.solver)) return;

  refuse_material(table, body);
  table.refuse({"sampling"}, solver_key(table),
               fmt::format("is not used by solver = '{}', whose points are vertices", name_of(body.solver)));
  if (const Value* integrator = table.find("integrator"))
    body.implicit = as_choice(*integrator, {"explicit", "implicit"}) == 1;
  body.scramble = table.number("scramble", zero_to_one, 0);
  if (const Value* hinge = table.find("hinge")) read_hinge(*hinge, table, body);
}

void read_hair(const Table& table, const SceneDescription& scene, BodyDescription& body) {
  table.refuse({"thickness"}, solver_key(table), "is not used by hair, which has a 'radius'");
  std::vector<Polyline> strands = read_strands(table, scene, body);
  std::vector<Vec3d> points;
  double span = 0, segments = 0, longest = 0, fewest_joints = unlimited;
  for (Polyline& strand : strands) {
    blaming(table.require("shape"), table, [&] { subdivide(strand, body.spacing); });
    points.insert(points.end(), strand.points.begin(), strand.points.end());
    const double before = span;
    for (std::size_t k = 1; k < strand.points.size(); ++k, ++segments)
      span += length(strand.points[k] - strand.points[k - 1]);
    longest = max(longest, span - before);
    fewest_joints = min(fewest_joints, double(strand.points.size()) - (strand.closed ? 0 : 2));
  }
  body.shape = box_around(points, body.radius);
  check_size(table, body.shape);
  body.strands = std::make_shared<const std::vector<Polyline>>(std::move(strands));

  // A thick rod bends as fast as it stretches, so there a higher modulus costs nothing.
  const double young = body.material.youngs_modulus;
  const double cheap =
      max(body.material.density * max(square(stretching_speed), earth_gravity * longest / hanging_strain),
          young * square(body.radius * segments / span));
  body.stretch_modulus = table.number("stretch_modulus", positive, min(young, cheap));
  if (const Value* rest = table.find("rest_shape"))
    body.rests_straight = as_choice(*rest, {"given", "straight"}) == 1;
  const double twist = table.number("twist", any_number, 0);
  if (std::abs(twist) > most_twist_per_joint * fewest_joints) {
    table.require("twist").fail(fmt::format(
        "a strand of {} has {} joints, and each can start with at most {} degrees of twist; lower 'spacing'",
        table.title(), fewest_joints, most_twist_per_joint));
  }
  body.twist = twist * pi / 180;
}

void read_cloth(const Table& table, const SceneDescription& scene, BodyDescription& body) {
  const Value& type = read_shape_type(table);
  const Value& shape = table.require("shape");
  TexturedMesh sheet;
  if (type.text == "box") {
    const Primitive box = read_primitive_shape(table);
    body.radius = table.number("thickness", positive, 2 * smallest(box.half_size)) / 2;
    sheet = blaming(shape, table, [&] { return middle_sheet(box, body.spacing); });
  } else if (type.text == "mesh") {
    body.radius = as_number(table.require("thickness"), positive) / 2;
    sheet = read_sheet_file(table, scene);
    sheet = blaming(shape, table, [&] { return subdivide(sheet, body.spacing); });
  } else if (is_primitive(type)) {
    body.radius = as_number(table.require("thickness"), positive) / 2;
    const Shape solid = read_primitive_body(table);
    sheet.mesh = blaming(shape, table, [&] { return world_surface(solid, 1.5 * body.spacing); });
  } else {
    blame(solver_key(table), type)
        .fail(fmt::format(
            "{} is cloth, so its shape must be a mesh, a flat box, or a sphere, cylinder or capsule",
            table.title()));
  }
  body.shape = box_around(sheet.mesh.vertices, body.radius);
  check_size(table, body.shape);
  body.sheet = std::make_shared<const TexturedMesh>(std::move(sheet));
}

}  // namespace pliant
