#pragma once

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "cpu/kernels.hpp"

namespace pliant::bench {

using KernelBenchmark = std::function<void(benchmark::State&, const cpu::Kernels&)>;

/// Registers NAME/SET for each instruction set that the processor has. The caller chooses the clock.
inline std::vector<benchmark::internal::Benchmark*> add_for_each_set(const std::string& name,
                                                                     const KernelBenchmark& run) {
  std::vector<benchmark::internal::Benchmark*> added;
  for (const cpu::Kernels& kernels : cpu::available_kernels()) {
    const std::string full_name = fmt::format("{}/{}", name, kernels.instruction_set);
    added.push_back(
        benchmark::RegisterBenchmark(full_name.c_str(), run, kernels)->Unit(benchmark::kMillisecond));
  }
  return added;
}

/// The same, timed by the wall clock: the work is shared among threads.
inline void add_kernel(const std::string& name, const KernelBenchmark& run) {
  for (auto* added : add_for_each_set(name, run)) added->UseRealTime();
}

/// Throws unless `agrees`.
inline void require_agreement(bool agrees, const char* what) {
  if (!agrees) throw std::runtime_error(fmt::format("{} is wrong, so its time would mean nothing", what));
}

}  // namespace pliant::bench
