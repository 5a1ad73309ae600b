// Elastons, their ties and their points, in SIMD registers.

#include "cpu/wide_lanes.hpp"
#include "solvers/elastons/kernels.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

PLIANT_LANES_KERNEL(elastons::Strain<Executor>);
PLIANT_LANES_KERNEL(elastons::Yield<Executor>);
PLIANT_LANES_KERNEL(elastons::Stress<Executor>);
PLIANT_LANES_KERNEL(elastons::Stiffen<Executor>);
PLIANT_LANES_KERNEL(elastons::PullTies<Executor>);
PLIANT_LANES_KERNEL(elastons::Interpolate<Executor>);

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
