// The kernels of deformation embedding and of conjugate gradients, in SIMD registers.

#include "cpu/wide_lanes.hpp"
#include "solvers/embedding/elasticity.hpp"
#include "solvers/embedding/global_embedding.hpp"
#include "solvers/embedding/link_weights.hpp"
#include "solvers/embedding/viscosity.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

PLIANT_LANES_KERNEL(cg::OfferGuess<Executor>);
PLIANT_LANES_KERNEL(cg::TakeGuess<Executor>);
PLIANT_LANES_KERNEL(cg::Turn<Executor>);
PLIANT_LANES_KERNEL(cg::Descend<Executor>);
PLIANT_LANES_KERNEL(cg::Multiply<Executor, embedding::EmbeddingProduct<Executor>>);
PLIANT_LANES_KERNEL(cg::Multiply<Executor, embedding::ViscousProduct<Executor>>);

PLIANT_LANES_KERNEL(embedding::Kick<Executor>);
PLIANT_LANES_KERNEL(embedding::PoseViscosity<Executor>);
PLIANT_LANES_KERNEL(embedding::ApplyViscosity<Executor>);
PLIANT_LANES_KERNEL(embedding::Deform<Executor>);
PLIANT_LANES_KERNEL(embedding::SumForces<Executor>);
PLIANT_LANES_KERNEL(embedding::PoseEmbedding<Executor>);
PLIANT_LANES_KERNEL(embedding::AimLinks<Executor>);
PLIANT_LANES_KERNEL(embedding::Refit<Executor>);

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
