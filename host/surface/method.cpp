#include "surface/method.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pliant::surface {
namespace {

/// Those whose bodies are clouds of points.
constexpr std::array<std::string_view, 3> point_solvers{"mpm", "lagrangian", "embedding"};

std::string why_not(const BodyRecord& body, Method method) {
  if (method == Method::tubes) return "a hair body is made into tubes of its own radius";
  if (method == Method::ellipsoids) return "an elastons body takes its shape from its points' ellipsoids";
  if (method == Method::fragments || method == Method::faces)
    return fmt::format("a {} body has a mesh of its own", body.solver);
  if (body.crack_stretch) return "the point-surface options ask for a surface without cracks";
  if (body.solver == "embedding") return "only the two MPM solvers make crack surfaces";
  return "the run did not record its shape at rest; run the scene again with `cracks = true` for it";
}

}  // namespace

bool takes(Method method, std::string_view option) {
  if (option == "stretch" || option == "tether") return method == Method::cracks;
  if (option == "radius") return method == Method::points;
  if (option == "smoothing" && method == Method::cracks) return true;
  return method == Method::points || method == Method::ellipsoids;
}

std::optional<Method> method_for(const BodyRecord& body, const std::vector<std::string>& options) {
  if (body.has_fragments()) return Method::fragments;
  if (has_ellipsoids(body)) return Method::ellipsoids;
  if (has_faces(body.form())) return Method::faces;
  if (body.form() == BodyForm::strands) return Method::tubes;
  if (std::ranges::count(point_solvers, body.solver) == 0) return std::nullopt;
  const auto is_for_cracks = [](const std::string& option) { return takes(Method::cracks, option); };
  return body.crack_stretch && std::ranges::all_of(options, is_for_cracks) ? Method::cracks : Method::points;
}

std::string objection_to(const std::vector<std::string>& options, const BodyRecord& body, Method method) {
  std::string names;
  for (const std::string& name : options) {
    if (!takes(method, name)) names += (names.empty() ? "--" : ", --") + name;
  }
  if (names.empty()) return {};
  return fmt::format("{} cannot apply to body '{}': {}", names, body.name, why_not(body, method));
}

}  // namespace pliant::surface
