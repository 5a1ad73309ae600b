#include "python/shared_simulation.hpp"

#include <chrono>
#include <utility>

namespace py = pybind11;

namespace pliant::python {
namespace {

/// Taking the GIL from a busy thread costs up to 5 ms, so signals are looked for only this often.
constexpr std::chrono::milliseconds signal_interval(50);

void raise_signals() {
  if (unless_exiting(PyErr_CheckSignals) != 0) throw py::error_already_set();
}

}  // namespace

SharedSimulation::Turn::Turn(SharedSimulation& owner) : owner_(owner) {
  while (!owner_.turns_.try_lock_for(signal_interval)) {
    const WithGil held;
    raise_signals();
  }
  owner_.user_ = std::this_thread::get_id();
}

SharedSimulation::Turn::~Turn() {
  owner_.user_ = std::thread::id();
  owner_.turns_.unlock();
}

SharedSimulation::SharedSimulation(const Scene& scene, SimulationOptions options,
                                   const std::optional<std::filesystem::path>& checkpoint)
    : simulation_(start(scene, std::move(options), checkpoint)) {}

Simulation SharedSimulation::start(const Scene& scene, SimulationOptions options,
                                   const std::optional<std::filesystem::path>& checkpoint) {
  options.warn = [this](const std::string& message) {
    const std::lock_guard lock(warning_);
    warnings_.push_back(message);
  };
  const WithoutGil released;
  return checkpoint ? Simulation::restore(scene, *checkpoint, options) : Simulation(scene, options);
}

bool SharedSimulation::advance_frame(const py::object& keep_going) {
  const bool asks = !keep_going.is_none();
  auto looked_at = std::chrono::steady_clock::now();
  std::exception_ptr raised;
  const auto go_on = [&](double time, std::uint64_t particle_steps) {
    if (!asks && std::chrono::steady_clock::now() - looked_at < signal_interval) return true;
    const WithGil held;
    looked_at = std::chrono::steady_clock::now();
    try {
      raise_signals();
      if (!asks) return true;
      // A callback that only shows progress returns nothing.
      const py::tuple arguments = py::make_tuple(time, particle_steps);
      const auto answer = py::reinterpret_steal<py::object>(
          unless_exiting([&] { return PyObject_CallObject(keep_going.ptr(), arguments.ptr()); }));
      if (!answer) throw py::error_already_set();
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
