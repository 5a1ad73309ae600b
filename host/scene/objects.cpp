#include "scene/objects.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "geometry/pouring.hpp"
#include "scene/elaston_bodies.hpp"
#include "scene/file_shapes.hpp"
#include "scene/motions.hpp"
#include "scene/names.hpp"
#include "scene/shapes.hpp"
#include "scene/solver_keys.hpp"
#include "scene/structured_bodies.hpp"
#include "scene/table.hpp"

namespace pliant {
namespace {

constexpr std::array<std::array<float, 3>, 6> palette{{{0.90F, 0.48F, 0.22F},
                                                       {0.26F, 0.62F, 0.64F},
                                                       {0.58F, 0.44F, 0.78F},
                                                       {0.48F, 0.70F, 0.32F},
                                                       {0.88F, 0.46F, 0.60F},
                                                       {0.90F, 0.76F, 0.28F}}};

void read_body_shape(const Table& table, const SceneDescription& scene, BodyDescription& body) {
  if (body.solver == SolverKind::hair) return read_hair(table, scene, body);
  if (body.solver == SolverKind::cloth) return read_cloth(table, scene, body);
  if (body.solver == SolverKind::elastons) return read_elastons(table, scene, body);
  const Value& type = read_shape_type(table);
  if (type.text == "strands")
    type.fail(fmt::format("{} is made of strands, so it needs solver = 'hair' or 'elastons'", table.title()));
  if (type.text != "mesh") table.refuse({"thickness"}, type, "is used only with a mesh");
  if (is_primitive(type)) {
    body.shape = read_primitive_body(table);
    return;
  }
  table.refuse({"emit"}, type, "needs a box, sphere, cylinder or capsule as its nozzle");
  if (type.text == "mesh") body.shape = read_mesh_body(table, scene);
  if (type.text == "volume") body.shape = read_volume_body(table, scene);
  if (type.text == "tets") body.shape = read_tets_body(table, scene);
  if (type.text == "points") read_points_body(table, scene, body);
}

Emission read_emission(const Value& value, const Table& owner, const BodyDescription& body) {
  if (value.kind != Value::Kind::table) {
    value.fail("'emit' must be a table, as in { start = 0, until = 2 }, or {} to pour all the time");
  }
  const Table table(value, "'emit' of " + owner.title(), {"start", "until"});
  Emission emission;
  emission.start = table.number("start", not_negative, emission.start);
  emission.until = table.number("until", positive, emission.until);
  if (emission.until <= emission.start) {
    value.fail(fmt::format("{} never pours: 'until' ({}) must be later than 'start' ({})", owner.title(),
                           emission.until, emission.start));
  }
  owner.refuse({"angular_velocity"}, value,
               "cannot go with 'emit', as a stream leaves its nozzle without spin");
  if (length(body.velocity) == 0) {
    const Value* velocity = owner.find("velocity");
    blame(value, velocity != nullptr ? *velocity : value)
        .fail(fmt::format(
            "{} has 'emit', so it needs a 'velocity' other than zero, at which to leave the nozzle",
            owner.title()));
  }
  const double points = silhouette_area(body.shape, body.velocity) / square(body.spacing);
  if (!(points <= most_points_per_layer)) {
    owner.require("shape").fail(
        fmt::format("the nozzle of {} is too wide: each layer would have {:.3g} points. Raise `cell_size` or "
                    "`spacing`, or set `scale` if the shape is not in metres",
                    owner.title(), points));
  }
  return emission;
}

}  // namespace

BodyDescription read_body(const Value& value, const MaterialLibrary& materials,
                          const SceneDescription& scene) {
  BodyDescription body;
  body.name = item_name(value, body_list, scene.bodies.size());
  body.location = value.location;
  body.solver = read_solver(value);
  const Table table(value, fmt::format("body '{}'", body.name),
                    {"name",
                     "solver",
                     "material",
                     "shape",
                     "scale",
                     "rotate",
                     "translate",
                     "velocity",
                     "angular_velocity",
                     "spacing",
                     "sampling",
                     "thickness",
                     "emit",
                     "friction",
                     "interior_spacing",
                     "tet_size",
                     "cracks",
                     "phase",
                     "integrator",
                     "scramble",
                     "hinge",
                     "radius",
                     "grow",
                     "twist",
                     "rest_shape",
                     "stretch_modulus",
                     "parts",
                     "sample_spacing",
                     "elaston_spacing",
                     "order"});
  const NamedMaterial& material = materials.find(table.require("material"));
  body.material = material.parameters;
  body.color = material.color.value_or(palette[scene.bodies.size() % palette.size()]);
  body.spacing = table.number("spacing", positive,
                              scene.simulation.cell_size / (body.solver == SolverKind::mpm ? 2 : 1));
  body.sampling = table.choice("sampling", {"poisson", "grid"}, body.sampling);
  body.velocity = table.vector("velocity", {});
  body.angular_velocity = table.vector("angular_velocity", {});
  read_solver_keys(table, scene, body);
  read_body_shape(table, scene, body);
  if (const Value* emit = table.find("emit")) body.emit = read_emission(*emit, table, body);
  read_cracks(table, body);
  return body;
}

ColliderDescription read_collider(const Value& value, SceneDescription& scene) {
  ColliderDescription collider;
  collider.name = item_name(value, collider_list, scene.colliders.size());
  const Table table(value, fmt::format("collider '{}'", collider.name),
                    {"name", "shape", "scale", "rotate", "translate", "contact", "friction", "motion",
                     "thickness", "hollow", "cuts"});
  const Value& type = read_shape_type(table);
  collider.cuts = read_cuts(table);
  if (type.text != "mesh") table.refuse({"thickness", "hollow"}, type, "is used only with a mesh");
  if (type.text == "mesh") {
    read_mesh_collider(table, scene, collider);
  } else if (type.text == "volume") {
    read_volume_collider(table, scene, collider);
  } else if (type.text == "tets") {
    read_tets_collider(table, scene, collider);
  } else if (type.text == "points" || type.text == "strands") {
    type.fail(fmt::format(
        "{} have no surface, so they are not supported as the shape of {}; use a mesh or a volume", type.text,
        table.title()));
  } else {
    collider.shape = read_primitive_shape(table);
  }
  collider.contact = table.choice("contact", {"separate", "slip", "sticky"}, collider.contact);
  if (collider.contact == Contact::sticky && table.find("friction") != nullptr) {
    blame(table.require("contact"), table.require("friction"))
        .fail(fmt::format("'friction' in {} is not used by contact = 'sticky', where nothing slides",
                          table.title()));
  }
  collider.friction = table.number("friction", not_negative, collider.friction);
  collider.motion = read_motion(table, collider.shape.center);
  return collider;
}

GripDescription read_grip(const Value& value, const SceneDescription& scene) {
  GripDescription grip;
  grip.name = item_name(value, grip_list, scene.grips.size());
  grip.location = value.location;
  const Table table(value, fmt::format("grip '{}'", grip.name),
                    {"name", "body", "shape", "scale", "rotate", "translate", "motion", "release", "roots"});
  Names bodies;
  for (const BodyDescription& body : scene.bodies) bodies.push_back(body.name);
  grip.body = as_choice(table.require("body"), bodies);
  if (scene.bodies[grip.body].emit) {
    table.require("body").fail(
        fmt::format("{} cannot hold body '{}', which is poured and has no points at time 0", table.title(),
                    bodies[grip.body]));
  }
  const BodyDescription& body = scene.bodies[grip.body];
  if (body.hinge)
    table.require("body").fail(
        fmt::format("{} cannot hold body '{}', which is on a hinge", table.title(), body.name));
  if (const Value* roots = table.find("roots")) {
    grip.roots = as_boolean(*roots);
    if (!body.strands)
      roots->fail(fmt::format("'roots' is for hair, and body '{}' has solver = '{}'", body.name,
                              name_of(body.solver)));
  }
  if (grip.roots && table.find("shape") == nullptr) {
    table.refuse({"scale", "rotate", "translate"}, table.require("roots"), "needs a 'shape'");
    grip.shape = body.shape.primitive;
  } else {
    grip.shape = read_primitive_shape(table);
  }
  grip.motion = read_motion(table, grip.shape.center);
  grip.release = table.number("release", not_negative, grip.release);
  return grip;
}

Primitive read_kill_volume(const Value& value, const SceneDescription& scene) {
  const std::string name = item_name(value, kill_volume_list, scene.kill_volumes.size());
  return read_primitive_shape(
      Table(value, fmt::format("kill volume '{}'", name), {"name", "shape", "scale", "rotate", "translate"}));
}

}  // namespace pliant
