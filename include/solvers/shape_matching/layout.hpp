#pragma once

// How particles and their groups lie in device memory.
//
// A particle and its group are a row. Rows are in order of colour, and each colour fills whole slices; the
// spare rows are lone particles that are not present, like removed ones. Within a group, lengths are in the
// body's typical size and masses in its typical mass.

#include "physics/quaternion.hpp"
#include "solvers/fixed_point.hpp"
#include "solvers/shape_matching/rules.hpp"

namespace pliant::shape_matching {

/// What groups read of a member: four Vec4, which fill one cache line.
namespace part {
enum : int {
  place,        ///< in fixed point; and the mass
  velocity,     ///< m/s; and 1, or 0 while a grip holds it
  spin,         ///< rad/s; and the ellipsoid's moment
  orientation,  ///< from rest
  count
};
}  // namespace part

/// What pairs read of a particle besides: another four Vec4, at the same index. Masses are over the heaviest
/// typical one.
namespace shell {
enum : int {
  along,     ///< the diagonal of the ellipsoid's form; and its longest radius, or zero if it is not present
  across,    ///< the rest of the form; and the friction, negated if the particle is jagged
  velocity,  ///< under the impulses so far; and the inverse of the mass that each of its pairs has
  spin,      ///< likewise
};
}  // namespace shell

template <class T>
PLIANT_INLINE Mat3<T> form_of(const Vec4<T>& along, const Vec4<T>& across) {
  return full(Sym3<T>{along.xyz.x, along.xyz.y, along.xyz.z, across.xyz.x, across.xyz.y, across.xyz.z});
}

/// What only a row itself reads.
namespace column {
enum : int {
  // As in GroupMaterial.
  stiffness,
  poisson_share,
  strain_gain,
  yield_strain,
  tensile_strain,
  hardening,
  fracture_strain,
  flow_rate,

  sizes_per_metre,
  friction,
  present,
  jagged,                   ///< 1 once it has lost a link
  outer,                    ///< as in Ellipsoid
  rest_radius,              ///< its longest
  rest_form,                ///< of the ellipsoid, m²
  plastic = rest_form + 6,  ///< F_P
  plastic_strain = plastic + 9,
  wear,
  overstrain,  ///< the strain over that at which the group cracks
  crack_normal,
  count = crack_normal + 3
};
}  // namespace column

/// What a group keeps for each member, as in Snapshot.
namespace member_column {
enum : int { rest = 0, link = 3, turn, count = turn + 4 };
}  // namespace member_column

/// The values of `member_column::link`. Particles begin to collide in the step after their link is cut.
inline constexpr float linked = 1, unlinked = 0, just_cut = -1, padding = -2;

/// Entry k of a row is at (starts[slice] + k) × slice_rows + its place in the slice. A row's last entry is
/// its own particle. It is padded before that with copies, so that the last write is the true one.
template <class Executor>
struct MemberView {
  SpanOf<Executor, std::uint32_t> starts;
  SpanOf<Executor, std::uint32_t> parts;  ///< where the member's parts begin
  Columns<SpanOf<Executor, float>, member_column::count> columns;

  PLIANT_INLINE std::size_t first(std::size_t row) const {
    return std::size_t(starts[row / slice_rows]) * slice_rows + row % slice_rows;
  }
  PLIANT_INLINE std::size_t own(std::size_t row) const { return first(row + slice_rows) - slice_rows; }

  PLIANT_INLINE std::uint32_t row_at(std::size_t at) const { return parts[at] / part::count; }
  PLIANT_INLINE float link_at(std::size_t at) const {
    return columns.number(OneLane{at}, member_column::link);
  }
  PLIANT_INLINE void set_link(std::size_t at, float link) const {
    columns.put(OneLane{at}, member_column::link, link);
  }

  /// Calls visit(entry) for all but the row's own.
  template <class Visit>
  PLIANT_INLINE void for_each_other(std::size_t row, const Visit& visit) const {
    for (std::size_t at = first(row), end = own(row); at < end; at += slice_rows) visit(at);
  }
};

struct Traits {
  float inverse_mass, inverse_inertia;
  std::int32_t grip;  ///< the obstacle that holds it, or -1
  std::uint32_t body;
};

/// What kernels tell the host after each step: maxima as `peak_bits`, counts, and then three impulses in
/// fixed point for each obstacle.
namespace report {
enum : int { highest_velocity = 0, lowest_velocity = 3, top_speed = 6, removed, cracked, impulses };
}  // namespace report

template <class Executor>
struct View {
  SpanOf<Executor, Traits> traits;
  SpanOf<Executor, Vec3d> position;
  SpanOf<Executor, Vec4f> parts;
  Columns<SpanOf<Executor, float>, column::count> columns;
  MemberView<Executor> members;
  SpanOf<Executor, Vec4f> shells;
  /// The change of velocity that a grip has withheld in this pass, at the index of the first part.
  SpanOf<Executor, Vec4f> restraint;
  SpanOf<Executor, std::uint64_t> report;
  Vec3d origin;  ///< of fixed point
  float metres_per_fixed;

  PLIANT_INLINE std::size_t rows() const { return position.size(); }

  PLIANT_INLINE Vec4f part_of(std::size_t row, int which) const { return parts[part::count * row + which]; }
  PLIANT_INLINE void set_part(std::size_t row, int which, const Vec3f& value) const {
    parts.store(part::count * row + which, {value, part_of(row, which).w});
  }

  /// Of the members at an entry.
  template <class Lanes>
  PLIANT_INLINE Vec4<RealOf<Lanes>> gather(const Lanes& lanes, std::size_t at, int which) const {
    return lanes.gather(parts.subspan(which, parts.size() - which), members.parts, at);
  }

  template <class Lanes>
  PLIANT_INLINE void scatter(const Lanes& lanes, std::size_t at, int which,
                             const Vec4<RealOf<Lanes>>& value) const {
    lanes.scatter(parts.subspan(which, parts.size() - which), members.parts, at, value);
  }

  PLIANT_INLINE Vec4f shell_of(std::size_t row, int which) const { return shells[part::count * row + which]; }
  PLIANT_INLINE float reach(std::size_t row) const { return shell_of(row, shell::along).w; }

  PLIANT_INLINE Vec3f place_of(const Vec3d& point) const {
    return to_fixed((1 / (double(metres_per_fixed) * fixed_per_size)) * (point - origin));
  }
};

}  // namespace pliant::shape_matching
