#pragma once

// Brings statistics and per-point arrays to the host.

#include <stdexcept>

#include "solvers/embedding/storage.hpp"
#include "solvers/totals.hpp"

namespace pliant::embedding {

/// In the order of `state_arrays`, and then the elastic energy over the volume of a typical particle.
enum class Reading {
  velocity_gradient,
  displacement_gradient,
  embedded_position,
  plastic_strain,
  plastic_volume,
  damage,
  energy
};

template <class Executor>
PLIANT_INLINE float energy_of(const View<Executor>& view, std::size_t row) {
  const OneLane lane{row};
  const Material& m = view.body(row).material;
  const PlasticState<float> state = view.plastic_state(lane);
  const Mat3f fit = view.fit.load(lane).matrix;
  float missed = 0;
  view.links.for_each(row, [&](std::size_t at) {
    const std::uint32_t other = view.links.other[at];
    const Vec3f r = fixed_offset(lane, view.place[row], view.place[other]) -
                    fit * fixed_offset(lane, view.rest[row], view.rest[other]);
    missed += view.links.weight[at] * dot(r, r) / squared_fixed_per_size;
  });
  const Vec3f strain =
      elastic_part(m, fit * view.columns.matrix(lane, column::offset) - identity<float>()).strain;
  return view.rest[row].w * stiffening(m, state) * Elasticities::energy(m, strain) +
         hourglass_modulus(view, lane, m, state) * missed / 2;
}

template <class Executor>
PLIANT_INLINE Mat3f velocity_gradient_of(const View<Executor>& view, std::size_t row) {
  const OneLane lane{row};
  Mat3f moment{};
  view.links.for_each(row, [&](std::size_t at) {
    const std::uint32_t other = view.links.other[at];
    moment = moment + outer(view.links.weight[at] * (view.velocity[other].xyz - view.velocity[row].xyz),
                            fixed_offset(lane, view.rest[row], view.rest[other]));
  });
  return float(view.body(row).sizes_per_metre / fixed_per_size) *
         (moment * view.columns.symmetric(lane, column::inverse_moment) *
          damped_inverse(view.fit.load(lane).matrix, least_determinant));
}

/// For the rows from `first` on, as many as `out` has room for.
template <class Executor>
void read_rows(Executor& executor, const View<Executor>& view, Reading reading, std::size_t first,
               int components, SpanOf<Executor, float> out) {
  executor.for_each(out.size() / components, [=] PLIANT_LAMBDA(std::size_t i) {
    const OneLane lane{first + i};
    if (components == 1) {
      const int index = column::plastic_strain + int(reading) - int(Reading::plastic_strain);
      return out.store(
          i, reading == Reading::energy ? energy_of(view, lane.row) : view.columns.number(lane, index));
    }
    const Mat3f matrix =
        reading == Reading::velocity_gradient
            ? velocity_gradient_of(view, lane.row)
            : view.fit.load(lane).matrix * view.columns.matrix(lane, column::offset) - identity<float>();
    PLIANT_UNROLL
    for (int k = 0; k < 9; ++k) out.store(9 * i + k, matrix(k / 3, k % 3));
  });
}

/// Reads one body.
template <class Executor>
class Readout {
 public:
  Readout(Executor& executor, const Storage<Executor>& storage, const Model& model, std::size_t body)
      : executor_(executor),
        view_(storage.view()),
        body_(model.bodies[body]),
        first_(storage.numbering.first_rows[body]),
        count_(storage.numbering.first_rows[body + 1] - first_),
        rest_(download<Vec4f>(view_.rest)) {
    const std::vector<std::uint32_t> rows = storage.numbering.rows_within(body);
    for (std::size_t id = 0; id < rows.size(); ++id) {
      if (rest_[rows[id]].w > 0) present_.emplace_back(std::int32_t(id), rows[id]);
    }
  }

  BodyFrame points() {
    const std::vector<Vec3d> positions = download<Vec3d>(view_.position);
    const std::vector<Vec4f> velocities = download<Vec4f>(view_.velocity);
    BodyFrame frame;
    for (const auto& [id, row] : present_) {
      const Vec3f& v = velocities[row].xyz;
      frame.positions.push_back({positions[row].x, positions[row].y, positions[row].z});
      frame.velocities.push_back({v.x, v.y, v.z});
      frame.ids.push_back(id);
    }
    return frame;
  }

  std::vector<float> array(std::string_view name) {
    const auto found = std::ranges::find(state_arrays, name, &StateArray::name);
    if (found == state_arrays.end())
      throw std::invalid_argument("deformation embedding keeps no array named " + std::string(name));
    const auto reading = Reading(found - state_arrays.begin());
    return reading == Reading::embedded_position ? embedded_displacements()
                                                 : read(reading, found->components);
  }

  BodyStatistics statistics() {
    const BodyFrame frame = points();
    const std::vector<float> energies = read(Reading::energy, 1);
    Totals totals;
    for (std::size_t k = 0; k < present_.size(); ++k) {
      const double mass = body_.material.density * body_.volume_of(frame.ids[k]);
      const Vec3d x{frame.positions[k][0], frame.positions[k][1], frame.positions[k][2]};
      const Vec3d v{frame.velocities[k][0], frame.velocities[k][1], frame.velocities[k][2]};
      totals.add(mass, x, v, body_.point_volume * energies[k]);
    }
    return totals.statistics();
  }

 private:
  template <class T>
  std::vector<T> download(const SpanOf<Executor, T>& span) {
    return download_all<Executor, T>(executor_, span.subspan(first_, count_));
  }

  std::vector<float> read(Reading reading, int components) {
    BufferOf<Executor, float> staging;
    staging.reset(components * count_);
    read_rows(executor_, view_, reading, first_, components, staging.span());
    const std::vector<float> by_row = download_all<Executor, float>(executor_, staging.span());
    std::vector<float> values;
    values.reserve(components * present_.size());
    for (const auto& [id, row] : present_)
      std::copy_n(&by_row[std::size_t(row) * components], components, std::back_inserter(values));
    return values;
  }

  std::vector<float> embedded_displacements() {
    const std::vector<Vec3d> embedded = download<Vec3d>(view_.embedded);
    const double size = typical_size(body_);
    std::vector<float> values;
    for (const auto& [id, row] : present_) {
      const Vec3f way = cast<float>(size * embedded[row] - (body_.positions[id] - body_.center));
      values.insert(values.end(), {way.x, way.y, way.z});
    }
    return values;
  }

  Executor& executor_;
  View<Executor> view_;
  const Body& body_;
  std::size_t first_, count_;
  std::vector<Vec4f> rest_;
  std::vector<std::pair<std::int32_t, std::uint32_t>> present_;  ///< ids and their rows
};

}  // namespace pliant::embedding
