#include "run/backend.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "backends.hpp"
#include "cpu/kernels.hpp"
#include "cpu/solvers.hpp"
#include "pliant/error.hpp"
#include "reference/solvers.hpp"
#include "run/threads.hpp"

namespace pliant {
namespace {

const std::array<std::string, 4> backend_names{"cuda", "cpu", "reference", "cuda-emulated"};

Backend automatic_backend(const SimulationOptions& options) {
  const bool may_use_gpu = options.instruction_set.empty();
  // A GPU that the user has picked by its number is never passed over.
  const DeviceList gpus = list_gpus(may_use_gpu && options.device == 0 ? 0 : -1);
  const std::string& trouble = gpus.devices.empty() ? gpus.reason : gpus.devices.front().trouble;
  if (trouble.empty() && may_use_gpu) return Backend::cuda;
#ifdef PLIANT_HAS_CUDA
  if (!trouble.empty() && options.warn) options.warn("running on the CPU: " + trouble);
#endif
  return Backend::cpu;
}

Backend named_backend(const std::string& name) {
  const auto* found = std::ranges::find(backend_names, name);
  if (found == backend_names.end()) {
    throw InputError(
        fmt::format("there is no back end '{}'; choose from auto, {}", name, fmt::join(backend_names, ", ")));
  }
  return Backend(found - backend_names.begin());
}

}  // namespace

const std::string& backend_name(Backend backend) { return backend_names.at(std::size_t(backend)); }

DeviceList list_gpus([[maybe_unused]] int opened) {
#ifdef PLIANT_HAS_CUDA
  return cuda::list_devices(opened);
#else
  return {{}, "this build was made without the CUDA toolkit"};
#endif
}

Backend choose_backend(const SimulationOptions& options) {
  const Backend backend =
      options.backend == "auto" ? automatic_backend(options) : named_backend(options.backend);
  const auto refuse = [backend](const char* option, const char* owner) {
    return InputError(fmt::format("{} is for the {} back end, and this run is on {}", option, owner,
                                  backend_name(backend)));
  };
  if (options.threads < 0 || options.threads > most_threads)
    throw InputError(
        fmt::format("the number of threads must be from 0 to {}, not {}", most_threads, options.threads));
  if (backend != Backend::cpu && !options.instruction_set.empty()) throw refuse("--instruction-set", "cpu");
  if (backend != Backend::cuda_emulated && options.schedule != 0) throw refuse("--schedule", "cuda-emulated");
  if (backend != Backend::cuda && options.device != 0) throw refuse("--device", "cuda");
  if (backend == Backend::cpu) cpu::choose_kernels(options.instruction_set);
  if (backend == Backend::cuda) {
    const DeviceList gpus = list_gpus(options.device);
    if (gpus.devices.empty())
      throw InputError("the cuda back end cannot run: " + gpus.reason + "; try --backend cpu");
    if (options.device < 0 || std::size_t(options.device) >= gpus.devices.size()) {
      throw InputError(fmt::format("there is no GPU {}; `pliant info` lists the {} here", options.device,
                                   gpus.devices.size()));
    }
    if (const std::string& trouble = gpus.devices[options.device].trouble; !trouble.empty())
      throw InputError(fmt::format("the cuda back end cannot run on GPU {}: {}", options.device, trouble));
  }
  return backend;
}

// In the order of SolverKind, as far as solvers run alone.
#define PLIANT_SOLVERS_OF(backend)                                                                 \
  std::array {                                                                                     \
    backend::make_mpm_solver, backend::make_embedding_solver, backend::make_shape_matching_solver, \
        backend::make_coupled_solver                                                               \
  }

std::unique_ptr<Solver> make_solver(Backend backend, Model model, const SimulationOptions& options) {
  const DeviceOptions device{options.device, options.schedule};
  const auto kind = model.solver == SolverKind::coupled ? 3 : std::size_t(model.solver);
  switch (backend) {
    case Backend::cpu:
      return PLIANT_SOLVERS_OF(cpu).at(kind)(std::move(model), options.instruction_set);
    case Backend::reference:
      return PLIANT_SOLVERS_OF(reference).at(kind)(std::move(model));
    case Backend::cuda_emulated:
      return PLIANT_SOLVERS_OF(emulated).at(kind)(std::move(model), device);
    case Backend::cuda:
      break;
  }
#ifdef PLIANT_HAS_CUDA
  return PLIANT_SOLVERS_OF(cuda).at(kind)(std::move(model), device);
#else
  throw InputError(list_gpus().reason);
#endif
}

}  // namespace pliant
