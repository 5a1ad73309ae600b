#include "pliant/simulation.hpp"

#include "io/checkpoint_file.hpp"
#include "run/checkpoint_header.hpp"
#include "run/engine.hpp"
#include "run/kept_fragments.hpp"

namespace pliant {

struct Simulation::State {
  State(Scene given_scene, const SimulationOptions& options, CheckpointReader* checkpoint = nullptr)
      : scene(std::move(given_scene)),
        fragments(first_fragments(scene.description(), checkpoint)),
        engine(scene, options, [&] { return fragments.provide(options.warn); }) {
    if (checkpoint != nullptr) exchange_engine(*checkpoint);
  }

  /// With a checkpoint, those that it holds.
  static KeptFragments first_fragments(const SceneDescription& scene, CheckpointReader* checkpoint) {
    KeptFragments kept(scene);
    if (checkpoint == nullptr) return kept;
    int frame = 0;
    exchange_header(*checkpoint, scene, frame);
    checkpoint->require(frame != before_the_start, "it is from before the run began, and holds no state");
    kept.exchange_state(*checkpoint);
    return kept;
  }

  void exchange_engine(Archive& archive) {
    ArchivePart part(archive, engine_prefix);
    engine.exchange_state(part);
  }

  Scene scene;
  KeptFragments fragments;
  Engine engine;
};

Simulation::Simulation(const Scene& scene, const SimulationOptions& options)
    : Simulation(std::make_unique<State>(scene, options)) {}

Simulation::Simulation(std::unique_ptr<State> state) : state_(std::move(state)) {}

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

bool Simulation::advance_frame(const std::function<bool(double, std::uint64_t)>& keep_going) {
  return state_->engine.advance_frame(keep_going);
}

const std::string& Simulation::backend() const { return state_->engine.backend(); }

int Simulation::frame() const { return state_->engine.frame(); }

double Simulation::time() const { return state_->engine.time(); }

Effort Simulation::effort() { return state_->engine.effort(); }

BodyFrame Simulation::points(std::size_t body) { return state_->engine.points(body); }

const std::vector<BodyStatistics>& Simulation::statistics() const { return state_->engine.statistics(); }

const std::vector<Force>& Simulation::forces() const { return state_->engine.forces(); }

void Simulation::move_collider(const std::string& name, const std::array<double, 3>& translate,
                               const std::array<double, 3>& rotate) {
  state_->engine.move_collider(name, {translate[0], translate[1], translate[2]},
                               (pi / 180) * Vec3d{rotate[0], rotate[1], rotate[2]});
}

void Simulation::save(const std::filesystem::path& file) {
  state_->engine.check_sound();
  if (!file.has_filename())
    throw InputError("a checkpoint needs a file name, and '" + file.string() + "' has none");
  CheckpointWriter checkpoint(file.has_parent_path() ? file : "." / file);
  int reached = frame();
  exchange_header(checkpoint, state_->scene.description(), reached);
  state_->fragments.exchange_state(checkpoint);
  state_->exchange_engine(checkpoint);
  checkpoint.commit();
}

Simulation Simulation::restore(const Scene& scene, const std::filesystem::path& file,
                               const SimulationOptions& options) {
  CheckpointReader checkpoint(file);
  return Simulation(std::make_unique<State>(scene, options, &checkpoint));
}

}  // namespace pliant
