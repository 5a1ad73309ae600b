#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "pliant/simulation.hpp"

namespace pliant::cli {

enum ExitStatus : int { success = 0, differs = 1, bad_input = 2, run_failed = 3, interrupted = 130 };

struct Command {
  std::string name;
  std::string operand;
  std::string summary;
  std::vector<Option> options;
  ExitStatus (*run)(const Arguments&, Console&);
};

Command init_command();
Command run_command();
Command check_command();
Command validate_command();
Command surface_command();
Command render_command();
Command bench_command();
Command info_command();

// What several commands share.

struct Fault {
  ExitStatus status;
  std::string message;
};

Fault fault_of(const std::exception& error);

Option threads_option();
Option quiet_option();
int thread_count(const Arguments& arguments);

/// A command's own options, and after them those that choose a back end.
std::vector<Option> with_backend_options(std::vector<Option> options);
SimulationOptions simulation_options(const Arguments& arguments, Console& console);

Option set_option();
/// The scene that the operand names, with `--set` and `--frames` applied.
Scene load_scene(const Arguments& arguments);

}  // namespace pliant::cli
