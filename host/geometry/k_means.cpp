#include "geometry/k_means.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <queue>
#include <span>

#include "geometry/disjoint_sets.hpp"
#include "geometry/random.hpp"

namespace pliant {
namespace {

constexpr int lloyd_rounds = 4, moves_per_round = 5;

class KMeans {
 public:
  KMeans(const TetMesh& mesh, const std::vector<std::array<int, 4>>& neighbors, std::uint64_t seed)
      : neighbors_(neighbors), heights_(mesh.tets.size()), labels_(mesh.tets.size()), random_(seed) {
    for (const Tet& tet : mesh.tets) {
      places_.push_back(mesh.center_of(tet) - mesh.vertices.front());
      volumes_.push_back(mesh.volume_of(tet));
    }
  }

  std::vector<int> run(std::size_t count) {
    const double each = std::accumulate(volumes_.begin(), volumes_.end(), 0.0) / double(count);
    for (auto& [root, tets] : pieces()) bisect(tets, std::size_t(std::llround(volume_of(tets) / each)));
    for (int round = 0; round < lloyd_rounds; ++round) {
      for (int move = 0; move < moves_per_round; ++move) {
        find_centers();
        move_borders();
      }
      reconnect();
    }
    return std::move(labels_);
  }

 private:
  std::map<int, std::vector<int>> pieces() const {
    DisjointSets sets(labels_.size());
    for (std::size_t tet = 0; tet < labels_.size(); ++tet) {
      for (const int other : neighbors_[tet]) sets.join(int(tet), other < 0 ? int(tet) : other);
    }
    std::map<int, std::vector<int>> found;
    for (int tet = 0; tet < int(labels_.size()); ++tet) found[sets.find(tet)].push_back(tet);
    return found;
  }

  double volume_of(std::span<const int> tets) const {
    double total = 0;
    for (const int tet : tets) total += volumes_[tet];
    return total;
  }

  /// Puts the lowest tetrahedra that have this volume first, and returns how many they are.
  std::size_t split(std::span<int> tets, double volume) const {
    if (tets.size() <= 1) return tets.size();
    const std::size_t half = tets.size() / 2;
    std::ranges::nth_element(tets, tets.begin() + std::ptrdiff_t(half), {},
                             [this](int tet) { return heights_[tet]; });
    const double lower = volume_of(tets.first(half));
    return lower >= volume ? split(tets.first(half), volume)
                           : half + split(tets.subspan(half), volume - lower);
  }

  /// The first clusters. Cuts are tilted at random, as straight ones would settle into bricks.
  void bisect(std::span<int> tets, std::size_t count) {
    count = std::min(count, tets.size());
    if (count <= 1) {
      for (const int tet : tets) labels_[tet] = int(centers_.size());
      centers_.emplace_back();
      return;
    }
    Bounds box = empty_bounds();
    for (const int tet : tets) box = merged(box, places_[tet]);
    const Vec3d size = extent(box);
    const Vec3d across = times(times(size, size), 2.0 * random_in_unit_cube(random_) - splat(1.0));
    for (const int tet : tets) heights_[tet] = dot(across, places_[tet]);

    const std::size_t first = count / 2;
    std::size_t cut = split(tets, volume_of(tets) * double(first) / double(count));
    cut = std::clamp(cut, first, tets.size() - (count - first));
    bisect(tets.first(cut), first);
    bisect(tets.subspan(cut), count - first);
  }

  double distance(int tet, int cluster) const {
    const Vec3d way = places_[tet] - centers_[cluster];
    return dot(way, way);
  }

  void find_centers() {
    std::vector<double> totals(centers_.size());
    std::ranges::fill(centers_, Vec3d{});
    for (std::size_t tet = 0; tet < labels_.size(); ++tet) {
      centers_[labels_[tet]] = centers_[labels_[tet]] + volumes_[tet] * places_[tet];
      totals[labels_[tet]] += volumes_[tet];
    }
    for (std::size_t cluster = 0; cluster < totals.size(); ++cluster)
      centers_[cluster] = (1 / totals[cluster]) * centers_[cluster];
    cores_.assign(centers_.size(), -1);
    for (int tet = 0; tet < int(labels_.size()); ++tet) {
      int& core = cores_[labels_[tet]];
      if (core < 0 || distance(tet, labels_[tet]) < distance(core, labels_[tet])) core = tet;
    }
  }

  /// A tetrahedron may join only a cluster that it touches, so no cluster reaches across a gap.
  void move_borders() {
    const std::vector<int> before = labels_;
    tbb::parallel_for(0, int(before.size()), [&](int tet) {
      if (cores_[before[tet]] == tet) return;
      for (const int other : neighbors_[tet]) {
        if (other >= 0 && before[other] != labels_[tet] &&
            distance(tet, before[other]) < distance(tet, labels_[tet]))
          labels_[tet] = before[other];
      }
    });
  }

  /// Each cluster keeps what is joined to its core. The rest goes to the nearest cluster that grows to it.
  void reconnect() {
    std::vector<char> joined(labels_.size());
    for (const int core : cores_) joined[core] = 1;
    for (std::vector<int> open = cores_; !open.empty();) {
      const int tet = open.back();
      open.pop_back();
      for (const int other : neighbors_[tet]) {
        if (other >= 0 && labels_[other] == labels_[tet] && std::exchange(joined[other], 1) == 0)
          open.push_back(other);
      }
    }

    using Claim = std::tuple<double, int, int>;
    std::priority_queue<Claim, std::vector<Claim>, std::greater<>> claims;
    const auto claim_around = [&](int tet) {
      for (const int other : neighbors_[tet]) {
        if (other >= 0 && joined[other] == 0)
          claims.emplace(distance(other, labels_[tet]), other, labels_[tet]);
      }
    };
    for (int tet = 0; tet < int(labels_.size()); ++tet) {
      if (joined[tet] != 0) claim_around(tet);
    }
    while (!claims.empty()) {
      const auto [squared_distance, tet, cluster] = claims.top();
      claims.pop();
      if (std::exchange(joined[tet], 1) != 0) continue;
      labels_[tet] = cluster;
      claim_around(tet);
    }
  }

  const std::vector<std::array<int, 4>>& neighbors_;
  std::vector<Vec3d> places_;
  std::vector<double> volumes_, heights_;
  std::vector<int> labels_;
  std::vector<Vec3d> centers_;
  std::vector<int> cores_;  ///< each cluster's tetrahedron nearest its centre, which it cannot lose
  std::mt19937_64 random_;
};

}  // namespace

std::vector<int> cluster_tets(const TetMesh& mesh, const std::vector<std::array<int, 4>>& neighbors,
                              std::size_t count, std::uint64_t seed) {
  return KMeans(mesh, neighbors, seed).run(count);
}

}  // namespace pliant
