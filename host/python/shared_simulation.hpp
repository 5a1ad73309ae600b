#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <thread>

#include "pliant/error.hpp"
#include "pliant/simulation.hpp"
#include "python/gil.hpp"

namespace pliant::python {

/// A simulation that any Python thread may use. Calls take turns, and none holds the GIL while it works or
/// waits.
class SharedSimulation {
 public:
  /// Restores the checkpoint, if there is one.
  SharedSimulation(const Scene& scene, SimulationOptions options,
                   const std::optional<std::filesystem::path>& checkpoint);

  /// `work(simulation)` must return a copy, and touch nothing of Python's.
  template <class Work>
  auto use(const Work& work) {
    if (user_ == std::this_thread::get_id())
      throw InputError("a simulation cannot be used by a callback or a signal handler while it steps");
    const WithoutGil released;
    const Turn turn(*this);
    return work(simulation_);
  }

  /// Looks for signals as it goes. If their handlers or `keep_going` raise, it stops between two steps.
  bool advance_frame(const pybind11::object& keep_going);

  /// Those since the last call.
  std::vector<std::string> take_warnings();

 private:
  class Turn {
   public:
    /// Looks for signals while it waits.
    explicit Turn(SharedSimulation& owner);
    Turn(const Turn&) = delete;
    ~Turn();

   private:
    SharedSimulation& owner_;
  };

  Simulation start(const Scene& scene, SimulationOptions options,
                   const std::optional<std::filesystem::path>& checkpoint);

  std::timed_mutex turns_;
  std::mutex warning_;
  std::atomic<std::thread::id> user_;
  std::vector<std::string> warnings_;
  Simulation simulation_;
};

}  // namespace pliant::python
