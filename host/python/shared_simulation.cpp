#include "python/shared_simulation.hpp"

#include <chrono>
#include <utility>

namespace py = pybind11;

namespace pliant::python {
namespace {

/// Taking the GIL from a busy thread costs up to 5 ms, so signals are looked for only this often.
constexpr std::chrono::milliseconds signal_interval(50);

}  // namespace

SharedSimulation::SharedSimulation(const Scene& scene, SimulationOptions options,
                                   const std::optional<std::filesystem::path>& checkpoint)
    : simulation_(start(scene, std::move(options), checkpoint)) {}

Simulation SharedSimulation::start(const Scene& scene, SimulationOptions options,
                                   const std::optional<std::filesystem::path>& checkpoint) {
  options.warn = [this](const std::string& message) {
    const std::lock_guard lock(warning_);
    warnings_.push_back(message);
  };
  const py::gil_scoped_release released;
  return checkpoint ? Simulation::restore(scene, *checkpoint, options) : Simulation(scene, options);
}

bool SharedSimulation::advance_frame(const py::object& keep_going) {
  const bool asks = !keep_going.is_none();
  auto looked_at = std::chrono::steady_clock::now();
  std::exception_ptr raised;
  const auto go_on = [&](double time, std::uint64_t particle_steps) {
    if (!asks && std::chrono::steady_clock::now() - looked_at < signal_interval) return true;
    const py::gil_scoped_acquire held;
    looked_at = std::chrono::steady_clock::now();
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (!asks) return true;
      // A callback that only shows progress returns nothing.
      const py::object answer = keep_going(time, particle_steps);
      return answer.is_none() || bool(py::bool_(answer));
    } catch (const py::error_already_set&) {
      raised = std::current_exception();
      return false;
    }
  };
  const bool reached = use([&](Simulation& simulation) { return simulation.advance_frame(go_on); });
  if (raised) std::rethrow_exception(raised);
  return reached;
}

std::vector<std::string> SharedSimulation::take_warnings() {
  const std::lock_guard lock(warning_);
  return std::exchange(warnings_, {});
}

}  // namespace pliant::python
