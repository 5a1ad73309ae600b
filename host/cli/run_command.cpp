#include <fmt/format.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

#include "cli/commands.hpp"
#include "cli/mpi_job.hpp"
#include "pliant/error.hpp"
#include "run/backend.hpp"
#include "run/run.hpp"
#include "scene/description.hpp"

namespace pliant::cli {
namespace {

// A signal handler can reach nothing but a global.
volatile std::sig_atomic_t stop_requested = 0;
std::atomic<std::chrono::steady_clock::time_point> first_signal_at[2];

/// The first SIGINT or SIGTERM asks the run to stop; a second of its kind ends the program at once. One that
/// follows within half a second does not count, as `timeout` signals both the program and its group.
void note_stop_signal(int number) {
  stop_requested = 1;
  const auto now = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point first{};
  if (first_signal_at[number == SIGINT ? 0 : 1].compare_exchange_strong(first, now)) return;
  if (now - first < std::chrono::milliseconds(500)) return;
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = note_stop_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

/// Unless told otherwise, the ranks on a machine divide its cores and take its GPUs in turn.
SimulationOptions options_of_rank(const Arguments& arguments, Console& console, const Job* job) {
  SimulationOptions options = simulation_options(arguments, console);
  if (job == nullptr) return options;
  if (!job->leads()) options.warn = {};
  if (options.threads == 0) options.threads = job->cores();
  const bool may_use_gpu =
      options.backend == "cuda" || (options.backend == "auto" && options.instruction_set.empty());
  if (may_use_gpu && !arguments.has("device"))
    options.device = int(job->local_rank() % std::max<std::size_t>(list_gpus().devices.size(), 1));
  return options;
}

ExitStatus run_as(const Job* job, const Arguments& arguments, Console& console) {
  const std::string folder = arguments.text("output").value_or("");
  if (folder.empty()) throw InputError("say where the results go, with -o FOLDER");
  if (arguments.has("resume") && arguments.has("overwrite"))
    throw InputError("--resume goes on with the results and --overwrite replaces them; give only one");
  RunOptions run_options{
      .folder = folder, .overwrite = arguments.has("overwrite"), .resume = arguments.has("resume")};
  if (const auto minutes = arguments.number("checkpoint-minutes")) {
    if (!(*minutes > 0)) throw InputError("--checkpoint-minutes must be greater than 0");
    run_options.checkpoint_seconds = 60 * *minutes;
  }
  run_options.note = [&console](const std::string& message) { console.note(message); };
  const SimulationOptions options = options_of_rank(arguments, console, job);
  const Scene scene = load_scene(arguments);
  const int frames = scene.description().simulation.frames;

  catch_stop_signals();
  const Team alone;
  const Team& team = job != nullptr ? *job : alone;
  if (!team.leads()) {
    help_to_run(scene, options, team);
    return success;
  }
  const auto keep_going = [&](const RunProgress& at) {
    console.progress(at.fraction, fmt::format("frame {}/{}", at.frame + 1, frames), double(at.particle_steps),
                     "particle-steps");
    return stop_requested == 0;
  };
  const RunRecord record = run_scene(scene, options, run_options, keep_going, team);
  if (record.status == "interrupted") {
    console.warn(fmt::format("interrupted; frames 0 to {} are in {}, and --resume goes on from here",
                             record.frames, folder));
    return interrupted;
  }
  console.note(fmt::format(
      "Wrote frames 0 to {} to {}: {} steps on {}{} in {}, {} particle-steps/s", record.frames, folder,
      record.steps, record.backend, team.size() > 1 ? fmt::format(" with {} ranks", team.size()) : "",
      format_duration(record.simulate_seconds),
      format_count(record.steps > 0 ? double(record.particle_steps) / record.simulate_seconds : 0)));
  return success;
}

ExitStatus run(const Arguments& arguments, Console& console) {
  const std::unique_ptr<Job> job = join_job();
  if (!job) return run_as(nullptr, arguments, console);
  try {
    const ExitStatus status = run_as(job.get(), arguments, console);
    job->leave();
    return status;
  } catch (const std::exception& error) {
    const Fault fault = fault_of(error);
    // Bad input is mostly bad on every rank, and then the leader ends the job with one message for all.
    if (!job->leads() && fault.status == bad_input) std::this_thread::sleep_for(std::chrono::seconds(3));
    console.error(job->leads() ? fault.message : fmt::format("on rank {}: {}", job->rank(), fault.message));
    job->abort(fault.status);
    return fault.status;
  }
}

}  // namespace

Command run_command() {
  return {
      "run", "SCENE", "Simulate a scene into an output folder",
      with_backend_options(
          {quiet_option(),
           {"Output", "o,output", "FOLDER", "Where the results go (required)"},
           {"Output", "overwrite", "", "Replace an earlier run; only Pliant's own files are removed"},
           {"Output", "resume", "", "Go on from the last checkpoint, or start if the folder has no results"},
           {"Output", "checkpoint-minutes", "M", "Time between checkpoints (default: 5)"},
           {"Scene", "frames", "N", "Simulate this many frames, whatever the scene says"},
           set_option()}),
      run};
}

}  // namespace pliant::cli
