#include "scene/body_attributes.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pliant {
namespace {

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

bool has_attribute(SolverKind solver, std::string_view name) {
  if ((name == "orientation" || name == "ellipsoid") && solver == SolverKind::elastons) return true;
  if (name == "orientation" && (stepped_by(solver) == SolverKind::mpm || solver == SolverKind::fem))
    return true;
  if ((name == "orientation" || name == "angular_velocity") && solver == SolverKind::rigid) return true;
  const auto* own = std::ranges::find(own_attributes, name, &OwnAttribute::name);
  return own == own_attributes.end() || own->solver == solver;
}

}  // namespace

void settle_attributes(const Value* output, SceneDescription& scene) {
  std::vector<std::string>& chosen = scene.output.attributes;
  const bool cracks =
      !scene.output.formats.empty() && std::ranges::any_of(scene.bodies, &BodyDescription::cracks);
  if (cracks && std::ranges::count(chosen, "orientation") == 0) chosen.emplace_back("orientation");
  for (const OwnAttribute& own : own_attributes) {
    const bool listed = std::ranges::count(chosen, own.name) > 0;
    const auto has_it = [&own](const BodyDescription& body) { return has_attribute(body.solver, own.name); };
    if (listed && std::ranges::none_of(scene.bodies, has_it)) {
      output->find("attributes")
          ->fail(fmt::format("the attribute '{}' needs bodies with solver = '{}'{}", own.name,
                             name_of(own.solver),
                             has_attribute(SolverKind::elastons, own.name) ? " or 'elastons'" : ""));
    }
    if (!listed && own.always && std::ranges::count(scene.bodies, own.solver, &BodyDescription::solver) > 0)
      chosen.emplace_back(own.name);
  }
}

std::vector<std::string> attributes_of(const SceneDescription& scene, const BodyDescription& body) {
  std::vector<std::string> names = scene.output.attributes;
  std::erase_if(names, [&body](const std::string& name) { return !has_attribute(body.solver, name); });
  // Surfaces and previews need it. It stays out of the scene's list, from which shape matching would take it.
  if (body.solver == SolverKind::elastons && std::ranges::count(names, "ellipsoid") == 0)
    names.emplace_back("ellipsoid");
  return names;
}

}  // namespace pliant
