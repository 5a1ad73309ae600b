// The formulas that the kernels use, in double precision. The reference finds the forces of rods and sheets
// by differences, so the tests of agreement repeat this for the float kernels.

#include <random>

#include "coupled/helpers.hpp"
#include "geometry/random.hpp"
#include "physics/layered_contact.hpp"
#include "run/model.hpp"
#include "solvers/structured/mesh.hpp"

namespace pliant::test {
namespace {

using structured::Reading;
using structured::State;

struct Shaken {
  Shaken(const std::string& solver, double distance, const Overrides& overrides)
      : party(build_model(scene_of(soft + "simulation = { cell_size = 0.02 }\nbodies = [" +
                                       facing_body(solver, 0, "name = 'b'") + "]",
                                   overrides)
                              .description())
                  .coupling->parties.front()
                  .model),
        mesh(party),
        state(structured::first_state(party, mesh)) {
    for (std::size_t v = 0; v < mesh.vertex_count(); ++v)
      state = moved(v, distance * (random_in_unit_cube(random) - splat(0.5)));
  }

  /// Frames go along with their segments.
  State moved(std::size_t vertex, const Vec3d& way) const {
    State result = state;
    result.positions[vertex] = result.positions[vertex] + way;
    for (std::size_t s = 0; s < mesh.segments.size(); ++s) {
      const auto tangent = [&](const State& of) {
        return normalized(of.positions[mesh.segments[s].corners[1]] -
                          of.positions[mesh.segments[s].corners[0]]);
      };
      double* d = &result.history[structured::segment_history * s];
      const Vec3d turned = turned_director({d[0], d[1], d[2]}, tangent(state), tangent(result), 0.0);
      std::ranges::copy(std::array{turned.x, turned.y, turned.z}, d);
    }
    return result;
  }

  /// The largest, over the largest force.
  double force_error() {
    constexpr double tiny = 1e-7;
    const Reading reading(mesh, state);
    double error = 0, size = 0;
    for (std::size_t v = 0; v < mesh.vertex_count(); v += 3) {
      const Vec3d way = normalized(random_in_unit_cube(random) - splat(0.5));
      const double slope = (Reading(mesh, moved(v, tiny * way)).energies[0] -
                            Reading(mesh, moved(v, -tiny * way)).energies[0]) /
                           (2 * tiny);
      error = std::max(error, std::abs(slope + dot(reading.forces[v], way)));
      size = std::max(size, length(reading.forces[v]));
    }
    return error / size;
  }

  Model party;
  structured::Mesh mesh;
  State state;
  std::mt19937_64 random{7};
};

TEST(Forces, OfTetrahedraAreTheEnergysSlopeEvenInsideOut) {
  for (const std::string elasticity : {"hencky", "corotated", "neo_hookean"}) {
    for (const double distance : {0.002, 0.05})
      EXPECT_LT(measured(elasticity,
                         Shaken("fem", distance, {"materials.m.elasticity=" + elasticity}).force_error()),
                1e-5)
          << distance;
  }
}

TEST(Forces, OfRodsAreTheEnergysSlope) {
  // With next to no stretching, which would hide the rest.
  const Overrides curled{"bodies.b.grow.count=2", "bodies.b.grow.curl_radius=0.005", "bodies.b.twist=200",
                         "bodies.b.stretch_modulus=1e3"};
  EXPECT_LT(measured("rods", Shaken("hair", 0.002, curled).force_error()), 1e-5);
}

TEST(Forces, OfSheetsAreTheEnergysSlope) {
  EXPECT_LT(measured("stretching", Shaken("cloth", 0.006, {}).force_error()), 1e-5);
  EXPECT_LT(measured("bending", Shaken("cloth", 0.006, {"bodies.b.thickness=0.2"}).force_error()), 1e-5);
}

TEST(Forces, ARodsTorqueIsTheEnergysSlopeInItsSpin) {
  const RodRest<double> rest{1, 3, 2, 1.5, {0.2, -0.1, 0.3, 0.4}, std::cos(0.4), std::sin(0.4), 1};
  const RodFrame<double> own{{1, 0, 0}, {0, 1, 0}, 1.1}, next{{0.8, 0.6, 0}, {-0.36, 0.48, 0.8}, 0.9};
  const auto spun = [](RodFrame<double> frame, double angle) {
    frame.director =
        std::cos(angle) * frame.director + std::sin(angle) * cross(frame.tangent, frame.director);
    return frame;
  };
  const auto energy = [&](double a, double b) {
    return rod_response(rest, spun(own, a), spun(next, b)).energy;
  };
  EXPECT_NEAR(rod_response(rest, own, next).own_spin, (energy(-1e-6, 0) - energy(1e-6, 0)) / 2e-6, 1e-8);
  EXPECT_NEAR(rod_response(rest, own, next).next_spin, (energy(0, -1e-6) - energy(0, 1e-6)) / 2e-6, 1e-8);
}

TEST(Forces, LayersWorkAgainstTheirEnergyAndSlideOnCoulombsCone) {
  const Vec3d normal{0, 0.6, 0.8};
  const Mat3d motion = 1e-7 * Mat3d{{0.3, -1, 2}, {0.5, -2, 0.1}, {1, 0.7, -1}};
  const auto energy = [](const Layers<double>& l) {
    return 4.0 / 3 * std::pow(l.squeeze, 3) + dot(l.shear, l.shear);
  };
  Layers<double> layers{{0.01, 0.008, -0.006}, 0.3};
  const double before = energy(layers);
  const Mat3d stress = update_layers(8.0, 1.0, normal, motion, layers);
  EXPECT_NEAR(trace(stress * motion) / (energy(layers) - before), 1, 1e-5);

  const Vec3d traction = update_layers(8.0, 0.05, normal, motion, layers) * normal;
  EXPECT_NEAR(length(cross(traction, normal)) / -dot(traction, normal), 0.05, 1e-9);
  EXPECT_EQ(squared_norm(update_layers(8.0, 1.0, normal, identity<double>(), layers)), 0);
}

}  // namespace
}  // namespace pliant::test
