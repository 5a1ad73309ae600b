// The kernels of shape matching, in SIMD registers.

#include "cpu/wide_lanes.hpp"
#include "solvers/shape_matching/matching.hpp"
#include "solvers/shape_matching/measuring.hpp"
#include "solvers/shape_matching/pair_contact.hpp"
#include "solvers/shape_matching/prediction.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

PLIANT_LANES_KERNEL(shape_matching::Predict<Executor>);
PLIANT_LANES_KERNEL(shape_matching::Match<Executor>);
PLIANT_LANES_KERNEL(shape_matching::OpenTouches<Executor>);
PLIANT_LANES_KERNEL(shape_matching::ImproveImpulses<Executor>);
PLIANT_LANES_KERNEL(shape_matching::SettleLinks<Executor>);
PLIANT_LANES_KERNEL(shape_matching::ReportSpeeds<Executor>);
PLIANT_LANES_KERNEL(shape_matching::TakeReadings<Executor>);

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
