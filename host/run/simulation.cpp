#include "pliant/simulation.hpp"

#include "run/engine.hpp"

namespace pliant {

struct Simulation::State : Engine {
  using Engine::Engine;
};

Simulation::Simulation(const Scene& scene, const SimulationOptions& options)
    : state_(std::make_unique<State>(scene, options)) {}

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

bool Simulation::advance_frame(const std::function<bool(double, std::uint64_t)>& keep_going) {
  return state_->advance_frame(keep_going);
}

const std::string& Simulation::backend() const { return state_->backend(); }

int Simulation::frame() const { return state_->frame(); }

double Simulation::time() const { return state_->time(); }

Effort Simulation::effort() { return state_->effort(); }

BodyFrame Simulation::points(std::size_t body) { return state_->points(body); }

const std::vector<BodyStatistics>& Simulation::statistics() const { return state_->statistics(); }

const std::vector<Force>& Simulation::forces() const { return state_->forces(); }

}  // namespace pliant
