#pragma once

// Brings statistics to the host.

#include "physics/material_point.hpp"
#include "solvers/mpm/clock.hpp"
#include "solvers/mpm/storage.hpp"

namespace pliant::mpm {

/// Sums over the particles of one bin, per unit of particle mass (the energy, of particle volume).
struct BinTotals {
  std::int32_t body;
  std::uint32_t points;
  Vec3d position, velocity, angular_momentum;
  double weight, speed_squared, elastic_energy;
  Vec3d min, max;
};

template <class Executor>
PLIANT_INLINE BinTotals total_bin(const StepView<Executor>& view, const Bin& bin) {
  const Group group = view.control.groups[bin.group];
  const double dx = view.control.constants.policy.cell_size;
  BinTotals totals{group.body, bin.end - bin.begin, {}, {}, {}, 0, 0, 0, splat(unlimited), splat(-unlimited)};
  for (std::uint32_t i = bin.begin; i < bin.end; ++i) {
    const Vec3d x = dx * world_cells(bin.block, view.particles.position_of(i));
    const Vec3d v = cast<double>(view.particles.vector(column::velocity, i));
    const Mat3d c = cast<double>(view.particles.matrix(column::velocity_gradient, i));
    // The affine field carries the curl times the stencil's second moment, Δx²/4 (Jiang et al. 2015).
    const Vec3d curl{c(2, 1) - c(1, 2), c(0, 2) - c(2, 0), c(1, 0) - c(0, 1)};
    const double w = group.role == Role::particle ? 1 : view.particles.weight[i];
    totals.weight += w;
    totals.position = totals.position + w * x;
    totals.velocity = totals.velocity + w * v;
    totals.angular_momentum = totals.angular_momentum + w * cross(x, v) + (w * dx * dx / 4) * curl;
    totals.speed_squared += w * dot(v, v);
    if (group.role != Role::vertex) {
      totals.elastic_energy +=
          w * elastic_energy(group.material, view.particles.matrix(column::displacement_gradient, i),
                             view.particles.plastic_state(i));
    }
    totals.min = min(totals.min, x);
    totals.max = max(totals.max, x);
  }
  return totals;
}

/// Each bin is summed on the device, in a fixed order.
template <class Executor>
std::vector<BinTotals> total_bins(Executor& executor, const StepView<Executor>& view,
                                  BufferOf<Executor, BinTotals>& buffer) {
  buffer.reset(view.grid.bins.size());
  const auto out = buffer.span();
  executor.for_each(out.size(),
                    [=] PLIANT_LAMBDA(std::size_t i) { out.store(i, total_bin(view, view.grid.bins[i])); });
  return download_all<Executor, BinTotals>(executor, out);
}

inline std::vector<BodyStatistics> measure_bodies(const std::vector<BinTotals>& bins,
                                                  const std::vector<Body>& bodies) {
  std::vector<BodyStatistics> result(bodies.size());
  std::vector<double> weights(bodies.size());
  for (const BinTotals& bin : bins) {
    BodyStatistics& body = result[bin.body];
    const double volume = bodies[bin.body].point_volume;
    const double mass = volume * bodies[bin.body].material.density;
    for (int axis = 0; axis < 3; ++axis) {
      body.center_of_mass[axis] += bin.position[axis];
      body.momentum[axis] += mass * bin.velocity[axis];
      body.angular_momentum[axis] += mass * bin.angular_momentum[axis];
      body.min[axis] = body.points == 0 ? bin.min[axis] : min(body.min[axis], bin.min[axis]);
      body.max[axis] = body.points == 0 ? bin.max[axis] : max(body.max[axis], bin.max[axis]);
    }
    body.points += bin.points;
    weights[bin.body] += bin.weight;
    body.mass = mass * weights[bin.body];
    body.kinetic_energy += mass * bin.speed_squared / 2;
    body.elastic_energy += volume * bin.elastic_energy;
  }
  for (std::size_t b = 0; b < result.size(); ++b) {
    for (double& coordinate : result[b].center_of_mass) coordinate /= max(weights[b], 1e-300);
  }
  return result;
}

}  // namespace pliant::mpm
