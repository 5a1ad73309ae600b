#include <fmt/format.h>
#include <malloc.h>

#include <csignal>
#include <new>

#include "cli/commands.hpp"
#include "pliant/error.hpp"
#include "run/run.hpp"

namespace pliant::cli {
namespace {

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "Pliant simulates things that bend, flow and break.\n\nUsage: pliant COMMAND [OPTION...]\n\n";
  for (const Command& command : commands)
    text += fmt::format("  {:<16}{}\n", command.name + " " + command.operand, command.summary);
  return text + "\n`pliant COMMAND --help` lists a command's options.\n";
}

ExitStatus dispatch(const std::vector<std::string>& words, Console& console) {
  const std::vector<Command> commands{init_command(),     run_command(),     check_command(),
                                      validate_command(), surface_command(), render_command(),
                                      bench_command(),    info_command()};
  if (words.empty()) throw InputError("a command is missing\n\n" + overview(commands));
  const std::string& name = words.front();
  if (name == "--help" || name == "-h" || name == "help" || name == "--version") {
    fmt::print("{}", name == "--version" ? fmt::format("pliant {}\n", version) : overview(commands));
    return success;
  }
  for (const Command& command : commands) {
    if (command.name != name) continue;
    const Arguments arguments(name, command.summary, command.operand, command.options,
                              {words.begin() + 1, words.end()});
    if (arguments.has("help")) {
      fmt::print("{}", arguments.help());
      return success;
    }
    if (arguments.has("quiet")) console.be_quiet();
    return command.run(arguments, console);
  }
  throw InputError(fmt::format("there is no command '{}'\n\n{}", name, overview(commands)));
}

}  // namespace

Fault fault_of(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) return {run_failed, "out of memory"};
  return {dynamic_cast<const InputError*>(&error) != nullptr ? bad_input : run_failed, error.what()};
}

}  // namespace pliant::cli

int main(int argc, char** argv) {
  using namespace pliant::cli;
  // A file-size limit then fails the write, which is reported, and does not kill the program.
  std::signal(SIGXFSZ, SIG_IGN);
#ifdef M_MMAP_THRESHOLD
  // Left to itself, glibc keeps the memory of a frame that has been written, on top of what stepping needs.
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
  Console console;
  try {
    return dispatch({argv + 1, argv + argc}, console);
  } catch (const std::exception& error) {
    const Fault fault = fault_of(error);
    console.error(fault.message);
    return fault.status;
  }
}
