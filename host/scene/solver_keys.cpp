#include "scene/solver_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scene/shapes.hpp"

namespace pliant {
namespace {

/// Beyond this a coarse particle's neighbours are too unlike each other.
constexpr double most_coarsening = 8;

const Value& solver_key(const Table& table) {
  const Value* solver = table.find("solver");
  return solver != nullptr ? *solver : table.value();
}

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

struct OwnAttribute {
  std::string_view name;
  SolverKind solver;
  bool always = false;  ///< the visual mesh needs it
};

constexpr std::array own_attributes{OwnAttribute{"embedded_position", SolverKind::embedding},
                                    OwnAttribute{"orientation", SolverKind::shape_matching, true},
                                    OwnAttribute{"angular_velocity", SolverKind::shape_matching, true},
                                    OwnAttribute{"transform", SolverKind::shape_matching, true},
                                    OwnAttribute{"ellipsoid", SolverKind::shape_matching},
                                    OwnAttribute{"plastic_deformation", SolverKind::shape_matching}};

}  // namespace

SolverKind read_solver(const Value& body) {
  const Value* solver = body.find("solver");
  if (solver == nullptr) return SolverKind::mpm;
  return SolverKind(as_choice(*solver, Names(solver_names.begin(), solver_names.end()),
                              {"elastons", "fem", "rigid", "hair", "cloth"}));
}

void read_solver_keys(const Table& table, const SceneDescription& scene, BodyDescription& body) {
  if (!scene.bodies.empty() && scene.solver() != stepped_by(body.solver)) {
    solver_key(table).fail(
        fmt::format("{} has solver = '{}' and body '{}' has '{}'. Contact between solvers is not supported "
                    "in this version, "
                    "but for 'mpm' with 'lagrangian'",
                    table.title(), name_of(body.solver), scene.bodies.front().name,
                    name_of(scene.bodies.front().solver)));
  }
  if (stepped_by(body.solver) == SolverKind::mpm) {
    table.refuse({"friction"}, solver_key(table),
                 fmt::format("is not supported by solver = '{}', whose bodies stick to each other",
                             name_of(body.solver)));
  } else {
    body.friction = table.number("friction", not_negative, body.friction);
    table.refuse({"cracks"}, solver_key(table), "needs solver = 'mpm' or 'lagrangian'");
    if (scene.simulation.implicit) {
      solver_key(table).fail(
          fmt::format("{} has solver = '{}', but integrator = 'implicit' is for 'mpm' and 'lagrangian'",
                      table.title(), name_of(body.solver)));
    }
  }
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

void settle_attributes(const Value* output, SceneDescription& scene) {
  std::vector<std::string>& chosen = scene.output.attributes;
  const bool cracks =
      !scene.output.formats.empty() && std::ranges::any_of(scene.bodies, &BodyDescription::cracks);
  if (cracks && std::ranges::count(chosen, "orientation") == 0) chosen.emplace_back("orientation");
  for (const auto& [name, solver, always] : own_attributes) {
    if (name == "orientation" && scene.solver() == SolverKind::mpm) continue;
    const bool listed = std::ranges::count(chosen, name) > 0;
    if (listed && solver != scene.solver()) {
      output->find("attributes")
          ->fail(fmt::format("the attribute '{}' needs bodies with solver = '{}'", name, name_of(solver)));
    }
    if (!listed && always && solver == scene.solver()) chosen.emplace_back(name);
  }
}

}  // namespace pliant
