#include "run/shared_scene.hpp"

#include <fmt/format.h>

#include "pliant/error.hpp"
#include "run/attributes.hpp"
#include "run/scene_identity.hpp"

namespace pliant {
namespace {

/// The first rank whose value is not the leader's, or 0.
std::size_t first_to_differ(const Team& team, std::uint64_t own) {
  const std::vector<std::uint64_t> all = team.collect(own);
  return std::size_t(std::ranges::find_if(all, [&all](auto value) { return value != all.front(); }) -
                     all.begin()) %
         all.size();
}

}  // namespace

void check_shareable(const SceneDescription& scene, Backend backend, const Team& team) {
  for (const BodyDescription& body : scene.bodies) {
    const bool is_implicit =
        body.implicit || (scene.simulation.implicit && scene.solver() == SolverKind::mpm);
    if (body.solver == SolverKind::mpm && !is_implicit && body.goes_with(scene.bodies.front())) continue;
    const std::string trait = body.solver != SolverKind::mpm
                                  ? fmt::format("solver = '{}'", name_of(body.solver))
                              : is_implicit ? "implicit steps"
                                            : "a `phase` of its own";
    throw InputError(
        fmt::format("{}: body '{}' has {}, and MPI ranks can share only explicit particle MPM on one grid. "
                    "Run this scene without mpirun, or on one rank",
                    body.location, body.name, trait));
  }
  if (backend == Backend::reference)
    throw InputError("the reference back end is serial; run it without mpirun, or on one rank");
  if (const std::size_t rank = first_to_differ(team, SceneIdentity(scene).checksum())) {
    throw InputError(fmt::format("{}: rank {} has another scene than rank 0, or other files that it names",
                                 scene.file.string(), rank));
  }
  if (const std::size_t rank = first_to_differ(team, std::uint64_t(backend)))
    throw InputError(fmt::format("rank {} has another back end than rank 0; name one with --backend", rank));
}

Model gather_bodies(const SceneDescription& scene, const Model& own, const Team& team) {
  Model whole;
  for (std::size_t b = 0; b < own.bodies.size(); ++b) {
    const Body& part = own.bodies[b];
    bool needs_points = needs_sampled_points(scene.output.attributes) ||
                        (scene.bodies[b].cracks && !scene.output.formats.empty());
    team.broadcast(needs_points);
    Body& body =
        whole.bodies.emplace_back(Body{.material = part.material, .point_volume = part.point_volume});
    if (needs_points) body.positions = joined(team.gather(part.positions));
    body.grip = joined(team.gather(part.grip));
    body.held_elsewhere = part.first_count() - body.positions.size();
  }
  return whole;
}

}  // namespace pliant
