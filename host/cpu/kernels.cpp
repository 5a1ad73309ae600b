#include "cpu/kernels.hpp"

#include <array>
#include <string>

#include "pliant/error.hpp"

namespace pliant::cpu {

#define PLIANT_DECLARE_KERNELS(set)                                                                      \
  namespace set {                                                                                        \
  MpmKernel transfer_bins, update_blocks, sample_bins, spread_bins, collect_blocks;                      \
  NeighborKernel search_points;                                                                          \
  SvdKernel batched_svd;                                                                                 \
  PolarKernel batched_polar;                                                                             \
  constexpr Kernels kernels{#set,        InstructionSet::set, transfer_bins, update_blocks, sample_bins, \
                            spread_bins, collect_blocks,      batched_svd,   batched_polar};             \
  }

PLIANT_DECLARE_KERNELS(sse2)
PLIANT_DECLARE_KERNELS(avx2)
PLIANT_DECLARE_KERNELS(avx512)

std::vector<Kernels> available_kernels() {
  // The compiler's test also asks whether the operating system saves the wide registers.
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool has_avx512 = has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl");
  std::vector<Kernels> kernels;
  if (has_avx512) kernels.push_back(avx512::kernels);
  if (has_avx2) kernels.push_back(avx2::kernels);
  kernels.push_back(sse2::kernels);
  return kernels;
}

Kernels choose_kernels(std::string_view instruction_set) {
  std::string names;
  for (const Kernels& kernels : available_kernels()) {
    if (instruction_set.empty() || kernels.instruction_set == instruction_set) return kernels;
    names += (names.empty() ? "" : ", ") + std::string(kernels.instruction_set);
  }
  throw InputError("this processor has no instruction set '" + std::string(instruction_set) + "'; it has " +
                   names);
}

void find_nearest(Executor& executor, const neighbors::Query<Executor>& query) {
  constexpr std::array by_set{sse2::search_points, avx2::search_points, avx512::search_points};
  NeighborKernel* search = by_set.at(std::size_t(executor.instruction_set()));
  for_ranges(query.order.size(), 128, [&](std::size_t begin, std::size_t end) { search(query, begin, end); });
}

}  // namespace pliant::cpu
