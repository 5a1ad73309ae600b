#include "geometry/lattice.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <cmath>

#include "geometry/random.hpp"
#include "geometry/tet_budget.hpp"

namespace pliant {
namespace {

constexpr int tets_per_cube = 12;
constexpr double lattice_jitter = 0.11;  // cells along each axis; an eighth could flatten a tetrahedron

/// A vertex, in half cells from the lattice's corner.
using Site = std::array<int, 3>;

/// Cube (i, j, k) has the three octahedra that join its centre to the centres of the next cubes.
class LatticeCubes {
 public:
  LatticeCubes(const std::function<Coverage(const Bounds&)>& coverage, const Bounds& box, double cell)
      : coverage_(coverage), origin_(box.min - splat(1.37 * cell)), cell_(cell) {
    const Vec3d across = (1 / cell) * (box.max - origin_) + splat(2.0);
    check_tet_count(largest(across), cell);
    collect({}, cast<int>(across), false);
  }

  Vec3d position(const Site& site) const {
    return origin_ + 0.5 * cell_ * cast<double>(Vec3i{site[0], site[1], site[2]});
  }

  std::vector<Vec3i> cubes;

 private:
  void collect(const Vec3i& low, const Vec3i& high, bool is_inside) {
    if (!is_inside) {
      const Bounds reach{origin_ + cell_ * cast<double>(low),
                         origin_ + cell_ * (cast<double>(high) + splat(0.5))};
      const Coverage coverage = coverage_(widened(reach, lattice_jitter * cell_));
      if (coverage == Coverage::outside) return;
      is_inside = coverage == Coverage::inside;
    }
    const int axis = longest_axis({cast<double>(low), cast<double>(high)});
    if (high[axis] - low[axis] == 1) {
      cubes.push_back(low);
      if (cubes.size() % 4096 == 0) check_tet_count(tets_per_cube * static_cast<double>(cubes.size()), cell_);
      return;
    }
    Vec3i lower_end = high, upper_start = low;
    lower_end[axis] = upper_start[axis] = (low[axis] + high[axis]) / 2;
    collect(low, lower_end, is_inside);
    collect(upper_start, high, is_inside);
  }

  const std::function<Coverage(const Bounds&)>& coverage_;
  Vec3d origin_;
  double cell_;
};

/// The two centres, then the corners of the square between them in order.
std::array<Site, 6> octahedron(const Vec3i& cube, int axis) {
  std::array<Site, 6> sites{};
  sites.fill({2 * cube.x + 1, 2 * cube.y + 1, 2 * cube.z + 1});
  sites[1][axis] += 2;
  for (int k = 0; k < 4; ++k) {
    sites[2 + k][axis] += 1;
    sites[2 + k][(axis + 1) % 3] += k == 1 || k == 2 ? 1 : -1;
    sites[2 + k][(axis + 2) % 3] += k >= 2 ? 1 : -1;
  }
  return sites;
}

}  // namespace

TetMesh cover_with_lattice(const std::function<Coverage(const Bounds&)>& coverage, const Bounds& box,
                           double cell) {
  const LatticeCubes lattice(coverage, box, cell);
  std::vector<Site> sites;
  sites.reserve(18 * lattice.cubes.size());
  for (const Vec3i& cube : lattice.cubes) {
    const auto first = std::ssize(sites);
    for (int axis = 0; axis < 3; ++axis) {
      for (const Site& site : octahedron(cube, axis)) {
        if (std::find(sites.begin() + first, sites.end(), site) == sites.end()) sites.push_back(site);
      }
    }
  }
  tbb::parallel_sort(sites);
  sites.erase(std::unique(sites.begin(), sites.end()), sites.end());

  TetMesh mesh;
  mesh.vertices.reserve(sites.size());
  std::mt19937_64 engine;
  for (const Site& site : sites) {
    const Vec3d jitter = 2 * lattice_jitter * cell * (random_in_unit_cube(engine) - splat(0.5));
    mesh.vertices.push_back(lattice.position(site) + jitter);
  }
  mesh.tets.resize(tets_per_cube * lattice.cubes.size());
  tbb::parallel_for(std::size_t{0}, 3 * lattice.cubes.size(), [&](std::size_t index) {
    std::array<int, 6> at{};
    std::ranges::transform(octahedron(lattice.cubes[index / 3], int(index % 3)), at.begin(),
                           [&](const Site& site) {
                             return static_cast<int>(std::ranges::lower_bound(sites, site) - sites.begin());
                           });
    for (int k = 0; k < 4; ++k) mesh.tets[4 * index + k] = {at[0], at[1], at[2 + k], at[2 + (k + 1) % 4]};
  });
  return mesh;
}

}  // namespace pliant
