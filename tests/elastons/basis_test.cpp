#include "elastons/basis.hpp"

#include <random>

#include "elastons/clusters.hpp"
#include "elastons/helpers.hpp"
#include "elastons/transfer.hpp"
#include "solvers/elastons/tables.hpp"

namespace pliant::test {
namespace {

using namespace elastons;

/// u(x) = constant + slope x + (x · bend₀ x, x · bend₁ x, x · bend₂ x) / 2.
struct Quadratic {
  explicit Quadratic(int order) {
    std::mt19937 random(5);
    std::normal_distribution<double> normal;
    const auto vector = [&] { return Vec3d{normal(random), normal(random), normal(random)}; };
    constant = vector();
    slope = {vector(), vector(), vector()};
    for (Mat3d& bend : bends)
      bend = (order == 2 ? 20.0 : 0.0) * symmetric_part(Mat3d{vector(), vector(), vector()});
  }

  Mat3d change(const Vec3d& way) const {
    return transpose(Mat3d{bends[0] * way, bends[1] * way, bends[2] * way});
  }
  Mat3d gradient(const Vec3d& x) const { return slope + change(x); }
  Vec3d value(const Vec3d& x) const { return constant + (slope + 0.5 * change(x)) * x; }

  /// Each sample is given the value and the derivatives at its centre.
  std::vector<Vec3d> sampled(const State& state, const Topology& topology) const {
    std::vector<Vec3d> coefficients;
    for (const Node& node : topology.nodes) {
      const Vec3d& center = state.centers[node.sample];
      const double radius = state.radii[node.sample];
      std::vector<Vec3d> taylor{value(center)};
      for (int axis = 0; axis < 3; ++axis) taylor.push_back(radius * gradient(center).column(axis));
      for (const auto& [i, j] : {std::pair(0, 0), {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}})
        taylor.push_back(square(radius) / (i == j ? 2 : 1) *
                         Vec3d{bends[0](i, j), bends[1](i, j), bends[2](i, j)});
      for (int term = topology.terms - 1; term >= 0; --term) {
        for (int later = term + 1; later < topology.terms; ++later)
          taylor[term] = taylor[term] - basis_of(node)(later, term) * taylor[later];
        taylor[term] = (1 / basis_of(node)(term, term)) * taylor[term];
      }
      coefficients.insert(coefficients.end(), taylor.begin(), taylor.begin() + topology.terms);
    }
    return coefficients;
  }

  Vec3d constant;
  Mat3d slope;
  std::array<Mat3d, 3> bends;
};

struct Spread {
  const char* name;
  Vec3d size;
};

class Gmls : public ::testing::TestWithParam<std::tuple<Spread, int>> {};

TEST_P(Gmls, ReproducesPolynomialsOfItsOrder) {
  const auto& [spread, order] = GetParam();
  const Model party = party_of(elaston_scene(
      spread.size,
      {"bodies.0.rotate=[20,35,50]", order == 1 ? "bodies.0.order=linear" : "bodies.0.order=quadratic"}));
  State state;
  Topology topology;
  start_body(party, state, topology);
  ASSERT_GE(state.centers.size(), 5);
  ASSERT_GE(topology.elastons.size(), 2 * state.centers.size());
  const Quadratic exact(order);
  const std::vector<Vec3d> coefficients = exact.sampled(state, topology);

  const std::vector<FieldValue> found = evaluate(state, topology, coefficients);
  double error = 0;
  for (std::size_t p = 0; p < found.size(); ++p) {
    error = std::max({error, length(found[p].value - exact.value(state.rest[p])),
                      std::sqrt(squared_norm(found[p].gradient - exact.gradient(state.rest[p])))});
  }
  EXPECT_LT(measured("at_points", error), 1e-10);

  // What the kernels read: each elaston's mean gradient and its changes, in single precision.
  const Tables tables(party.bodies[0], state, topology);
  const Stencils& stencils = tables.elastons;
  error = 0;
  for (std::size_t e = 0; e < topology.elastons.size(); ++e) {
    const std::size_t slice = tables.row_of_elaston[e] / slice_rows,
                      lane = tables.row_of_elaston[e] % slice_rows;
    for (int m = 0; m < elaston_measures; ++m) {
      const Elaston& elaston = topology.elastons[e];
      Vec3d left = (m < 3 ? exact.gradient(elaston.center) : exact.change(elaston.axes.column(m / 3 - 1)))
                       .column(m % 3);
      for (std::size_t k = stencils.starts[slice] * topology.terms;
           k < stencils.starts[slice + 1] * topology.terms; ++k) {
        left = left -
               double(stencils.weights[(k * elaston_measures + m) * slice_rows + lane]) *
                   coefficients[stencils.firsts[k / topology.terms * slice_rows + lane] + k % topology.terms];
      }
      error = std::max(error, length(left));
    }
  }
  EXPECT_LT(measured("in_elastons", error), 1e-4);
}

INSTANTIATE_TEST_SUITE_P(Samples, Gmls,
                         ::testing::Combine(::testing::Values(Spread{"spatial", {0.09, 0.08, 0.07}},
                                                              Spread{"coplanar", {0.15, 0.001, 0.12}},
                                                              Spread{"collinear", {0.3, 0.001, 0.001}}),
                                            ::testing::Values(1, 2)),
                         [](const auto& each) {
                           return fmt::format("{}_{}", std::get<0>(each.param).name, std::get<1>(each.param));
                         });

TEST(Clusters, DoNotLeapAGap) {
  // A hairpin, whose two arms are far nearer to each other than a cluster is wide.
  constexpr std::uint32_t arm = 40;
  std::vector<Vec3d> places;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> links;
  for (std::uint32_t p = 0; p < 2 * arm; ++p) {
    places.push_back({double(p < arm ? p : 2 * arm - 1 - p), p < arm ? 0 : 0.5, 0});
    if (p > 0) links.insert(links.end(), {{p, p - 1}, {p - 1, p}});
  }
  const Clusters clusters =
      cluster_points(places, std::vector<double>(2 * arm, 1), std::vector<double>(2 * arm, 4),
                     Lists<std::uint32_t>(2 * arm, links));
  const Lists<std::uint32_t> members = members_of(clusters.labels);
  for (std::size_t c = 0; c < clusters.seeds.size(); ++c) {
    EXPECT_EQ(members[c].back() - members[c].front() + 1, members[c].size());
    EXPECT_LE(members[c].size(), 12);
  }
}

}  // namespace
}  // namespace pliant::test
