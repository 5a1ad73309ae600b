#pragma once

// Cutting links (Choi 2014, section 3.5).

#include "solvers/shape_matching/layout.hpp"

namespace pliant::shape_matching {

/// Of groups that hold each other's particles, only the most strained cracks in a pass, which relieves the
/// others. So no two touch the same link.
template <class Executor>
PLIANT_INLINE bool cracks_now(const View<Executor>& view, std::size_t row) {
  const float own = view.columns.number(OneLane{row}, column::overstrain);
  if (!(own > 1)) return false;
  bool most = true;
  view.members.for_each_other(row, [&](std::size_t at) {
    const std::size_t other = view.members.row_at(at);
    const float theirs = view.columns.number(OneLane{other}, column::overstrain);
    most = most && (theirs < own || (theirs == own && other >= row));
  });
  return most;
}

/// Cuts the particle's links that cross the plane through its group's centre of mass.
template <class Executor>
PLIANT_INLINE void crack(const View<Executor>& view, std::size_t row) {
  const OneLane lane{row};
  const MemberView<Executor>& members = view.members;
  const Vec3f normal = view.columns.vector(lane, column::crack_normal);
  const auto height = [&](std::size_t at) {
    return dot(normal, members.columns.vector(OneLane{at}, member_column::rest));
  };
  const float own = height(members.own(row));
  float mass = view.part_of(row, part::place).w, plane = mass * own;
  members.for_each_other(row, [&](std::size_t at) {
    const float weight = members.link_at(at) == linked ? view.part_of(members.row_at(at), part::place).w : 0;
    mass += weight;
    plane += weight * height(at);
  });
  plane /= mass;

  members.for_each_other(row, [&](std::size_t at) {
    if (members.link_at(at) != linked || (height(at) > plane) == (own > plane)) return;
    members.set_link(at, just_cut);
    members.for_each_other(members.row_at(at), [&](std::size_t back) {
      if (members.row_at(back) == row) members.set_link(back, just_cut);
    });
  });
  view.columns.put(lane, column::wear, kept_wear * view.columns.number(lane, column::wear));
  view.report.atomic_add(report::cracked, 1);
}

template <class Executor>
void crack_groups(Executor& executor, const View<Executor>& view) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    if (cracks_now(view, row)) crack(view, row);
  });
}

template <class Executor>
void cut_removed_loose(Executor& executor, const View<Executor>& view) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const auto is_gone = [&](std::size_t other) {
      return view.columns.number(OneLane{other}, column::present) == 0;
    };
    const bool gone = is_gone(row);
    view.members.for_each_other(row, [&](std::size_t at) {
      if (view.members.link_at(at) == linked && (gone || is_gone(view.members.row_at(at))))
        view.members.set_link(at, unlinked);
    });
  });
}

}  // namespace pliant::shape_matching
