#include "cpu/mpm_contact.hpp"

#include "solvers/mpm/particle_contact.hpp"

namespace pliant::cpu {
namespace {

template <bool Thin, class Work>
void for_lanes(const ContactBin& bin, const ContactLanes& lanes, const Work& work) {
  const MpmView& view = bin.view;
  const mpm::Bin& own = view.grid.bins[bin.index];
  const mpm::BinContact<Thin, Executor> contact(view, view.control.clock[0], bin.index, own,
                                                view.control.groups[own.group], bin.near);
  for (int i = 0; i < lanes.count; ++i) {
    if (lanes.mass[i] == 0) continue;
    Vec3f value{lanes.vector[0][i], lanes.vector[1][i], lanes.vector[2][i]};
    work(contact, i, Vec3i{lanes.position[0][i], lanes.position[1][i], lanes.position[2][i]}, value);
    for (int axis = 0; axis < 3; ++axis) lanes.vector[axis][i] = value[axis];
  }
}

template <class Work>
void for_lanes(const ContactBin& bin, const ContactLanes& lanes, const Work& work) {
  if (bin.view.grid.layers() > 1) return for_lanes<true>(bin, lanes, work);
  for_lanes<false>(bin, lanes, work);
}

}  // namespace

void guard_moves(const ContactBin& bin, const ContactLanes& lanes) {
  for_lanes(bin, lanes, [](const auto& contact, int, const Vec3i& position, Vec3f& move) {
    move = contact.guard(position, move);
  });
}

void touch_colliders(const ContactBin& bin, const ContactLanes& lanes, std::uint32_t* sides) {
  for_lanes(bin, lanes, [&](const auto& contact, int i, const Vec3i& position, Vec3f& velocity) {
    sides[i] = contact.touch(position, lanes.mass[i], velocity);
  });
}

}  // namespace pliant::cpu
