#pragma once

#include <memory>
#include <string>
#include <vector>

#include "device_options.hpp"
#include "pliant/simulation.hpp"
#include "solvers/model.hpp"

namespace pliant {

enum class Backend { cuda, cpu, reference, cuda_emulated };

const std::string& backend_name(Backend backend);

/// The GPUs that the cuda back end can use, or why there are none.
DeviceList list_gpus(int opened = -1);

/// Resolves "auto", which warns if it has to do without a GPU that the build supports. Throws InputError if
/// the options cannot be honoured: nothing falls back silently.
Backend choose_backend(const SimulationOptions& options);

std::unique_ptr<Solver> make_solver(Backend backend, Model model, const SimulationOptions& options);

}  // namespace pliant
