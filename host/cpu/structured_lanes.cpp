// The elements of fem, hair and cloth, in SIMD registers.

#include "cpu/wide_lanes.hpp"
#include "solvers/structured/tangent_kernels.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

PLIANT_LANES_KERNEL(structured::LoadTets<Executor>);
PLIANT_LANES_KERNEL(structured::LinearizeTets<Executor>);
PLIANT_LANES_KERNEL(structured::StrainTets<Executor>);
PLIANT_LANES_KERNEL(structured::TurnFrames<Executor>);
PLIANT_LANES_KERNEL(structured::LoadRods<Executor>);
PLIANT_LANES_KERNEL(structured::LoadShells<Executor, Membrane, 3>);
PLIANT_LANES_KERNEL(structured::LoadShells<Executor, Crease, 4>);

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
