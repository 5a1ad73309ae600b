#include "scene/objects.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scene/names.hpp"
#include "scene/shapes.hpp"
#include "scene/table.hpp"

namespace pliant {
namespace {

constexpr std::array<std::array<float, 3>, 6> palette{{{0.90F, 0.48F, 0.22F},
                                                       {0.26F, 0.62F, 0.64F},
                                                       {0.58F, 0.44F, 0.78F},
                                                       {0.48F, 0.70F, 0.32F},
                                                       {0.88F, 0.46F, 0.60F},
                                                       {0.90F, 0.76F, 0.28F}}};

Motion read_motion(const Table& owner, const Primitive& shape) {
  Motion motion{.pivot = shape.center};
  const Value* value = owner.find("motion");
  if (value == nullptr) return motion;
  const Table table(*value, "the motion of " + owner.title(),
                    {"velocity", "angular_velocity", "pivot", "until"}, {"keyframes"});
  motion.velocity = table.vector("velocity", {});
  motion.angular_velocity = table.vector("angular_velocity", {});
  motion.pivot = table.vector("pivot", motion.pivot);
  motion.until = table.number("until", not_negative, motion.until);
  return motion;
}

}  // namespace

BodyDescription read_body(const Value& value, const MaterialLibrary& materials,
                          const SceneDescription& scene) {
  BodyDescription body;
  body.name = item_name(value, body_list, scene.bodies.size());
  body.location = value.location;
  if (const Value* solver = value.find("solver")) {
    as_choice(*solver, {"mpm"},
              {"lagrangian", "embedding", "shape_matching", "elastons", "fem", "rigid", "hair", "cloth"});
  }
  const Table table(value, fmt::format("body '{}'", body.name),
                    {"name", "solver", "material", "shape", "scale", "rotate", "translate", "velocity",
                     "angular_velocity", "spacing", "sampling"},
                    {"friction", "thickness", "radius", "phase"});
  const NamedMaterial& material = materials.find(table.require("material"));
  body.material = material.parameters;
  body.color = material.color.value_or(palette[scene.bodies.size() % palette.size()]);
  body.spacing = table.number("spacing", positive, scene.simulation.cell_size / 2);
  body.sampling = table.choice("sampling", {"poisson", "grid"}, body.sampling);
  body.velocity = table.vector("velocity", {});
  body.angular_velocity = table.vector("angular_velocity", {});
  body.shape = read_body_shape(table, scene.file.parent_path());
  return body;
}

ColliderDescription read_collider(const Value& value, const SceneDescription& scene) {
  ColliderDescription collider;
  collider.name = item_name(value, collider_list, scene.colliders.size());
  const Table table(value, fmt::format("collider '{}'", collider.name),
                    {"name", "shape", "scale", "rotate", "translate", "contact", "friction", "motion"});
  collider.shape = read_primitive_shape(table);
  collider.contact = table.choice("contact", {"separate", "slip", "sticky"}, collider.contact);
  if (collider.contact == Contact::sticky && table.find("friction") != nullptr) {
    blame(table.require("contact"), table.require("friction"))
        .fail(fmt::format("'friction' in {} is not used by contact = 'sticky', where nothing slides",
                          table.title()));
  }
  collider.friction = table.number("friction", not_negative, collider.friction);
  collider.motion = read_motion(table, collider.shape);
  return collider;
}

GripDescription read_grip(const Value& value, const SceneDescription& scene) {
  GripDescription grip;
  grip.name = item_name(value, grip_list, scene.grips.size());
  grip.location = value.location;
  const Table table(value, fmt::format("grip '{}'", grip.name),
                    {"name", "body", "shape", "scale", "rotate", "translate", "motion", "release"});
  Names bodies;
  for (const BodyDescription& body : scene.bodies) bodies.push_back(body.name);
  grip.body = as_choice(table.require("body"), bodies);
  grip.shape = read_primitive_shape(table);
  grip.motion = read_motion(table, grip.shape);
  grip.release = table.number("release", not_negative, grip.release);
  return grip;
}

}  // namespace pliant
