#include "reference/embedded_body.hpp"

#include <Eigen/LU>
#include <Eigen/SVD>
#include <algorithm>
#include <cmath>
#include <utility>

#include "reference/linear_system.hpp"
#include "reference/signed_svd.hpp"

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using embedding::embedding_inertia, embedding::hourglass_stiffness, embedding::least_determinant,
    embedding::least_shear, embedding::least_link_weight, embedding::least_moment, embedding::least_stretch,
    embedding::support_radius, embedding::tearing_mismatch, embedding::thin_share;

constexpr std::size_t most_neighbors = 32;

bool can_flow(const MaterialParameters& m) {
  return m.plasticity != Plasticity::none || m.fracture_strain < unlimited;
}

Matrix3d not_too_flat(const MaterialParameters& material, const Matrix3d& deformation) {
  const SignedSvd svd(deformation);
  if (can_flow(material) && svd.values.minCoeff() < least_stretch) return svd.with(Vector3d::Ones());
  return svd.with(svd.values.cwiseMax(least_stretch));
}

Matrix3d cautious_inverse(const Matrix3d& matrix, double least) {
  const double d = matrix.determinant();
  return d == 0 ? Matrix3d::Zero() : Matrix3d(matrix.inverse() / (1 + std::pow(least / d, 2)));
}

}  // namespace

struct EmbeddedBody::Moments {
  Matrix3d embedded = Matrix3d::Zero(), world = Matrix3d::Zero();  ///< Σ w e eᵀ and Σ w x eᵀ
  Matrix3d added = Matrix3d::Zero();                               ///< to the first, in thin directions

  Matrix3d total() const { return embedded + added; }
  Matrix3d thinness() const { return added * total().inverse(); }
};

EmbeddedBody::Moments EmbeddedBody::moments(std::size_t i) const {
  const EmbeddedParticle& p = particles[i];
  Moments m;
  for (const auto& [j, link] : p.links) {
    const Vector3d e = particles[j].embedded - p.embedded;
    m.embedded += link.weight * e * e.transpose();
    m.world += link.weight * (particles[j].position - p.position) * e.transpose();
  }
  const SignedSvd svd(m.embedded);
  const double least =
      std::max(thin_share * svd.values[0], least_moment * std::pow(support_radius * p.size(), 2));
  for (int k = 0; k < 3; ++k)
    m.added += std::max(least - svd.values[k], 0.0) * svd.v.col(k) * svd.v.col(k).transpose();
  return m;
}

Matrix3d EmbeddedBody::fit_of(std::size_t i) const {
  const Moments m = moments(i);
  return (m.world + SignedSvd(m.world).with(Vector3d::Ones()) * m.added) * m.total().inverse();
}

double EmbeddedBody::hourglass_modulus(std::size_t i) const {
  const Moments m = moments(i);
  const double thin = std::min(m.thinness().trace(), 1.0);
  return hourglass_stiffness * (1 - embedding::thin_hourglass_loss * thin) *
         shear_modulus(material_, particles[i].state) * particles[i].volume / (m.total().trace() / 3);
}

double EmbeddedBody::link_weight(std::size_t i) const {
  double total = 0;
  for (const auto& [j, link] : particles[i].links) total += link.weight;
  return total;
}

void EmbeddedBody::find_neighbors() {
  const auto apart = [this](std::size_t i, std::size_t j) {
    return (particles[i].embedded - particles[j].embedded).norm();
  };
  std::vector<double> cutoffs(particles.size());
  for (std::size_t i = 0; i < particles.size(); ++i) {
    std::vector<double> distances(most_neighbors, support_radius * particles[i].size());
    for (std::size_t j = 0; j < particles.size(); ++j) {
      if (j != i && particles[j].present && apart(i, j) < distances.front()) distances.push_back(apart(i, j));
    }
    std::ranges::sort(distances);
    cutoffs[i] = distances[most_neighbors - 1];
  }
  const auto kernel = [&](std::size_t i, double distance) {
    const auto poly6 = [radius = support_radius * particles[i].size()](double r) {
      return std::pow(1 - r * r / (radius * radius), 3);
    };
    return distance < cutoffs[i] ? poly6(distance) - poly6(cutoffs[i]) : 0;
  };
  for (std::size_t i = 0; i < particles.size(); ++i) {
    EmbeddedParticle& p = particles[i];
    std::erase_if(p.links, [](const auto& entry) { return entry.second.weight <= 0; });
    for (std::size_t j = 0; j < particles.size() && p.present; ++j) {
      if (j != i && particles[j].present && apart(i, j) < std::max(cutoffs[i], cutoffs[j]))
        p.links.try_emplace(j);
    }
    for (auto& [j, link] : p.links) {
      const EmbeddedParticle& q = particles[j];
      const Vector3d mismatch = q.position - p.position - (p.fit + q.fit) / 2 * (q.embedded - p.embedded);
      const double allowed =
          tearing_mismatch * ((q.position - p.position).norm() + apart(i, j) + (p.size() + q.size()) / 2);
      const double weight = (kernel(i, apart(i, j)) + kernel(j, apart(i, j))) / 2;
      link.target =
          can_flow(material_) ? weight * std::clamp(2 - mismatch.norm() / allowed, 0.0, 1.0) : weight;
    }
  }
}

void EmbeddedBody::fade_links(double share) {
  for (std::size_t i = 0; i < particles.size(); ++i) {
    EmbeddedParticle& p = particles[i];
    for (auto& [j, link] : p.links)
      link.weight = p.present && particles[j].present ? std::lerp(link.weight, link.target, share) : 0;
    p.fit = fit_of(i);
  }
}

void EmbeddedBody::fade_and_carry(double share) {
  std::vector<Matrix3d> before(particles.size());
  std::ranges::transform(particles, before.begin(), &EmbeddedParticle::fit);
  fade_links(share);
  for (std::size_t i = 0; i < particles.size(); ++i) {
    EmbeddedParticle& p = particles[i];
    p.offset += cautious_inverse(p.fit, least_determinant) * (before[i] - p.fit) * p.offset;
    const Moments m = moments(i);
    // In the frame of the moments' axes.
    const Matrix3d axes = SignedSvd(m.embedded).v;
    const Vector3d thin = (axes.transpose() * m.thinness() * axes).diagonal(),
                   thick = Vector3d::Ones() - thin;
    Matrix3d rows = axes.transpose() * p.offset;
    const Matrix3d products = rows * rows.transpose();
    const Matrix3d coupling = Matrix3d::NullaryExpr([&](Eigen::Index k, Eigen::Index j) {
      return thin[k] * (thin[k] - thin[j]) * thick[j] * products(k, j);
    });
    const Matrix3d among_thick =
        products.cwiseProduct(thick * thick.transpose()) + Matrix3d(thin.asDiagonal());
    rows -= coupling * cautious_inverse(among_thick, least_determinant) * thick.asDiagonal() * Matrix3d(rows);
    for (int k = 0; k < 3; ++k) {
      const double stretch = std::max<double>(rows.row(k).norm(), least_stretch);
      rows.row(k) *=
          thick[k] + thin[k] * std::clamp<double>(stretch, embedding::least_thin_stretch, 1) / stretch;
    }
    p.offset = axes * rows;
  }
}

std::vector<double> EmbeddedBody::find_forces(double step) {
  std::vector<double> frequencies(particles.size());
  for (EmbeddedParticle& p : particles) p.acceleration.setZero();
  for (std::size_t i = 0; i < particles.size(); ++i) {
    EmbeddedParticle& p = particles[i];
    p.fit = fit_of(i);
    const Matrix3d trial = not_too_flat(material_, p.fit * p.offset);
    p.state.deformation = trial;
    deform(material_, step, Matrix3d::Zero(), p.state);
    const Matrix3d plastic = trial.inverse() * p.state.deformation;
    p.offset *= plastic;
    if (!p.present) continue;
    const Vector3d strain = SignedSvd(trial).values.array().log();
    p.flow = SignedSvd(plastic).values.array().log().matrix().norm();
    p.flow_share =
        p.flow / std::max({(strain.array() - strain.mean()).matrix().norm(), p.flow, double(least_shear)});
    p.pending_share = 1 - (1 - p.pending_share) * (1 - p.flow_share);

    const Matrix3d inverse = moments(i).total().inverse(), stress = piola_stress(material_, p.state);
    const Matrix3d from_world = p.offset * p.state.deformation.inverse();
    const double hourglass = hourglass_modulus(i),
                 modulus = material_.density * std::pow(wave_speed(material_, p.state), 2);
    const double stiffness = hourglass + p.volume * modulus *
                                             (from_world.transpose() * inverse * from_world).norm() /
                                             std::sqrt(3.0);
    for (const auto& [j, link] : p.links) {
      const Vector3d e = particles[j].embedded - p.embedded, x = particles[j].position - p.position;
      const Vector3d pull = link.weight * (p.volume * stress * p.offset.transpose() * inverse * e +
                                           hourglass * (x - p.fit * e));
      p.acceleration += pull / mass(i);
      particles[j].acceleration -= pull / mass(j);
      for (const std::size_t end : {i, j}) frequencies[end] += link.weight * stiffness / mass(end);
    }
  }
  for (double& frequency : frequencies) frequency = std::sqrt(frequency);
  return frequencies;
}

void EmbeddedBody::apply_viscosity(double duration) {
  std::vector<double> strengths(particles.size());
  for (std::size_t i = 0; i < particles.size(); ++i)
    strengths[i] = 15 * viscosity_ * duration * particles[i].volume / moments(i).total().trace();
  LinearSystem system(particles.size());
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const EmbeddedParticle& p = particles[i];
    system.add(i, i, mass(i) * Matrix3d::Identity());
    system.add(i, Vector3d(mass(i) * (p.velocity + duration * p.reaction)));
    Matrix3d total = Matrix3d::Zero();
    for (const auto& [j, link] : p.links) {
      const Vector3d along = (particles[j].position - p.position).normalized();
      const Matrix3d damper = (strengths[i] + strengths[j]) * link.weight * along * along.transpose();
      system.add(i, j, -damper);
      total += damper;
    }
    system.add(i, i, total);
  }
  const std::vector<Vector3d> velocities = system.solve();
  for (std::size_t i = 0; i < particles.size(); ++i)
    particles[i].velocity = velocities[i] - duration * particles[i].reaction;
}

void EmbeddedBody::embed(double eagerness) {
  const Matrix3d one = Matrix3d::Identity();
  LinearSystem system(particles.size());
  std::vector<Vector3d> local(particles.size(), Vector3d::Zero());
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const EmbeddedParticle& p = particles[i];
    const Matrix3d squared = p.offset * p.offset.transpose(),
                   misfit = (one - squared) * (one + squared).inverse();
    const double weight = link_weight(i) + least_link_weight;
    system.add(i, i, embedding_inertia * weight * one);
    system.add(i, Vector3d(embedding_inertia * weight * embedding::kept_shift * p.last_shift));
    for (const auto& [j, link] : p.links) {
      const EmbeddedParticle& q = particles[j];
      const Vector3d e = q.embedded - p.embedded, wanted = eagerness * link.weight / 2 * misfit * e;
      system.add(i, i, link.weight * one);
      system.add(i, j, -link.weight * one);
      system.add(i, Vector3d(-wanted));
      system.add(j, wanted);
      local[i] += link.weight * ((p.fit + q.fit) / 2 * e - (q.position - p.position));
    }
    const double trusted = std::clamp((1.5 - moments(i).thinness().trace()) / 0.5, 0.0, 1.0);
    local[i] = trusted * std::exchange(particles[i].pending_share, 0) / weight *
               cautious_inverse(p.fit, least_stretch) * local[i];
  }
  const std::vector<Vector3d> shifts = system.solve();
  for (std::size_t i = 0; i < particles.size(); ++i) {
    particles[i].last_shift = shifts[i];
    particles[i].embedded += shifts[i] + local[i];
  }
}

double EmbeddedBody::elastic_energy(std::size_t i) const {
  const EmbeddedParticle& p = particles[i];
  MaterialState state = p.state;
  state.deformation = not_too_flat(material_, p.fit * p.offset);
  double missed = 0;
  for (const auto& [j, link] : p.links)
    missed +=
        link.weight *
        (particles[j].position - p.position - p.fit * (particles[j].embedded - p.embedded)).squaredNorm();
  return p.volume * energy_density(material_, state) + hourglass_modulus(i) / 2 * missed;
}

Matrix3d EmbeddedBody::velocity_gradient(std::size_t i) const {
  const EmbeddedParticle& p = particles[i];
  Matrix3d moment = Matrix3d::Zero();
  for (const auto& [j, link] : p.links)
    moment +=
        link.weight * (particles[j].velocity - p.velocity) * (particles[j].embedded - p.embedded).transpose();
  return moment * moments(i).total().inverse() * cautious_inverse(p.fit, least_determinant);
}

}  // namespace pliant::reference
