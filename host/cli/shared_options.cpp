#include <limits>

#include "cli/commands.hpp"
#include "run/threads.hpp"

namespace pliant::cli {
namespace {

constexpr int largest_int = std::numeric_limits<int>::max();

}  // namespace

Option threads_option() { return {"Machine", "threads", "N", "CPU threads (default: every core)"}; }

Option quiet_option() { return {"", "quiet", "", "Print only warnings and errors"}; }

int thread_count(const Arguments& arguments) {
  return arguments.integer("threads", 1, most_threads).value_or(0);
}

std::vector<Option> with_backend_options(std::vector<Option> options) {
  options.insert(
      options.end(),
      {{"Machine", "backend", "NAME",
        "auto (the default: cuda if there is a GPU, else cpu), cuda, cpu, reference or cuda-emulated"},
       threads_option(),
       {"Machine", "device", "N", "Which GPU, as `pliant info` numbers them (default: 0)"},
       {"Testing", "instruction-set", "NAME", "For cpu: sse2, avx2 or avx512 (default: the best here)"},
       {"Testing", "schedule", "N", "For cuda-emulated: seeds the order in which threads run"}});
  return options;
}

SimulationOptions simulation_options(const Arguments& arguments, Console& console) {
  return {.backend = arguments.text("backend").value_or("auto"),
          .threads = thread_count(arguments),
          .device = arguments.integer("device", 0, largest_int).value_or(0),
          .instruction_set = arguments.text("instruction-set").value_or(""),
          .schedule = std::uint64_t(arguments.integer("schedule", 0, largest_int).value_or(0)),
          .warn = [&console](const std::string& message) { console.warn(message); }};
}

Option set_option() {
  return {"Scene", "set", "KEY=VALUE",
          "Change the scene, as in simulation.cell_size=0.005; may be repeated. Halving the cell size takes "
          "8 times the memory and 16 times as long"};
}

Scene load_scene(const Arguments& arguments) {
  std::vector<std::string> overrides = arguments.all("set");
  if (const auto frames = arguments.integer("frames", 0, largest_int))
    overrides.push_back("simulation.frames=" + std::to_string(*frames));
  return Scene::load(arguments.operand(), overrides);
}

}  // namespace pliant::cli
