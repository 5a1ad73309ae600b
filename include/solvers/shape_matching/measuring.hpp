#pragma once

// What frames and statistics show of the groups.

#include "solvers/neighbors/query.hpp"
#include "solvers/shape_matching/group.hpp"
#include "solvers/shape_matching/reading.hpp"

namespace pliant::shape_matching {

/// The elastic deformation F_E, and the energy as in ParticleReading.
namespace reading {
enum : int { elastic = 0, energy = 9, count };
}  // namespace reading

template <class Executor>
struct TakeReadings {
  View<Executor> view;
  Columns<SpanOf<Executor, float>, reading::count> readings;

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    using T = RealOf<Lanes>;
    Members<Executor, Lanes> members(view, lanes, 0);
    const Fit<T> fit = fit_group(members);
    const Mat3<T>& rotation = fit.polar.rotation;
    const T stiffer = fit.swelling_stiffness(view.columns.number(lanes, column::poisson_share));
    T misfit = (stiffer - T(1)) * square(fit.swelling) * fit.total_spread();
    members.for_each([&](const Member<T>& m, const Lanes&) {
      const Vec3<T> way = m.end - fit.center - rotation * (m.rest - fit.rest_center), twist = fit.twist(m);
      misfit += m.mass * dot(way, way) + m.inertia * dot(twist, twist);
    });
    readings.put(
        lanes, reading::elastic,
        rotation + view.columns.number(lanes, column::strain_gain) * (rotation * full(fit.strain())));
    readings.put(lanes, reading::energy,
                 T(0.5) * view.columns.number(lanes, column::stiffness) * misfit /
                     square(view.columns.number(lanes, column::sizes_per_metre)));
  }
};

/// Puts it all in the order of Groups. `numbers` is by row.
template <class Executor>
void collect_readings(Executor& executor, const View<Executor>& view,
                      Columns<SpanOf<Executor, float>, reading::count> readings,
                      SpanOf<Executor, std::uint32_t> numbers, SpanOf<Executor, ParticleReading> collected) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    if (numbers[row] == neighbors::none) return;
    const OneLane lane{row};
    std::uint64_t cut = 0, bit = 1;
    if (view.columns.number(lane, column::jagged) > 0) {
      view.members.for_each_other(row, [&](std::size_t at) {
        const float link = view.members.link_at(at);
        cut |= bit * std::uint64_t(link == unlinked);
        bit <<= int(link != padding);
      });
    }
    const Vec4f turn = view.part_of(row, part::orientation);
    collected.store(numbers[row], {view.position[row],
                                   cut,
                                   view.part_of(row, part::velocity).xyz,
                                   view.part_of(row, part::spin).xyz,
                                   {turn.xyz, turn.w},
                                   readings.matrix(lane, reading::elastic),
                                   view.columns.matrix(lane, column::plastic),
                                   view.columns.number(lane, column::plastic_strain),
                                   readings.number(lane, reading::energy),
                                   std::uint32_t(view.columns.number(lane, column::present))});
  });
}

}  // namespace pliant::shape_matching
