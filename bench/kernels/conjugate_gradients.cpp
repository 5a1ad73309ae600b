// Conjugate gradients with deformation embedding's product. An item is a row of three unknowns through one
// iteration.

#include <random>

#include "benchmarks.hpp"
#include "kernels/registry.hpp"
#include "solvers/embedding/global_embedding.hpp"

namespace pliant::bench {
namespace {

/// A cube of rows that wraps around, each linked to the 26 about it with a weight of 1.
class LinkedLattice {
 public:
  static constexpr int side = 40, links = 26;
  static constexpr std::size_t rows = side * side * side;
  static_assert(rows % slice_rows == 0);

  explicit LinkedLattice(cpu::Executor& executor) {
    starts_.reset(rows / slice_rows + 1);
    others_.reset(links * rows);
    weights_.reset(links * rows);
    columns_.reset(embedding::column::count * rows);
    fill(executor, weights_.span(), 1.0f);
    fill(executor, columns_.span(), 0.0f);
    for (std::size_t slice = 0; slice <= rows / slice_rows; ++slice)
      starts_.span().store(slice, std::uint32_t(links * slice));
    const auto matrix = product();
    for (OneLane lane{0}; lane.row < rows; ++lane.row) {
      matrix.columns.put(lane, embedding::column::link_weight, float(links));
      for (int link = 0; link < links; ++link)
        others_.span().store(matrix.links.first(lane.row) + link * slice_rows, neighbor(lane.row, link));
    }
  }

  static std::uint32_t neighbor(std::size_t row, int link) {
    const int offset = link < links / 2 ? link : link + 1;  // the middle of the 27 is the row itself
    const auto along = [&](int stride, int place) {
      return (int(row) / stride + place % 3 + side - 1) % side * stride;
    };
    return along(1, offset) + along(side, offset / 3) + along(side * side, offset / 9);
  }

  embedding::EmbeddingProduct<cpu::Executor> product() const {
    return {{starts_.span(), others_.span(), weights_.span(), {}}, {columns_.span()}};
  }

 private:
  cpu::Buffer<std::uint32_t> starts_, others_;
  cpu::Buffer<float> weights_, columns_;
};

void time_conjugate_gradients(benchmark::State& state, const cpu::Kernels& kernels) {
  constexpr std::size_t rows = LinkedLattice::rows;
  cpu::Executor executor(kernels.set);
  const LinkedLattice lattice(executor);
  const auto product = lattice.product();
  const float own_weight = product.diagonal(OneLane{0});

  // The right side is made from a known solution, by a plain loop.
  std::mt19937 random(1);
  std::uniform_real_distribution<float> entry(-1, 1);
  std::vector<Vec3f> solution(rows), right_side(rows);
  for (Vec3f& unknown : solution) unknown = {entry(random), entry(random), entry(random)};
  for (std::size_t row = 0; row < rows; ++row) {
    right_side[row] = own_weight * solution[row];
    for (int link = 0; link < LinkedLattice::links; ++link)
      right_side[row] = right_side[row] - solution[LinkedLattice::neighbor(row, link)];
  }

  cg::Solver<cpu::Executor> solver(executor, rows, 1e-6);
  const cg::View<cpu::Executor> system = solver.view();
  const auto solve = [&] {
    executor.for_each(rows, [&](std::size_t row) { system.pose(OneLane{row}, right_side[row], own_weight); });
    return solver.solve(executor, product, cg::Start::from_zero);
  };
  bool agrees = solve();
  for (std::size_t row = 0; row < rows; ++row)
    agrees = agrees && length(system.result(OneLane{row}) - solution[row]) < 1e-3f;
  require_agreement(agrees, "the solution by conjugate gradients");

  while (state.KeepRunning()) solve();
  state.SetItemsProcessed(state.iterations() * solver.iterations() * std::int64_t(rows));
  state.counters["iterations_per_solve"] = solver.iterations();
}

}  // namespace

void add_conjugate_gradients() { add_kernel("conjugate_gradients", time_conjugate_gradients); }

}  // namespace pliant::bench
