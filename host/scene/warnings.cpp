#include "scene/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pliant {
namespace {

template <class Warn>
void warn_of_grid(const Value& source, const BodyDescription& body, double cell_size, const Warn& warn) {
  if (body.spacing > cell_size) {
    warn(fmt::format("has a spacing ({:g}) greater than cell_size ({:g}), so it may fall apart", body.spacing,
                     cell_size));
  }
  if (body.spacing < cell_size / 8) {
    warn(fmt::format(
        "has {:.3g} points in each cell, which costs time and adds no detail; lower cell_size instead",
        std::pow(cell_size / body.spacing, 3)));
  }
  const Value* shell = source.find("thickness");
  const double thickness = shell != nullptr ? shell->number : smallest(extent(own_bounds(body.shape)));
  if (!body.emit && thickness < 0.999 * cell_size) {
    warn(fmt::format("is thinner ({:g}) than cell_size ({:g}), so the grid cannot resolve it", thickness,
                     cell_size));
  }
}

void warn_of_body(const Value& source, const BodyDescription& body, SceneDescription& scene) {
  const auto warn = [&](const std::string& cause) {
    scene.warnings.push_back(fmt::format("{}: body '{}' {}", body.location, body.name, cause));
  };
  const double cell_size = scene.simulation.cell_size;
  if (body.solver == SolverKind::mpm) warn_of_grid(source, body, cell_size, warn);
  const Bounds box = bounds(body.shape);
  if (scene.domain) {
    const Bounds domain{scene.domain->min, scene.domain->max};
    if (!encloses(widened(domain, 1e-3 * cell_size), box)) {
      warn(overlaps(domain, box) ? "is partly outside the domain" : "is wholly outside the domain");
    }
  }
  if (body.emit && body.emit->start > scene.simulation.frames / scene.simulation.fps) {
    warn(fmt::format("starts to pour at {:g} s, after the last frame", body.emit->start));
  }
}

bool turns(const Value& motion) {
  const Value* keyframes = motion.find("keyframes");
  if (keyframes == nullptr) return motion.find("angular_velocity") != nullptr;
  return std::ranges::any_of(keyframes->items,
                             [](const Value& item) { return item.find("rotate") != nullptr; });
}

void warn_of_motions(const Value* list, std::vector<std::string>& warnings) {
  if (list == nullptr) return;
  for (const Value& item : list->items) {
    const Value* motion = item.find("motion");
    if (motion == nullptr || turns(*motion)) continue;
    if (const Value* pivot = motion->find("pivot")) {
      warnings.push_back(pivot->location +
                         ": 'pivot' has no effect without 'angular_velocity' or a keyframe's 'rotate'");
    }
  }
}

void warn_of_output(const Value* output, SceneDescription& scene) {
  if (output == nullptr) return;
  if (scene.output.formats.empty() && !scene.output.attributes.empty()) {
    scene.warnings.push_back(output->location + ": 'attributes' has no effect while 'formats' is empty");
  }
  if (scene.output.every > max(scene.simulation.frames, 1)) {
    scene.warnings.push_back(fmt::format("{}: 'every' ({}) is greater than the number of frames ({})",
                                         output->location, scene.output.every, scene.simulation.frames));
  }
}

}  // namespace

void add_warnings(const Value& source, SceneDescription& scene) {
  for (std::size_t index = 0; index < scene.bodies.size(); ++index) {
    warn_of_body(source.find("bodies")->items[index], scene.bodies[index], scene);
  }
  warn_of_motions(source.find("colliders"), scene.warnings);
  warn_of_motions(source.find("grips"), scene.warnings);
  warn_of_output(source.find("output"), scene);
}

}  // namespace pliant
