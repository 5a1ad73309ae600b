#include "surface/cracks/crack_surfacer.hpp"

#include <utility>

#include "io/mesh_check.hpp"
#include "pliant/error.hpp"
#include "surface/cracks/cracked_mesh.hpp"
#include "surface/cracks/spins.hpp"

namespace pliant::surface {

struct CrackSurfacer::State {
  State(RestShape shape, double point_spacing)
      : spacing(point_spacing),
        body(make_core_mesh(std::move(shape), spacing)),
        bonds(body),
        poses(body.particles.size()) {}

  void break_bonds(double stretch, const Replay& replay) {
    bonds.forget();
    replay([&](int frame, const BodyFrame& points) {
      read_poses(points, poses);
      if (frame == 0) require_at_rest();
      apply_tethers(tethers, frame, body.particles, poses);
      bonds.observe(frame, body.particles, poses, stretch);
    });
  }

  void require_at_rest() const {
    constexpr double float_rounding = 1e-6;
    for (std::size_t id = 0; id < poses.size(); ++id) {
      const Vec3d& rest = body.particles[id];
      if (poses[id].is_present &&
          length(poses[id].point.position - rest) > spacing + float_rounding * length(rest))
        throw InputError(
            "its points are not where the body's shape at rest has them, so the two are from different runs");
    }
  }

  double spacing;
  CoreMesh body;
  Bonds bonds;
  std::vector<Pose> poses;
  std::vector<Tether> tethers;
  std::unique_ptr<CrackedMesh> mesh;
  std::vector<int> turning_cores;
};

CrackSurfacer::CrackSurfacer(RestShape shape, double spacing, const CrackOptions& options,
                             const Replay& replay)
    : state_(std::make_unique<State>(std::move(shape), spacing)) {
  State& state = *state_;
  state.break_bonds(options.stretch, replay);
  state.tethers = tether_torn_cores(state.bonds, state.body.particles, options.tether);
  if (!state.tethers.empty()) state.break_bonds(options.stretch, replay);
  if (free_true_debris(state.tethers, state.bonds, options.tether))
    state.break_bonds(options.stretch, replay);

  state.mesh = std::make_unique<CrackedMesh>(state.body, state.bonds, options.smoothing);
  std::vector<bool> turns = state.mesh->turning_cores();
  for (const Tether& tether : state.tethers) turns[tether.anchor] = true;
  for (int core = 0; core < std::ssize(turns); ++core) {
    if (turns[core]) state.turning_cores.push_back(core);
  }
}

CrackSurfacer::CrackSurfacer(CrackSurfacer&&) noexcept = default;
CrackSurfacer& CrackSurfacer::operator=(CrackSurfacer&&) noexcept = default;
CrackSurfacer::~CrackSurfacer() = default;

std::string CrackSurfacer::remark(const std::string& name) const {
  const std::string& cause = state_->body.remark;
  if (cause.empty()) return {};
  return "body '" + name + "': " + cause + ". Its cracks are stitched to its skin, and are rougher";
}

RenderMesh CrackSurfacer::surface(int frame, const BodyFrame& points) {
  State& state = *state_;
  read_poses(points, state.poses);
  estimate_spins(state.turning_cores, state.bonds, state.tethers, frame, state.poses);
  apply_tethers(state.tethers, frame, state.body.particles, state.poses);
  RenderMesh mesh = state.mesh->in_frame(frame, state.poses);
  if (!is_finite(mesh)) throw InputError("it is damaged: a value is not finite");
  return mesh;
}

}  // namespace pliant::surface
