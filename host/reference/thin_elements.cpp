#include "reference/thin_elements.hpp"

#include <Eigen/Geometry>

#include "reference/obstacles.hpp"

namespace pliant::reference {
namespace {

using Eigen::Vector3d;

constexpr double tiny_share = 1e-6;

/// Adds minus the gradient of energy(corners) to the forces.
template <std::size_t Count, class Energy>
void add_gradient(const std::array<std::uint32_t, Count>& vertices, const Vectors& places,
                  const Energy& energy, Vectors& forces) {
  std::array<Vector3d, Count> corners;
  for (std::size_t k = 0; k < Count; ++k) corners[k] = places[vertices[k]] - places[vertices[0]];
  const double tiny = tiny_share * corners[1].norm();
  for (std::size_t k = 0; k < 3 * Count; ++k) {
    std::array<Vector3d, Count> ahead = corners, behind = corners;
    ahead[k / 3][int(k % 3)] += tiny;
    behind[k / 3][int(k % 3)] -= tiny;
    forces[vertices[k / 3]][int(k % 3)] -= (energy(ahead) - energy(behind)) / (2 * tiny);
  }
}

template <std::size_t Count>
bool has_all(const std::array<std::uint32_t, Count>& vertices, const std::vector<char>& present) {
  return std::ranges::all_of(vertices, [&](std::uint32_t v) { return present[v] != 0; });
}

Eigen::Matrix3d frame_of(const Vector3d& edge, const Vector3d& director) {
  Eigen::Matrix3d frame;
  frame << director, edge.normalized().cross(director), edge.normalized();
  return frame;
}

/// Between two frames, whose columns are the two directors and the tangent.
double joint_energy(const RodRest<double>& rest, const Eigen::Matrix3d& own, const Eigen::Matrix3d& next) {
  const Eigen::Quaterniond swing = Eigen::Quaterniond::FromTwoVectors(own.col(2), next.col(2));
  const Vector3d bend = 2 * swing.vec() / swing.w();
  const Eigen::Matrix3d spin = (swing * own).transpose() * next;
  const double twist = std::remainder(
      std::atan2(spin(1, 0), spin(0, 0)) - std::atan2(rest.twist_sine, rest.twist_cosine), 2 * pi);
  const double* at_rest = rest.curvature;
  return rest.twisting * twist * twist / 2 +
         rest.bending / 4 *
             ((own.transpose() * bend - Vector3d(at_rest[0], at_rest[1], 0)).squaredNorm() +
              (next.transpose() * bend - Vector3d(at_rest[2], at_rest[3], 0)).squaredNorm());
}

double fold_angle(const std::array<Vector3d, 4>& at) {
  const Vector3d axis = (at[1] - at[0]).normalized();
  const Vector3d x = (at[2] - at[0] - axis.dot(at[2] - at[0]) * axis).normalized(), wing = at[0] - at[3];
  return std::atan2(wing.dot(axis.cross(x)), wing.dot(x));
}

Eigen::Matrix<double, 3, 2> sides_of(const std::array<Vector3d, 3>& at) {
  Eigen::Matrix<double, 3, 2> sides;
  sides << at[1] - at[0], at[2] - at[0];
  return sides;
}

}  // namespace

RodLoads rod_loads(const structured::Mesh& mesh, const Vectors& places, const Vectors& directors,
                   const std::vector<char>& present) {
  RodLoads loads{Vectors(places.size(), Vector3d::Zero()), std::vector<double>(directors.size())};
  for (std::size_t s = 0; s < mesh.segments.size(); ++s) {
    const auto& corners = mesh.segments[s].corners;
    const RodRest<double>& rest = mesh.segments[s].rest;
    if (const std::array ends{corners[0], corners[1]}; has_all(ends, present)) {
      const auto stretching = [&](const auto& at) {
        return rest.stretching * std::pow((at[1] - at[0]).norm() - rest.length, 2) / 2;
      };
      add_gradient(ends, places, stretching, loads.forces);
    }
    const std::size_t next = mesh.neighbours[s].next;
    if (next == s || !has_all(corners, present)) continue;

    const Eigen::Matrix3d own = frame_of(places[corners[1]] - places[corners[0]], directors[s]),
                          other = frame_of(places[corners[2]] - places[corners[1]], directors[next]);
    const auto swung = [](const Eigen::Matrix3d& frame, const Vector3d& edge) -> Eigen::Matrix3d {
      return Eigen::Quaterniond::FromTwoVectors(frame.col(2), edge) * frame;
    };
    const auto bending = [&](const auto& at) {
      return joint_energy(rest, swung(own, at[1] - at[0]), swung(other, at[2] - at[1]));
    };
    add_gradient(corners, places, bending, loads.forces);
    const Eigen::Matrix3d spin(Eigen::AngleAxisd(tiny_share, Vector3d::UnitZ())), back = spin.transpose();
    loads.torques[s] -=
        (joint_energy(rest, own * spin, other) - joint_energy(rest, own * back, other)) / (2 * tiny_share);
    loads.torques[next] -=
        (joint_energy(rest, own, other * spin) - joint_energy(rest, own, other * back)) / (2 * tiny_share);
  }
  return loads;
}

Vectors sheet_forces(const Model& party, const structured::Mesh& mesh, const Vectors& places,
                     const std::vector<char>& present) {
  Vectors forces(places.size(), Vector3d::Zero());
  const auto at_rest = [&]<std::size_t Count>(std::uint32_t body,
                                              const std::array<std::uint32_t, Count>& vertices) {
    std::array<Vector3d, Count> corners;
    for (std::size_t k = 0; k < Count; ++k)
      corners[k] = to_eigen(party.bodies[body].positions[vertices[k] - mesh.first_vertices[body]]);
    return corners;
  };
  for (const auto& triangle : mesh.triangles) {
    const Body& body = party.bodies[triangle.body];
    const double young = body.material.youngs_modulus, nu = body.material.poisson_ratio;
    const auto rest = sides_of(at_rest(triangle.body, triangle.corners));
    const Eigen::Matrix2d metric = rest.transpose() * rest;
    const auto energy = [&](const auto& at) {
      // The squared principal stretches are the eigenvalues of this.
      const Eigen::Matrix2d c = metric.inverse() * sides_of(at).transpose() * sides_of(at);
      const double gap = std::sqrt(std::max(std::pow(c(0, 0) - c(1, 1), 2) + 4 * c(0, 1) * c(1, 0), 0.0));
      const double a = std::sqrt((c.trace() + gap) / 2) - 1, b = std::sqrt((c.trace() - gap) / 2) - 1;
      return young / (2 - 2 * nu * nu) * (a * a + b * b + 2 * nu * a * b) * body.structure->radius *
             std::sqrt(metric.determinant());
    };
    if (has_all(triangle.corners, present)) add_gradient(triangle.corners, places, energy, forces);
  }
  for (const auto& crease : mesh.creases) {
    const double rest = fold_angle(at_rest(crease.body, crease.corners));
    const auto energy = [&](const auto& at) {
      return crease.rest.stiffness * std::pow(std::remainder(fold_angle(at) - rest, 2 * pi), 2) / 2;
    };
    if (has_all(crease.corners, present)) add_gradient(crease.corners, places, energy, forces);
  }
  return forces;
}

}  // namespace pliant::reference
