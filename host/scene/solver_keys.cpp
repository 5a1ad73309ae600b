#include "scene/solver_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pliant {
namespace {

/// Beyond this a coarse particle's neighbours are too unlike each other.
constexpr double most_coarsening = 8;

const Value& solver_key(const Table& table) {
  const Value* solver = table.find("solver");
  return solver != nullptr ? *solver : table.value();
}

void read_embedding_keys(const Table& table, BodyDescription& body) {
  table.refuse({"emit"}, solver_key(table),
               "needs solver = 'mpm', as an embedding body has all its points from the start");
  if (body.material.elasticity == Elasticity::fluid) {
    blame(solver_key(table), table.require("material"))
        .fail(fmt::format("{} is a fluid, which has no rest shape to embed; use solver = 'mpm', or a solid "
                          "with a low 'yield_stress' and a 'viscosity'",
                          table.title()));
  }
  body.friction = table.number("friction", not_negative, body.friction);
  if (const Value* interior = table.find("interior_spacing"))
    body.interior_spacing =
        as_number(*interior, {{body.spacing, true}, {most_coarsening * body.spacing, true}});
}

}  // namespace

SolverKind read_solver(const Value& body) {
  const Value* solver = body.find("solver");
  if (solver == nullptr) return SolverKind::mpm;
  return SolverKind(as_choice(*solver, Names(solver_names.begin(), solver_names.end()),
                              {"lagrangian", "shape_matching", "elastons", "fem", "rigid", "hair", "cloth"}));
}

void read_solver_keys(const Table& table, const SceneDescription& scene, BodyDescription& body) {
  if (!scene.bodies.empty() && scene.solver() != body.solver) {
    solver_key(table).fail(
        fmt::format("{} has solver = '{}' and body '{}' has '{}'. Contact between solvers is not supported "
                    "in this version, "
                    "so all bodies need the same one",
                    table.title(), name_of(body.solver), scene.bodies.front().name, name_of(scene.solver())));
  }
  if (body.solver == SolverKind::embedding) return read_embedding_keys(table, body);
  table.refuse({"friction"}, solver_key(table),
               "is not supported by solver = 'mpm', whose bodies stick to each other");
  table.refuse({"interior_spacing"}, solver_key(table), "needs solver = 'embedding'");
}

void check_attributes(const Value* output, const SceneDescription& scene) {
  if (scene.solver() != SolverKind::embedding &&
      std::ranges::count(scene.output.attributes, "embedded_position") > 0)
    output->find("attributes")
        ->fail("the attribute 'embedded_position' needs bodies with solver = 'embedding'");
}

}  // namespace pliant
