#pragma once

// How particles and their links lie in device memory.
//
// A particle is a row. Each body's rows are in Morton order and fill whole slices; the spare rows have no
// volume, like removed particles. Links never join two bodies, so each body measures in its own typical size,
// and no number depends on the scale of the scene.

#include "physics/material.hpp"
#include "solvers/embedding/rules.hpp"
#include "solvers/fixed_point.hpp"

namespace pliant::embedding {

struct BodyConstants {
  Material material;
  Vec3d center;
  double size;  ///< the typical one, m
  double sizes_per_metre;
  float relative_mass;  ///< of a typical particle
  float diffusion;      ///< viscosity / (density × size²), 1/s
  float friction;
};

/// What only a particle itself reads. With w a link's weight and e its vector in embedded space, A = Σ w e
/// eᵀ, and Λ tops A up in thin directions.
namespace column {
enum : int {
  offset = 0,  ///< as in Snapshot
  plastic_strain = offset + 9,
  plastic_volume,
  damage,
  friction_credit,
  squared_radius,
  inverse_moment,                 ///< (A + Λ)⁻¹
  thinness = inverse_moment + 6,  ///< Λ (A + Λ)⁻¹
  moment_share = thinness + 6,    ///< volume / tr (A + Λ)
  link_weight,                    ///< Σ w
  flow_share,                     ///< as in Snapshot: Ward's γ, over several steps
  count
};
}  // namespace column

/// Entry k of a row is at (starts[slice] + k) × slice_rows + its place in the slice. Rows are padded to their
/// slice's longest with links of no weight to themselves.
template <class Executor>
struct LinkView {
  SpanOf<Executor, std::uint32_t> starts, other;
  SpanOf<Executor, float> weight, target;

  PLIANT_INLINE std::size_t first(std::size_t row) const {
    return starts[row / slice_rows] * slice_rows + row % slice_rows;
  }

  template <class Visit>
  PLIANT_INLINE void for_each(std::size_t row, const Visit& visit) const {
    const std::size_t end = starts[row / slice_rows + 1] * slice_rows;
    for (std::size_t at = first(row); at < end; at += slice_rows) visit(at);
  }
};

/// A matrix as its columns, with three numbers to spare.
template <class Executor>
struct MatrixSpans {
  SpanOf<Executor, Vec4f> x, y, z;

  template <class T>
  struct Value {
    Mat3<T> matrix;
    Vec3<T> spare;
  };

  template <class T>
  static PLIANT_INLINE Value<T> join(const Vec4<T>& a, const Vec4<T>& b, const Vec4<T>& c) {
    return {{a.xyz, b.xyz, c.xyz}, {a.w, b.w, c.w}};
  }

  template <class Lanes>
  PLIANT_INLINE auto load(const Lanes& lanes) const {
    return join(lanes.load(x, lanes.row), lanes.load(y, lanes.row), lanes.load(z, lanes.row));
  }

  template <class Lanes>
  PLIANT_INLINE auto gather(const Lanes& lanes, const SpanOf<Executor, std::uint32_t>& rows,
                            std::size_t at) const {
    return join(lanes.gather(x, rows, at), lanes.gather(y, rows, at), lanes.gather(z, rows, at));
  }

  template <class Lanes, class T>
  PLIANT_INLINE void store(const Lanes& lanes, const Mat3<T>& matrix, const Vec3<T>& spare) const {
    lanes.store(x, lanes.row, Vec4<T>{matrix.x, spare.x});
    lanes.store(y, lanes.row, Vec4<T>{matrix.y, spare.y});
    lanes.store(z, lanes.row, Vec4<T>{matrix.z, spare.z});
  }
};

/// What kernels tell the host after each step: maxima as `peak_bits` and how many particles were removed,
/// then for each body its signal speed, then three impulses in fixed point for each obstacle.
namespace report {
enum : int { highest_velocity = 0, lowest_velocity = 3, removed = 6, flow, flow_share, bodies };

PLIANT_INLINE std::size_t signal(std::size_t body) { return bodies + body; }
PLIANT_INLINE std::size_t impulse(std::size_t body_count, std::size_t obstacle) {
  return signal(body_count) + 3 * obstacle;
}
}  // namespace report

template <class Executor>
struct View {
  SpanOf<Executor, BodyConstants> bodies;
  SpanOf<Executor, std::uint32_t> slice_bodies;
  SpanOf<Executor, std::int32_t> grips;  ///< per row, the obstacle that holds it or -1

  SpanOf<Executor, Vec3d> position, embedded;
  SpanOf<Executor, Vec4f> place;  ///< the position in fixed point; and the moment share, from the kick on
  SpanOf<Executor, Vec4f> rest;   ///< the embedded position in fixed point; and the volume
  SpanOf<Executor, Vec4f> velocity, acceleration;
  /// Between kicks, the acceleration that contacts, colliders and grips last gave. Within one, the velocity
  /// that viscosity is to see, and then the velocity before them.
  SpanOf<Executor, Vec4f> reaction;
  Columns<SpanOf<Executor, float>, column::count> columns;
  LinkView<Executor> links;

  /// The affine map from embedded space to the world. Beside it and in `misfit_across`, the strain from
  /// embedded space to rest space.
  MatrixSpans<Executor> fit;
  SpanOf<Executor, Vec4f> misfit_across;
  /// Takes a link's embedded vector e to a force, to which the hourglass stiffness adds its share of x - e.
  /// Beside it, that stiffness and the whole stiffness.
  MatrixSpans<Executor> pull;

  SpanOf<Executor, std::uint64_t> report;

  PLIANT_INLINE std::size_t rows() const { return position.size(); }
  PLIANT_INLINE std::uint32_t body_index(std::size_t row) const { return slice_bodies[row / slice_rows]; }
  PLIANT_INLINE const BodyConstants& body(std::size_t row) const { return bodies[body_index(row)]; }

  /// In metres.
  PLIANT_INLINE float size_of(std::size_t row) const {
    return float(body(row).size / support_radius) *
           sqrt(columns.number(OneLane{row}, column::squared_radius));
  }

  PLIANT_INLINE float relative_mass(std::size_t row) const { return body(row).relative_mass * rest[row].w; }

  template <class Lanes>
  PLIANT_INLINE PlasticState<RealOf<Lanes>> plastic_state(const Lanes& lanes) const {
    const auto all = columns.vector(lanes, column::plastic_strain);
    return {all.x, all.y, all.z};
  }
};

}  // namespace pliant::embedding
