#include "reference/matched_group.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SVD>

namespace pliant::reference {

using Eigen::Matrix3d;
using Eigen::Vector3d;

MatchedGroup::MatchedGroup(std::vector<OrientedParticle>& particles, std::size_t own,
                           const shape_matching::GroupMaterial& material, double pass)
    : particles_(particles), own_(particles[own]), material_(material), pass_(pass) {
  for (GroupMember& member : own_.members) {
    if (member.link == GroupMember::whole) members_.push_back(&member);
  }
  gather();
  const Eigen::JacobiSVD<Matrix3d> svd(a_pq_, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const double handedness = (svd.matrixU() * svd.matrixV()).determinant();
  rotation_ = svd.matrixU() * Vector3d(1, 1, handedness).asDiagonal() * svd.matrixV().transpose();
}

void MatchedGroup::gather() {
  const auto count = Eigen::Index(members_.size());
  masses_ = inertias_ = Eigen::VectorXd::Zero(count);
  p_ = q_ = starts_ = Points::Zero(3, count);
  orientations_.clear();
  a_pq_.setZero();
  for (Eigen::Index j = 0; j < count; ++j) {
    const OrientedParticle& particle = particles_[members_[j]->particle];
    masses_[j] = particle.mass;
    inertias_[j] = particle.inertia;
    starts_.col(j) = particle.position - own_.position;
    p_.col(j) = starts_.col(j) + pass_ * particle.velocity;
    q_.col(j) = own_.size * members_[j]->rest;
    orientations_.emplace_back(particle.orientation_after(pass_) * members_[j]->turn);
    a_pq_ += particle.inertia / 2 * orientations_.back();
  }
  for (Points* points : {&p_, &q_, &starts_})
    points->colwise() -= Vector3d(*points * masses_ / masses_.sum());
  a_pq_ += p_ * masses_.asDiagonal() * q_.transpose();
}

/// Equation 7 as nine linear equations.
Matrix3d MatchedGroup::stretch() const {
  const Matrix3d a_qq = rest_moment() + inertias_.sum() / 2 * Matrix3d::Identity();
  Eigen::MatrixXd system(9, 9);
  for (int k = 0; k < 9; ++k) {
    Matrix3d unit = Matrix3d::Zero();
    unit(k) = 1;
    system.col(k) = Matrix3d(a_qq * unit + unit * a_qq).reshaped();
  }
  const Eigen::VectorXd s_pq = Matrix3d(rotation_.transpose() * a_pq_).reshaped();
  const Eigen::VectorXd solution = system.llt().solve(2 * s_pq);
  return solution.reshaped(3, 3);
}

double MatchedGroup::swelling_stiffness() const {
  const double dimension = std::pow(rest_moment().trace() / rest_moment().norm(), 2);
  return 1 / (1 - dimension * material_.poisson_share);
}

MatchedGroup::Points MatchedGroup::twists() const {
  Points all(3, masses_.size());
  for (Eigen::Index j = 0; j < all.cols(); ++j) {
    const Eigen::AngleAxisd way(Matrix3d(rotation_ * orientations_[j].transpose()));
    all.col(j) = std::sin(way.angle()) * way.axis();
  }
  return all;
}

Matrix3d MatchedGroup::elastic_deformation() const {
  return rotation_ * (Matrix3d::Identity() + material_.strain_gain * (stretch() - Matrix3d::Identity()));
}

double MatchedGroup::energy() const {
  if (members_.size() == 1) return 0;
  const Points uniform = swelling() * rotation_ * q_, rest = p_ - rotation_ * q_ - uniform;
  return material_.stiffness / 2 *
         (inner(rest, rest) + swelling_stiffness() * inner(uniform, uniform) + twist_misfit());
}

void MatchedGroup::match(double damping) {
  own_.overstrain = 0;
  if (members_.size() == 1) return;
  const double k_hh = material_.stiffness * pass_ * pass_;
  const auto share_for = [](double stiffness) { return 2 / (2 / stiffness + 1); };
  const double share = share_for(k_hh);
  yield(share / k_hh);

  const double volume_share =
      std::min<double>(share_for(swelling_stiffness() * k_hh), shape_matching::most_volume_share);
  const Points uniform = swelling() * rotation_ * q_;
  Points moves = -share * (p_ - rotation_ * q_ - uniform) - volume_share * uniform, turns = share * twists();
  for (Eigen::Index j = 0; j < moves.cols(); ++j) {
    const OrientedParticle& particle = particles_[members_[j]->particle];
    moves.col(j) -= damping * std::sqrt(k_hh) * pass_ * particle.velocity;
    turns.col(j) -= damping * std::sqrt(k_hh) * pass_ * particle.spin;
  }
  push(moves, turns);
}

void MatchedGroup::yield(double seen_share) {
  using namespace shape_matching;
  const Matrix3d s = stretch();
  // With this added, it is positive definite, and its singular vectors are its eigenvectors.
  const double lift = 1 + s.norm();
  const Eigen::JacobiSVD<Matrix3d> principal(s + lift * Matrix3d::Identity(), Eigen::ComputeFullU);
  const Matrix3d& axes = principal.matrixU();
  Vector3d strains = (principal.singularValues().array() - lift).max(least_stretch).log();
  const auto hardened = [this](double limit) {
    return std::max(limit + material_.hardening * own_.plastic_strain, 0.0);
  };

  Points bends = rotation_.transpose() * p_ - s * q_;
  bends -= inner(bends, q_) / inner(q_, q_) * q_;
  const double bending =
      std::sqrt((inner(bends, bends) + twist_misfit()) * rest_moment().trace() / rest_moment().squaredNorm());
  const auto flowing = [&](double size, double share_of_limit) {
    const double limit = share_of_limit * hardened(material_.yield_strain);
    return seen_share * size > limit
               ? (1 - limit / (seen_share * size)) / (1 + 1 / (material_.flow_rate * pass_))
               : 0;
  };
  const double gamma = flowing(material_.strain_gain * strains.cwiseAbs().maxCoeff(), 1);
  const double bend_gamma = flowing(bending, bending_yield_share);

  Vector3d flowed = gamma * (strains.array() - strains.mean());
  Matrix3d flow = axes * flowed.array().exp().matrix().asDiagonal() * axes.transpose();
  if ((flow * own_.plastic).squaredNorm() > std::max<double>(own_.plastic.squaredNorm(), most_squared_flow)) {
    flowed.setZero();
    flow.setIdentity();
  }
  own_.plastic = flow * own_.plastic;
  const double gained = std::max(std::sqrt(2.0 / 3) * flowed.norm(), bend_gamma * bending);
  own_.plastic_strain += gained;
  own_.wear += gained;
  if (gamma + bend_gamma > 0) {
    for (Eigen::Index j = 0; j < q_.cols(); ++j) {
      members_[j]->rest +=
          ((flow - Matrix3d::Identity()) * q_.col(j) + bend_gamma * bends.col(j)) / own_.size;
      const Eigen::AngleAxisd way(Matrix3d(orientations_[j].transpose() * rotation_));
      members_[j]->turn *= Eigen::Quaterniond(
          Eigen::AngleAxisd(2 * std::atan(bend_gamma * std::sin(way.angle() / 2)), way.axis()));
    }
    gather();
  }

  const Vector3d elastic = seen_share * material_.strain_gain * (strains - flowed);
  const double by_strain = (own_.wear + elastic.cwiseAbs().maxCoeff()) / material_.fracture_strain;
  own_.overstrain = std::max(by_strain, elastic[0] / (hardened(material_.tensile_strain) + 1e-9));
  own_.crack_normal = axes.col(own_.overstrain > by_strain || strains[0] > -strains[2] ? 0 : 2);
}

/// With section 3.3's correction, as a rigid body at the start of the pass.
void MatchedGroup::push(Points moves, Points turns) {
  moves.colwise() -= Vector3d(moves * masses_ / masses_.sum());
  Matrix3d inertia = inertias_.sum() * Matrix3d::Identity();
  Vector3d gained = turns * inertias_;
  for (Eigen::Index j = 0; j < moves.cols(); ++j) {
    const Matrix3d arm = cross_matrix(starts_.col(j));
    inertia -= masses_[j] * arm * arm;
    gained += masses_[j] * arm * moves.col(j);
  }
  const Vector3d correction = -inertia.inverse() * gained;
  for (Eigen::Index j = 0; j < moves.cols(); ++j) {
    OrientedParticle& particle = particles_[members_[j]->particle];
    const Vector3d change = (moves.col(j) + cross_matrix(correction) * starts_.col(j)) / pass_;
    if (particle.held) {
      particle.withheld += particle.mass * change;
    } else {
      particle.velocity += change;
      particle.spin += (turns.col(j) + correction) / pass_;
    }
  }
}

}  // namespace pliant::reference
