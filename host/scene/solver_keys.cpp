#include "scene/solver_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scene/elaston_bodies.hpp"
#include "scene/shapes.hpp"
#include "scene/structured_bodies.hpp"

namespace pliant {
namespace {

/// Beyond this a coarse particle's neighbours are too unlike each other.
constexpr double most_coarsening = 8;

void read_embedding_keys(const Table& table, BodyDescription& body) {
  if (body.material.elasticity == Elasticity::fluid) {
    blame(solver_key(table), table.require("material"))
        .fail(fmt::format("{} is a fluid, which has no rest shape to embed; use solver = 'mpm', or a solid "
                          "with a low 'yield_stress' and a 'viscosity'",
                          table.title()));
  }
  if (const Value* interior = table.find("interior_spacing"))
    body.interior_spacing =
        as_number(*interior, {{body.spacing, true}, {most_coarsening * body.spacing, true}});
}

void refuse_points(const Table& table, const char* need) {
  if (const Value& type = read_shape_type(table); type.text == "points") {
    blame(solver_key(table), type)
        .fail(fmt::format(
            "{} is a list of points, which has no solid to {}; use a mesh, or solver = 'embedding'",
            table.title(), need));
  }
}

void read_lagrangian_keys(const Table& table, const BodyDescription& body) {
  if (body.material.elasticity == Elasticity::fluid) {
    blame(solver_key(table), table.require("material"))
        .fail(fmt::format(
            "{} is a fluid, which no mesh can follow; use solver = 'mpm', which shares a grid with "
            "'lagrangian'",
            table.title()));
  }
  table.refuse({"sampling"}, solver_key(table),
               "is not used by solver = 'lagrangian', whose points are the vertices of its tetrahedra");
  refuse_points(table, "fill with tetrahedra");
}

bool has_finite_strength(const MaterialParameters& material) {
  return material.tensile_strength < unlimited || material.fracture_strain < unlimited ||
         material.hardening_modulus < 0;
}

void read_matching_keys(const Table& table, BodyDescription& body) {
  const Plasticity plasticity = body.material.plasticity;
  const char* kind = body.material.elasticity == Elasticity::fluid ? "a fluid"
                     : plasticity == Plasticity::drucker_prager ? "granular (plasticity = 'drucker_prager')"
                     : plasticity == Plasticity::snow           ? "snow (plasticity = 'snow')"
                                                                : nullptr;
  if (kind != nullptr) {
    blame(solver_key(table), table.require("material"))
        .fail(fmt::format(
            "{} is {}, and shape matching takes only solids that keep their volume; use solver = 'mpm', "
            "or plasticity = 'von_mises' with a 'fracture_strain'",
            table.title(), kind));
  }
  if (const Value* size = table.find("tet_size"))
    body.tet_size = as_number(*size, {{0, false}, {body.spacing, true}});
  table.refuse({"sampling"}, solver_key(table),
               "is not used by solver = 'shape_matching', whose particles are the centres of fragments");
  refuse_points(table, "cut into fragments");
}

}  // namespace

const Value& solver_key(const Table& table) {
  const Value* solver = table.find("solver");
  return solver != nullptr ? *solver : table.value();
}

SolverKind read_solver(const Value& body) {
  const Value* solver = body.find("solver");
  if (solver == nullptr) return SolverKind::mpm;
  return SolverKind(as_choice(*solver, Names(solver_names.begin(), solver_names.end())));
}

void read_solver_keys(const Table& table, const SceneDescription& scene, BodyDescription& body) {
  body.friction = table.number("friction", not_negative, body.friction);
  body.implicit = scene.simulation.implicit && body.solver == SolverKind::fem;
  check_elaston_keys(table, body);
  read_structure_keys(table, body);
  if (stepped_by(body.solver) != SolverKind::mpm)
    table.refuse({"cracks", "phase"}, solver_key(table), "needs solver = 'mpm' or 'lagrangian'");
  if (const Value* phase = table.find("phase")) body.phase = as_text(*phase);
  if (body.solver != SolverKind::mpm) {
    table.refuse({"emit"}, solver_key(table),
                 "needs solver = 'mpm', as other bodies have all their points from the start");
  }
  if (body.solver != SolverKind::shape_matching)
    table.refuse({"tet_size"}, solver_key(table), "needs solver = 'shape_matching'");
  if (body.solver == SolverKind::embedding) return read_embedding_keys(table, body);
  table.refuse({"interior_spacing"}, solver_key(table), "needs solver = 'embedding'");
  if (body.solver == SolverKind::shape_matching) read_matching_keys(table, body);
  if (body.solver == SolverKind::lagrangian) read_lagrangian_keys(table, body);
  if (body.solver == SolverKind::fem || body.solver == SolverKind::rigid)
    refuse_points(table, "fill with tetrahedra");
}

void read_cracks(const Table& table, BodyDescription& body) {
  const char* obstacle = body.material.elasticity == Elasticity::fluid ? "is a fluid"
                         : body.emit                                   ? "is poured"
                         : body.shape.cloud                            ? "is a list of points"
                                                                       : nullptr;
  body.cracks = body.solver == SolverKind::lagrangian ||
                (body.solver == SolverKind::mpm && obstacle == nullptr && has_finite_strength(body.material));
  const Value* cracks = table.find("cracks");
  if (cracks == nullptr) return;
  body.cracks = as_boolean(*cracks);
  if (body.cracks && obstacle != nullptr)
    cracks->fail(fmt::format("{} {}, so it has no surface of its own to crack", table.title(), obstacle));
}

void check_together(const Value& source, const SceneDescription& scene) {
  const bool is_coupled = scene.solver() == SolverKind::coupled;
  for (std::size_t i = 0; i < scene.bodies.size(); ++i) {
    const BodyDescription& body = scene.bodies[i];
    const Value& value = source.find("bodies")->items[i];
    const Value& solver = value.find("solver") != nullptr ? *value.find("solver") : value;
    const bool is_on_grid = stepped_by(body.solver) == SolverKind::mpm;
    if (const Value* friction = value.find("friction"); friction != nullptr && is_on_grid && !is_coupled) {
      blame(solver, *friction)
          .fail(fmt::format(
              "'friction' in body '{}' is not supported here: with solver = '{}', bodies stick to each other "
              "unless their 'phase' differs",
              body.name, name_of(body.solver)));
    }
    if (!scene.simulation.implicit || body.solver == SolverKind::fem || body.solver == SolverKind::rigid ||
        body.solver == SolverKind::elastons || (is_on_grid && !is_coupled))
      continue;
    solver.fail(
        fmt::format("body '{}' has solver = '{}', but integrator = 'implicit' is for 'mpm' and 'lagrangian' "
                    "alone on one grid, and for 'fem' and 'elastons'. Among other solvers, give a fem body "
                    "its own integrator = 'implicit'",
                    body.name, name_of(body.solver)));
  }
  const Value& simulation = *source.find("simulation");
  if (const Value* key = simulation.find("contact_iterations"); key != nullptr && !is_coupled)
    key->fail(
        "'contact_iterations' needs a fem, rigid, hair, cloth or elastons body, or bodies of different "
        "solvers or phases");
  if (const Value* key = simulation.find("hair_impulses");
      key != nullptr && std::ranges::count(scene.bodies, SolverKind::hair, &BodyDescription::solver) == 0)
    key->fail("'hair_impulses' needs a body with solver = 'hair'");
  const auto is_thin = [](const BodyDescription& body) { return body.strands || body.sheet; };
  if (const Value* key = simulation.find("crowd_speed");
      key != nullptr && std::ranges::none_of(scene.bodies, is_thin))
    key->fail("'crowd_speed' needs a body with solver = 'hair' or 'cloth'");
  if (std::ranges::count(scene.bodies, SolverKind::elastons, &BodyDescription::solver) > 0) return;
  for (std::size_t i = 0; i < scene.colliders.size(); ++i) {
    if (!scene.colliders[i].cuts) continue;
    source.find("colliders")
        ->items[i]
        .find("cuts")
        ->fail(fmt::format(
            "'cuts' in collider '{}' needs a body with solver = 'elastons', as no other can be cut",
            scene.colliders[i].name));
  }
}

}  // namespace pliant
