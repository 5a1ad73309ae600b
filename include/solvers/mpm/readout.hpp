#pragma once

// Brings statistics and per-point arrays to the host.

#include <algorithm>
#include <bit>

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

/// Each bin is summed on the device and the bins on the host, both in a fixed order.
template <class Executor>
std::vector<BodyStatistics> measure_bodies(Executor& executor, const StepView<Executor>& view,
                                           const std::vector<Body>& bodies,
                                           BufferOf<Executor, BinTotals>& buffer) {
  buffer.reset(view.grid.bins.size());
  const auto out = buffer.span();
  executor.for_each(out.size(),
                    [=] PLIANT_LAMBDA(std::size_t i) { out.store(i, total_bin(view, view.grid.bins[i])); });

  std::vector<BodyStatistics> result(bodies.size());
  std::vector<double> weights(bodies.size());
  for (const BinTotals& bin : download_all<Executor, BinTotals>(executor, out)) {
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

/// The particles by body and then by id. The result lives in the scratch space until the next binning.
template <class Executor>
SpanOf<Executor, std::uint32_t> order_by_id(Executor& executor, const StepView<Executor>& view,
                                            std::size_t body_count, int id_bits, SortSpans<Executor> pairs) {
  const auto keys = pairs.keys;
  const auto values = pairs.values;
  executor.for_each(keys.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const std::int32_t body = view.control.groups[view.grid.bins[view.particles.bin[i]].group].body;
    keys.store(i, std::uint64_t(body) << id_bits | std::uint64_t(view.particles.id[i]));
    values.store(i, std::uint32_t(i));
  });
  executor.sort_by_key(pairs, id_bits + int(std::bit_width(body_count)));
  return pairs.values;
}

/// Fills `out` with value(particle, component) for the given particles, a piece at a time, so that the device
/// needs no second copy of the state.
template <class Executor, class T, class Value>
void read_out(Executor& executor, SpanOf<Executor, std::uint32_t> order, int components,
              BufferOf<Executor, double>& staging, T* out, Value value) {
  constexpr std::size_t piece = 1 << 16;
  for (std::size_t done = 0; done < order.size(); done += piece) {
    const std::size_t count = std::min(piece, order.size() - done);
    staging.reset(count * components);
    const auto to = staging.span().template as<T>().subspan(0, count * components);
    executor.for_each(count, [=] PLIANT_LAMBDA(std::size_t i) {
      for (int k = 0; k < components; ++k) to.store(i * components + k, value(order[done + i], k));
    });
    executor.download(out + done * components, to);
  }
}

template <class Executor>
struct ReadPosition {
  SpanOf<Executor, Bin> bins;
  ParticleView<Executor> particles;
  double cell_size;

  PLIANT_INLINE double operator()(std::size_t i, int axis) const {
    const Vec3d cells = world_cells(bins[particles.bin[i]].block, particles.position_of(i));
    return cell_size * cells[axis];
  }
};

template <class Executor>
struct ReadColumns {
  ParticleView<Executor> particles;
  int first;

  PLIANT_INLINE float operator()(std::size_t i, int k) const { return particles.real[first + k][i]; }
};

template <class Executor>
struct ReadId {
  SpanOf<Executor, std::int32_t> id;

  PLIANT_INLINE std::int32_t operator()(std::size_t i, int /*component*/) const { return id[i]; }
};

}  // namespace pliant::mpm
