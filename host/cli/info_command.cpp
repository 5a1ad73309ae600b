#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/mpi_job.hpp"
#include "cpu/kernels.hpp"
#include "run/memory_budget.hpp"
#include "run/run.hpp"
#include "run/threads.hpp"

namespace pliant::cli {
namespace {

ExitStatus info(const Arguments& /*arguments*/, Console& /*console*/) {
  const DeviceList gpus = list_gpus();
  std::vector<std::string_view> sets;
  for (const cpu::Kernels& kernels : cpu::available_kernels()) sets.push_back(kernels.instruction_set);

  fmt::print("pliant {}\n", version);
  fmt::print("back ends: {}cpu, reference, cuda-emulated\n", gpus.devices.empty() ? "" : "cuda, ");
  if (gpus.devices.empty()) fmt::print("cuda: unavailable, as {}\n", gpus.reason);
  for (std::size_t i = 0; i < gpus.devices.size(); ++i) {
    const DeviceInfo gpu = list_gpus(int(i)).devices.at(i);
    fmt::print("device {}: {}, sm_{}{}, {}\n", i, gpu.name, gpu.compute_major, gpu.compute_minor,
               gpu.trouble.empty() ? format_bytes(double(gpu.free_memory)) + " free of " +
                                         format_bytes(double(gpu.total_memory))
                                   : "unavailable, as " + gpu.trouble);
  }
  fmt::print("cpu: {} threads, {} of memory available\n", Threads(0).count(),
             format_bytes(available_host_memory()));
  fmt::print("instruction set: {} (available: {})\n", sets.front(), fmt::join(sets, ", "));
  fmt::print("MPI: {}\n", has_mpi() ? "available" : "unavailable, as this build was made without it");
  return success;
}

}  // namespace

Command info_command() {
  return {"info", "", "Print the version, back ends, devices and instruction set", {}, info};
}

}  // namespace pliant::cli
