#include "geometry/mesh_solid.hpp"

#include <algorithm>
#include <utility>

#include "geometry/shells.hpp"
#include "geometry/volume_estimate.hpp"
#include "geometry/weld.hpp"

namespace pliant {
namespace {

struct Measures {
  double area = 0;
  double signed_volume = 0;    ///< of the cones from the centre of the area to each triangle
  double unsigned_volume = 0;  ///< the same with every cone counted as positive: zero for a flat sheet
};

Measures measure(const std::vector<Triangle>& triangles) {
  Measures measures;
  Vec3d moment{};
  for (const Triangle& triangle : triangles) {
    const double area = length(area_vector(triangle));
    measures.area += area;
    moment = moment + area * centroid(triangle);
  }
  if (measures.area == 0) return measures;
  for (const Triangle& triangle : triangles) {
    const double cone = dot(triangle.a - (1 / measures.area) * moment, area_vector(triangle)) / 3;
    measures.signed_volume += cone;
    measures.unsigned_volume += abs(cone);
  }
  return measures;
}

}  // namespace

MeshSolid::MeshSolid(const TriangleMesh& mesh, OpenShells open_shells) : surface_(weld(mesh)) {
  for (Shell& shell : find_shells(surface_)) {
    if (open_shells == OpenShells::ignore && !shell.rim.empty()) continue;
    const Measures measures = measure(shell.triangles);
    const double flatness = shell.rim.empty() ? 1e-9 : 1e-4;
    if (measures.unsigned_volume <= flatness * measures.area * sqrt(measures.area)) continue;
    regions_.push_back({WindingTree(std::move(shell)), measures.signed_volume});
  }
  std::ranges::stable_sort(regions_, {}, [](const Region& region) { return -abs(region.signed_volume); });

  std::vector<Bounds> boxes;
  boxes.reserve(regions_.size());
  for (const Region& region : regions_) boxes.push_back(region.shell.bounds());
  region_tree_ = BoxTree(boxes);
  mark_cavities();
  volume_ = measure_volume();
}

bool MeshSolid::closed() const {
  return std::ranges::all_of(regions_, [](const Region& region) { return region.shell.closed(); });
}

bool MeshSolid::contains(const Vec3d& point) const {
  int depth = 0;
  region_tree_.any_near({point, point}, [&](int index) {
    if (regions_[index].contains(point)) depth += regions_[index].weight;
    return depth > cavity_count_;
  });
  return depth > 0;
}

Coverage MeshSolid::coverage(const Bounds& box) const {
  int least = 0, most = 0;  // the range of the depth over the box
  region_tree_.any_near(box, [&](int index) {
    const Region& region = regions_[index];
    const Coverage own = region.coverage(box);
    if (own == Coverage::outside) return false;
    if (own == Coverage::inside || region.weight < 0) least += region.weight;
    if (own == Coverage::inside || region.weight > 0) most += region.weight;
    return least > cavity_count_;
  });
  return least > 0 ? Coverage::inside : most > 0 ? Coverage::partial : Coverage::outside;
}

Bounds MeshSolid::turned_bounds(const Mat3d& rotation) const {
  Bounds box = empty_bounds();
  for (const Vec3d& vertex : surface_.vertices) box = merged(box, rotation * vertex);
  return box;
}

void MeshSolid::mark_cavities() {
  for (int index = 0; index < std::ssize(regions_); ++index) {
    Region& region = regions_[index];
    int tightest = -1;
    region_tree_.for_each_near(region.shell.bounds(), [&](int other) {
      if (other < index && other > tightest && regions_[other].surrounds(region)) tightest = other;
    });
    if (tightest < 0) continue;
    const Region& around = regions_[tightest];
    if (around.weight > 0 && around.signed_volume * region.signed_volume < 0) {
      region.weight = -1;
      ++cavity_count_;
    }
  }
}

double MeshSolid::measure_volume() const {
  if (regions_.empty()) return 0;
  const VolumeEstimate estimate = estimate_volume(*this, region_tree_.nodes().front().box);
  if (!closed()) return estimate.volume;

  // The divergence theorem is exact unless shells overlap themselves or each other, which the estimate shows.
  double sum = 0;
  for (const Region& region : regions_) sum += region.weight * abs(region.signed_volume);
  return abs(sum - estimate.volume) < 3 * estimate.standard_error ? sum : estimate.volume;
}

bool MeshSolid::Region::contains(const Vec3d& point) const {
  return overlaps(shell.bounds(), {point, point}) && abs(shell.winding_number(point)) > 0.5;
}

Coverage MeshSolid::Region::coverage(const Bounds& box) const {
  if (!overlaps(shell.bounds(), box)) return Coverage::outside;
  if (shell.touches(box)) return Coverage::partial;
  const double winding = shell.winding_number(middle(box));
  if (!shell.closed()) {
    // Off the triangles the winding number is harmonic, and four corners of a tetrahedron show its slope.
    const double margin = abs(abs(winding) - 0.5) - 0.02;
    for (const int index : {0, 3, 5, 6}) {
      if (4 * abs(shell.winding_number(corner(box, index)) - winding) > margin) return Coverage::partial;
    }
  }
  if (abs(winding) <= 0.5) return Coverage::outside;
  return encloses(shell.bounds(), box) ? Coverage::inside : Coverage::partial;
}

bool MeshSolid::Region::surrounds(const Region& other) const {
  if (!encloses(shell.bounds(), other.shell.bounds())) return false;
  constexpr std::size_t probes = 500;
  const std::vector<Triangle>& triangles = other.shell.triangles();
  for (std::size_t index = 0; index < triangles.size(); index += 1 + triangles.size() / probes) {
    if (!contains(centroid(triangles[index]))) return false;
  }
  return true;
}

}  // namespace pliant
