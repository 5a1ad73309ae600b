#include "geometry/fragments.hpp"

#include <algorithm>

#include "geometry/k_means.hpp"
#include "physics/symmetric_eigen.hpp"

namespace pliant {
namespace {

/// Radii are so many standard deviations: from a box's half sides to a ball's radius.
const double box_radii = std::sqrt(3.0), ball_radii = std::sqrt(5.0);
/// No radius is under this share of the longest.
constexpr double thinnest_radius = 0.02;

void weigh_fragments(const TetMesh& mesh, Fragments& fragments) {
  const Vec3d origin = mesh.vertices.front();
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    Fragment& fragment = fragments.items[fragments.of_tet[t]];
    const double volume = mesh.volume_of(mesh.tets[t]);
    fragment.volume += volume;
    fragment.center = fragment.center + volume * (mesh.center_of(mesh.tets[t]) - origin);
  }
  for (Fragment& fragment : fragments.items)
    fragment.center = origin + (1 / fragment.volume) * fragment.center;
}

std::vector<Mat3d> fragment_covariances(const TetMesh& mesh, const Fragments& fragments) {
  std::vector<Mat3d> covariances(fragments.items.size());
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const Fragment& fragment = fragments.items[fragments.of_tet[t]];
    Vec3d total{};
    Mat3d squares{};
    for (const int vertex : mesh.tets[t]) {
      const Vec3d arm = mesh.vertices[vertex] - fragment.center;
      total = total + arm;
      squares = squares + outer(arm, arm);
    }
    Mat3d& covariance = covariances[fragments.of_tet[t]];
    covariance = covariance +
                 (mesh.volume_of(mesh.tets[t]) / (20 * fragment.volume)) * (squares + outer(total, total));
  }
  return covariances;
}

/// The paper's radii, from a bounding box, stick out of the body. These are sized so that on average the
/// ellipsoid just touches the planes of its fragment's outer faces, and a body lies on its true surface.
void fit_ellipsoids(const TetMesh& mesh, const std::vector<std::array<int, 4>>& neighbors,
                    Fragments& fragments) {
  const std::vector<Mat3d> covariances = fragment_covariances(mesh, fragments);
  std::vector<double> heights(covariances.size()), deviations(covariances.size());
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const int owner = fragments.of_tet[t];
    for (int corner = 0; corner < 4; ++corner) {
      if (neighbors[t][corner] >= 0) continue;
      const Triangle face = mesh.triangle(face_of(mesh.tets[t], corner));
      const Vec3d area = area_vector(face);
      heights[owner] += dot(area, face.a - fragments.items[owner].center);
      deviations[owner] += std::sqrt(max(dot(area, covariances[owner] * area), 0.0));
    }
  }
  for (std::size_t i = 0; i < covariances.size(); ++i) {
    const double moment = trace(covariances[i]) / 3;
    const auto [axes, shares] =
        symmetric_eigen(symmetric_product((1 / moment) * covariances[i], identity<double>()));
    const Vec3d kept = moment * max(shares, splat(square(thinnest_radius) * largest(shares)));
    const double size =
        deviations[i] > 0 ? clamp(heights[i] / deviations[i], box_radii, ball_radii) : box_radii;
    fragments.items[i].ellipsoid = {axes,
                                    size * Vec3d{std::sqrt(kept.x), std::sqrt(kept.y), std::sqrt(kept.z)},
                                    moment, deviations[i] > 0};
  }
}

}  // namespace

Fragments make_fragments(const TetMesh& mesh, std::size_t count, std::uint64_t seed) {
  const std::vector<std::array<int, 4>> neighbors = face_neighbors(mesh);
  Fragments fragments{cluster_tets(mesh, neighbors, count, seed)};
  fragments.items.resize(std::size_t(std::ranges::max(fragments.of_tet)) + 1);
  weigh_fragments(mesh, fragments);
  fit_ellipsoids(mesh, neighbors, fragments);

  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    for (const int other : neighbors[t]) {
      if (other >= 0 && fragments.of_tet[t] < fragments.of_tet[other])
        fragments.links.push_back(
            {std::uint32_t(fragments.of_tet[t]), std::uint32_t(fragments.of_tet[other])});
    }
  }
  std::ranges::sort(fragments.links);
  fragments.links.erase(std::unique(fragments.links.begin(), fragments.links.end()), fragments.links.end());
  return fragments;
}

}  // namespace pliant
