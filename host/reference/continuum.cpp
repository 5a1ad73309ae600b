#include "reference/continuum.hpp"

#include <Eigen/Geometry>
#include <map>

#include "physics/layered_contact.hpp"
#include "reference/material.hpp"

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

struct CrowdNode {
  double presence = 0, mass = 0;
  Vector3d momentum = Vector3d::Zero(), push = Vector3d::Zero();
};

struct LiveParcel {
  const contact::Parcel* source;
  std::vector<std::uint32_t> vertices;
  double* history;
  Vector3d position = Vector3d::Zero(), velocity = Vector3d::Zero();
  double mass = 0;
};

/// In the frame of the sheet, where R is upper triangular and its last column is all that contact strains.
Matrix3d layer_stress(double modulus, double friction, const Vector3d& normal, const Matrix3d& motion,
                      double* past) {
  Matrix3d frame;
  frame << normal.unitOrthogonal(), normal.cross(normal.unitOrthogonal()), normal;
  const Matrix3d rate = frame.transpose() * (motion + motion.transpose()) * frame;
  const double before = 1 - past[3], r = std::clamp(before * (1 + rate(2, 2) / 2), 1 - most_squeeze, 1.0);
  Eigen::Vector2d shear = (frame.transpose() * Vector3d(past) + before * rate.col(2)).head<2>();
  const double pressure = modulus / 2 * std::pow(1 - r, 2), most = friction * pressure / (modulus / 4);
  if (shear.norm() > most) shear *= most / shear.norm();
  Eigen::Map<Eigen::Vector4d>(past) << frame.leftCols<2>() * shear, 1 - r;
  Matrix3d local = Matrix3d::Zero();
  local.col(2) << modulus / 4 * shear, -pressure / 2;
  return r * frame * (local + local.transpose()) * frame.transpose();
}

Matrix3d parcel_stress(const Model& model, double wave, const std::vector<ContactPoint>& points,
                       const LiveParcel& parcel, double duration) {
  const auto at = [&](int k) { return points[parcel.vertices[k]].position; };
  const Body& body = model.bodies[points[parcel.vertices[0]].body];
  const Matrix3d gradient(parcel.history);
  if (parcel.vertices.size() == 3) {
    return layer_stress(wave * wave, body.friction, (at(1) - at(0)).cross(at(2) - at(0)).normalized(),
                        duration * gradient, parcel.history + 9);
  }
  const MaterialParameters material = contact::continuum_material(wave, body);
  MaterialState state{Matrix3d::Identity() + Matrix3d(parcel.history + 9), 0, parcel.history[18]};
  deform(material, duration, gradient, state);
  Eigen::Map<Matrix3d>(parcel.history + 9) = state.deformation - Matrix3d::Identity();
  parcel.history[18] = state.plastic_volume;
  return kirchhoff_stress(material, state, gradient);
}

}  // namespace

Vectors press_continuum(const Model& model, const contact::Features& features,
                        const std::vector<ContactPoint>& points, double duration,
                        std::vector<double>& history) {
  const double dx = model.policy.cell_size;
  const std::size_t numbers = history.size() / features.parcels.size();
  std::map<std::array<std::int64_t, 3>, CrowdNode> grid;
  const auto on_nodes = [&](const LiveParcel& parcel, const auto& visit) {
    for (int k = 0; k < 27; ++k) {
      const Eigen::Array3i offset(k / 9 - 1, k / 3 % 3 - 1, k % 3 - 1);
      const Eigen::Array3d node = (parcel.position.array() / dx + 0.5).floor() + offset.cast<double>();
      const Eigen::Array3d apart = (node - parcel.position.array() / dx).abs();
      visit(grid[{std::int64_t(node.x()), std::int64_t(node.y()), std::int64_t(node.z())}],
            (apart < 0.5).select(0.75 - apart.square(), (1.5 - apart).square() / 2).prod(),
            Vector3d(dx * node.matrix() - parcel.position));
    }
  };

  std::vector<LiveParcel> parcels;
  for (const contact::Parcel& source : features.parcels) {
    const std::uint32_t* first = source.feature.points;
    LiveParcel parcel{&source,
                      {first, first + (source.feature.kind == contact::Kind::strand ? 2 : 3)},
                      &history[numbers * (&source - features.parcels.data())]};
    if (!std::ranges::all_of(parcel.vertices, [&](std::uint32_t v) { return points[v].present; })) continue;
    for (const std::uint32_t v : parcel.vertices) {
      parcel.position += points[v].position / double(parcel.vertices.size());
      parcel.velocity += points[v].velocity / double(parcel.vertices.size());
    }
    on_nodes(parcel, [&](CrowdNode& node, double weight, const Vector3d&) {
      node.presence += weight * source.presence;
    });
    parcels.push_back(parcel);
  }

  for (LiveParcel& parcel : parcels) {
    double presence = 0;
    on_nodes(parcel, [&](const CrowdNode& node, double weight, const Vector3d&) {
      presence += weight * node.presence;
    });
    parcel.mass = parcel.source->mass * std::clamp(presence - contact::least_crowding, 0.0, 1.0);
    if (parcel.mass == 0) std::fill_n(parcel.history, numbers, 0);
    const Matrix3d stress = parcel_stress(model, features.crowd_speed, points, parcel, duration);
    on_nodes(parcel, [&](CrowdNode& node, double weight, const Vector3d& arm) {
      node.mass += weight * parcel.mass;
      node.momentum += weight * parcel.mass * (parcel.velocity + Matrix3d(parcel.history) * arm);
      node.push -= weight * parcel.mass * duration * stress * 4 * arm / (dx * dx);
    });
  }

  Vectors impulses(points.size(), Vector3d::Zero());
  for (const LiveParcel& parcel : parcels) {
    if (parcel.mass == 0) continue;
    Vector3d flip = parcel.velocity, pic = Vector3d::Zero();
    Eigen::Map<Matrix3d> gradient(parcel.history);
    gradient.setZero();
    on_nodes(parcel, [&](const CrowdNode& node, double weight, const Vector3d& arm) {
      if (weight == 0) return;
      flip += weight * node.push / node.mass;
      pic += weight * (node.momentum + node.push) / node.mass;
      gradient += weight * (node.momentum + node.push) / node.mass * 4 * arm.transpose() / (dx * dx);
    });
    const Vector3d change = flip + contact::grid_blend * (pic - flip) - parcel.velocity;
    for (const std::uint32_t v : parcel.vertices)
      impulses[v] += parcel.mass * change / double(parcel.vertices.size());
  }
  return impulses;
}

}  // namespace pliant::reference
