// The skinning of a visual mesh, in SIMD registers.

#include "cpu/wide_lanes.hpp"
#include "solvers/shape_matching/skinning.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

PLIANT_INLINE Floats load_bytes(const WideLanes& /*lanes*/, const std::uint8_t* bytes) {
  return widen_bytes(bytes);
}

PLIANT_LANES_KERNEL(shape_matching::BlendMaps<Executor>);

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
