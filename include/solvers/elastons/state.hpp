#pragma once

// All that changes in a body of elastons, on the host and in double precision.

#include "physics/elaston.hpp"
#include "solvers/elastons/rules.hpp"

namespace pliant::elastons {

inline constexpr std::uint32_t none = 0xffffffffU;

/// What has become of a point or a link. The values are stored in checkpoints.
namespace fate {
enum : char {
  gone,  ///< since before the body was last sampled
  whole,
  leaving,  ///< removed or cut, which is yet to take effect
  left      ///< since the body was last sampled
};
}  // namespace fate

inline bool counts(char what) { return what == fate::whole || what == fate::leaving; }

/// An elaston's past, as numbers: its four plastic strains as Sym3, and then its equivalent plastic strain in
/// all, and since the body was last sampled; and ln of the volume that errors had then added to it.
namespace past {
enum : int { plastic = 0, strain = 24, fresh_strain, swelling, size };
}  // namespace past

inline Moments<double> moments_at(const double* numbers) {
  Moments<double> all{};
  for (Mat3d& each : all.of) {
    each = full(Sym3<double>{numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5]});
    numbers += 6;
  }
  return all;
}

inline void put_moments(const Moments<double>& all, double* numbers) {
  for (const Mat3d& a : all.of)
    numbers = std::ranges::copy(std::array{a.x.x, a.y.y, a.z.z, a.y.x, a.z.x, a.z.y}, numbers).out;
}

struct State {
  SolverStatus status;
  std::vector<Vec3d> impulses;  ///< on the colliders and then the grips, as far as the member books them
  double flow_rate = 0;         ///< the highest in the last step, in 1/s

  // Per material point. The rest state is the shape in which the body was last sampled.
  std::vector<Vec3d> positions, rest;
  std::vector<Mat3d> spreads;           ///< in the rest state
  std::vector<Mat3d> turns;             ///< the rotation from time 0 to the rest state
  std::vector<char> points;             ///< their fates
  std::vector<std::int32_t> holders;    ///< the grip, or -1
  std::vector<std::uint32_t> elastons;  ///< the one that it belongs to, or `none`

  std::vector<char> links;  ///< their fates

  // Per GMLS sample.
  std::vector<Vec3d> centers;
  std::vector<double> radii;
  std::vector<std::uint32_t> seeds;  ///< a point near the centre

  /// For each node of the topology, a coefficient for each function of its basis.
  std::vector<Vec3d> displacements, velocities;
  std::vector<double> pasts;  ///< per elaston
  /// Each elaston's four elastic strains, as Sym3. They follow from the rest, and are not saved.
  std::vector<double> strains;
};

}  // namespace pliant::elastons
