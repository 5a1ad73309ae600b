// The return maps in SIMD registers. This file is compiled once per instruction set.

#include "cpu/wide_lanes.hpp"
#include "return_points.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

PLIANT_LANES_KERNEL(bench::ReturnPoints);

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
