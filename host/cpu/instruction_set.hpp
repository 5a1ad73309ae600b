#pragma once

#include <cstddef>

namespace pliant::cpu {

enum class InstructionSet { sse2, avx2, avx512 };

// Each runs a kernel of solvers/lanes.hpp on a range of rows. They are defined by cpu/wide_lanes.hpp.
#define PLIANT_DECLARE_LANES(set)                                           \
  namespace set {                                                           \
  template <class Kernel>                                                   \
  void run_lanes(const Kernel& kernel, std::size_t begin, std::size_t end); \
  }

PLIANT_DECLARE_LANES(sse2)
PLIANT_DECLARE_LANES(avx2)
PLIANT_DECLARE_LANES(avx512)

#undef PLIANT_DECLARE_LANES

}  // namespace pliant::cpu
