#include "surface/cracks/spins.hpp"

#include <oneapi/tbb/parallel_for.h>

#include "geometry/inverse.hpp"

namespace pliant::surface {

void estimate_spins(const std::vector<int>& cores, const Bonds& bonds, const std::vector<Tether>& tethers,
                    int frame, std::vector<Pose>& poses) {
  std::vector<char> is_tethered(poses.size());
  for (const Tether& tether : tethers) is_tethered[tether.core] = char(tether.from <= frame);
  tbb::parallel_for(std::size_t{0}, cores.size(), [&](std::size_t index) {
    const int core = cores[index];
    const MovingPoint& own = poses[core].point;
    Vec3d momentum{};
    Mat3d moment{};
    for (const Bonds::Bond& bond : bonds.of(core)) {
      if (bonds.parts_at(core, bond) <= frame || is_tethered[bond.other] != 0) continue;
      const MovingPoint& other = poses[bond.other].point;
      const Vec3d arm = other.position - own.position;
      momentum = momentum + cross(arm, other.velocity - own.velocity);
      moment = moment + outer(arm, arm);
    }
    const double size = trace(moment);
    // Particles in a row have no inertia about it.
    constexpr double slack = 1e-6;
    poses[core].spin =
        size > 0 ? inverted((1 + slack) * identity<double>() - (1 / size) * moment) * ((1 / size) * momentum)
                 : Vec3d{};
  });
}

}  // namespace pliant::surface
