#include "cpu/kernels.hpp"
#include "pliant/error.hpp"
#include "support/decomposition_checks.hpp"
#include "support/shared_parts.hpp"

namespace pliant::contract {
INSTANTIATE_TYPED_TEST_SUITE_P(cpu, ExecutorContract, ::pliant::cpu::Executor);
}  // namespace pliant::contract

namespace pliant::test {
namespace {

void check_every_instruction_set(const std::vector<Mat3f>& matrices) {
  for (const cpu::Kernels& kernels : cpu::available_kernels()) {
    SCOPED_TRACE(kernels.instruction_set);
    std::vector<Svd<float>> svds(matrices.size());
    kernels.svd(matrices.data(), svds.data(), matrices.size());
    expect_svds(matrices, svds);
    std::vector<Polar<float>> polars(matrices.size());
    kernels.polar(matrices.data(), polars.data(), matrices.size());
    expect_polars(matrices, polars);
  }
}

TEST(Decompositions, HoldOnAMillionSeededMatrices) {
  check_every_instruction_set(seeded_matrices(1'000'003));
}

TEST(Decompositions, HoldOnExactTurnsReflectionsAndDegenerateValues) {
  check_every_instruction_set(special_matrices());
}

TEST(NeighborSearch, EqualsBruteForceOnEveryInstructionSet) {
  for (const cpu::Kernels& kernels : cpu::available_kernels()) {
    SCOPED_TRACE(kernels.instruction_set);
    cpu::Executor executor(kernels.set);
    contract::check_neighbor_search(executor,
                                    kernels.set == cpu::available_kernels().front().set ? 4200 : 1100);
  }
}

TEST(ConjugateGradients, MatchADirectSolveOnEveryInstructionSet) {
  for (const cpu::Kernels& kernels : cpu::available_kernels()) {
    SCOPED_TRACE(kernels.instruction_set);
    cpu::Executor executor(kernels.set);
    contract::check_conjugate_gradients(executor);
  }
}

TEST(Sum, IsExactForWholeNumbers) {
  cpu::Executor executor;
  contract::check_sum(executor);
}

TEST(Kernels, AreChosenByNameOrRefused) {
  EXPECT_EQ(cpu::choose_kernels("sse2").instruction_set, "sse2");
  EXPECT_EQ(cpu::choose_kernels("").instruction_set, cpu::available_kernels().front().instruction_set);
  EXPECT_THROW(cpu::choose_kernels("neon"), InputError);
}

}  // namespace
}  // namespace pliant::test
