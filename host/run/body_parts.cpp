#include "run/body_parts.hpp"

#include <fmt/core.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include "run/meshed_body.hpp"
#include "run/structured_body.hpp"

namespace pliant {

std::vector<BodyParts> cut_bodies(const SceneDescription& scene, const Warn& warn,
                                  const std::function<void(std::size_t, const CutShape&)>& on_cut) {
  std::vector<BodyParts> all(scene.bodies.size());
  std::vector<std::string> remarks(all.size());
  tbb::parallel_for(std::size_t(0), all.size(), [&](std::size_t index) {
    const bool is_meshed = is_filled(scene.bodies[index].solver);
    if (!is_meshed && scene.bodies[index].solver != SolverKind::shape_matching) return;
    // A thread that waits within one body must not take up another, or memory would have no bound.
    CutShape cut = tbb::this_task_arena::isolate(
        [&] { return is_meshed ? CutShape{mesh_shape(scene, index)} : cut_shape(scene, index); });
    if (on_cut) on_cut(index, cut);
    all[index].fragments = {{}, std::move(cut.fragments.items), std::move(cut.fragments.links)};
    if (is_structured(scene.bodies[index].solver)) all[index].uvs = boundary_uvs(cut.filled);
    if (is_meshed) all[index].mesh = std::move(cut.filled.mesh);
    remarks[index] = cut.filled.remark;
  });
  for (std::size_t index = 0; index < all.size() && warn; ++index) {
    const BodyDescription& body = scene.bodies[index];
    if (!remarks[index].empty())
      warn(fmt::format("{}: body '{}': {}", body.location, body.name, remarks[index]));
  }
  return all;
}

}  // namespace pliant
