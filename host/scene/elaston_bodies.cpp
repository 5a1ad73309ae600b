#include "scene/elaston_bodies.hpp"

#include <fmt/core.h>

#include <utility>

#include "geometry/lathed_surface.hpp"
#include "scene/file_shapes.hpp"
#include "scene/shapes.hpp"
#include "scene/solver_keys.hpp"

namespace pliant {
namespace {

// Ratios of spacings: a sample's over a point's, and a sample's over an elaston's.
constexpr double default_points_per_sample = 3, default_elastons_per_sample = 2;
constexpr double fewest_points_per_sample = 2, most_points_per_sample = 32, fewest_elastons_per_sample = 1.5;

const char* elaston_material_trouble(const MaterialParameters& material) {
  if (material.elasticity == Elasticity::fluid) return "is a fluid; use solver = 'mpm'";
  if (material.plasticity == Plasticity::drucker_prager || material.plasticity == Plasticity::snow)
    return "is granular or snow, and elastons have only plasticity = 'none' or 'von_mises'; use solver = "
           "'mpm'";
  if (material.plasticity != Plasticity::none && material.plasticity != Plasticity::von_mises) {
    return "has a 'tensile_strength', and elastons do not tear; use plasticity = 'none' or 'von_mises', or "
           "solver = 'lagrangian'";
  }
  if (material.fracture_strain < unlimited) {
    return "has a 'fracture_strain', and elastons part only where a collider with 'cuts' passes; leave it "
           "out, "
           "or use solver = 'lagrangian'";
  }
  if (material.hardening_modulus < 0)
    return "softens, which elastons cannot; use a 'hardening_modulus' of 0 or more, or solver = 'lagrangian'";
  return nullptr;
}

MaterialPart read_sheet_part(const Table& table, const SceneDescription& scene, double spacing) {
  const Value& type = read_shape_type(table);
  if (type.text == "box") {
    table.refuse({"thickness"}, type, "is not used by a box, which is solid; make the box itself that thin");
  } else if (type.text != "mesh" && !is_primitive(type)) {
    table.refuse({"thickness"}, type, "is used only with a mesh, a sphere, a cylinder or a capsule");
  }
  const double thickness = as_number(table.require("thickness"), positive);
  TriangleMesh sheet = type.text == "mesh" ? read_mesh_surface(table, scene)
                                           : lathed_surface(read_primitive_body(table), spacing);
  if (area(sheet) == 0) {
    const Value &shape = table.require("shape"), *file = shape.find("file");
    (file != nullptr ? *file : shape).fail(fmt::format("{} is empty: no face has any area", table.title()));
  }
  return {.sheet = std::make_shared<const TriangleMesh>(std::move(sheet)), .radius = thickness / 2};
}

/// A list of points may set the body's spacing.
MaterialPart read_part(const Table& table, const SceneDescription& scene, BodyDescription& body) {
  const Value& type = read_shape_type(table);
  if (type.text == "strands") {
    table.refuse({"thickness"}, type, "is not used by strands, which have a 'radius'");
    const double radius = as_number(table.require("radius"), positive);
    return {.strands = std::make_shared<const std::vector<Polyline>>(read_strands_file(table, scene)),
            .radius = radius};
  }
  table.refuse({"radius"}, type,
               "is used only with a shape of type 'strands'; a round shape has its radius inside 'shape'");
  if (table.find("thickness") != nullptr) return read_sheet_part(table, scene, body.spacing);
  if (type.text == "mesh") return {read_mesh_body(table, scene)};
  if (type.text == "volume") return {read_volume_body(table, scene)};
  if (type.text == "tets") return {read_tets_body(table, scene)};
  if (type.text != "points") return {read_primitive_body(table)};
  read_points_body(table, scene, body);
  return {body.shape};
}

Bounds part_bounds(const MaterialPart& part) {
  if (part.solid) return bounds(*part.solid);
  if (part.sheet) return widened(bounds(*part.sheet), part.radius);
  Bounds box = empty_bounds();
  for (const Polyline& strand : *part.strands) {
    for (const Vec3d& point : strand.points) box = merged(box, point);
  }
  return widened(box, part.radius);
}

Shape box_shape(const Bounds& box) { return placed_box(middle(box), extent(box), {}); }

void add_part(const Table& table, MaterialPart part, BodyDescription& body) {
  check_size(table, box_shape(part_bounds(part)));
  body.parts.push_back(std::move(part));
}

void read_parts(const Value& list, const Table& owner, const SceneDescription& scene, BodyDescription& body) {
  owner.refuse({"shape", "thickness", "radius"}, list, "cannot go with 'parts', where each part has its own");
  if (list.kind != Value::Kind::list || list.items.empty()) {
    list.fail(
        "'parts' must be a list of one or more tables, as in [{ shape = ... }], or each a table that begins "
        "with [[bodies.parts]]");
  }
  if (const Vec3d scale = read_transform(owner).scale; smallest(scale) != largest(scale)) {
    blame(list, owner.require("scale"))
        .fail(fmt::format(
            "{} has 'parts', so its 'scale' must be the same along every axis; scale each part instead",
            owner.title()));
  }
  for (const Value& item : list.items) {
    const Table table = Table(item, fmt::format("part {} of {}", body.parts.size(), owner.title()),
                              {"shape", "thickness", "radius", "scale", "rotate", "translate"})
                            .placed_by(owner);
    // A list of points among other parts keeps its own spacing to itself.
    BodyDescription alone;
    alone.spacing = body.spacing;
    add_part(table, read_part(table, scene, alone), body);
  }
}

/// The limits come from other keys, so rounding is forgiven.
double read_coarser_spacing(const Table& table, std::string_view key, double fallback, double least,
                            double most, const std::string& rule) {
  const Value* value = table.find(key);
  if (value == nullptr) return clamp(fallback, least, most);
  const double spacing = as_number(*value, positive);
  if (spacing >= least * (1 - 1e-9) && spacing <= most * (1 + 1e-9)) return clamp(spacing, least, most);
  const Value* culprit = value;
  for (const std::string_view other : {"spacing", "sample_spacing"}) {
    if (const Value* cause = table.find(other)) culprit = &blame(*cause, *culprit);
  }
  culprit->fail(fmt::format("'{}' of {} must be {}, which is from {:g} to {:g}, not {:g}", key, table.title(),
                            rule, least, most, spacing));
}

elastons::Resolution read_resolution(const Table& table, double spacing) {
  elastons::Resolution resolution{spacing};
  resolution.sample_spacing = read_coarser_spacing(
      table, "sample_spacing", default_points_per_sample * spacing, fewest_points_per_sample * spacing,
      most_points_per_sample * spacing,
      fmt::format("{:g} to {:g} times 'spacing'", fewest_points_per_sample, most_points_per_sample));
  resolution.elaston_spacing = read_coarser_spacing(
      table, "elaston_spacing", resolution.sample_spacing / default_elastons_per_sample, spacing,
      resolution.sample_spacing / fewest_elastons_per_sample,
      fmt::format("between 'spacing' and 'sample_spacing' / {:g}", fewest_elastons_per_sample));
  if (const Value* order = table.find("order"))
    resolution.order = 1 + static_cast<int>(as_choice(*order, {"linear", "quadratic"}));
  return resolution;
}

}  // namespace

void check_elaston_keys(const Table& table, const BodyDescription& body) {
  const Value& solver = solver_key(table);
  if (body.solver != SolverKind::elastons)
    return table.refuse({"parts", "sample_spacing", "elaston_spacing", "order"}, solver,
                        "needs solver = 'elastons'");
  table.refuse({"sampling"}, solver,
               "is not used by solver = 'elastons', whose points are even pieces of the body");
  table.refuse({"integrator"}, solver, "is not used by solver = 'elastons', which always steps implicitly");
  if (const char* trouble = elaston_material_trouble(body.material)) {
    blame(solver, table.require("material"))
        .fail(fmt::format("{} has solver = 'elastons', but its material {}", table.title(), trouble));
  }
}

void read_elastons(const Table& table, const SceneDescription& scene, BodyDescription& body) {
  if (const Value* parts = table.find("parts")) {
    read_parts(*parts, table, scene, body);
  } else if (table.find("shape") != nullptr) {
    add_part(table, read_part(table, scene, body), body);
  } else {
    table.value().fail(fmt::format("{} needs 'shape' or 'parts'", table.title()));
  }
  Bounds box = empty_bounds();
  for (const MaterialPart& part : body.parts) box = merged(box, part_bounds(part));
  body.shape = box_shape(box);
  body.resolution = read_resolution(table, body.spacing);
}

bool read_cuts(const Table& table) {
  const Value* cuts = table.find("cuts");
  if (cuts == nullptr || !as_boolean(*cuts)) return false;
  const Value& type = read_shape_type(table);
  if (type.text != "box" && type.text != "cylinder" && type.text != "capsule") {
    blame(type, *cuts)
        .fail(fmt::format("{} has 'cuts', so its shape must be a box for a blade, or a cylinder or a capsule "
                          "for a wire, not type = '{}'",
                          table.title(), type.text));
  }
  return true;
}

}  // namespace pliant
