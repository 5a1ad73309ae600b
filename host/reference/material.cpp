#include "reference/material.hpp"

#include <Eigen/LU>
#include <Eigen/SVD>
#include <algorithm>
#include <cmath>
#include <functional>

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using Decomposition = Eigen::JacobiSVD<Matrix3d>;

Decomposition decompose(const Matrix3d& f) {
  return Decomposition(f, Eigen::ComputeFullU | Eigen::ComputeFullV);
}

struct Lame {
  double mu, lambda;

  Matrix3d stiffness() const { return 2 * mu * Matrix3d::Identity() + lambda * Matrix3d::Ones(); }
  double energy(const Vector3d& strain) const { return strain.dot(stiffness() * strain) / 2; }
};

Lame lame(const MaterialParameters& m, double plastic_volume) {
  const double e = m.youngs_modulus, nu = m.poisson_ratio;
  const double exponent = std::clamp(m.hardening_exponent * (1 - std::exp(plastic_volume)), -30.0, 5.0);
  const double factor = m.plasticity == Plasticity::snow ? std::exp(exponent) : 1;
  return {factor * e / (2 + 2 * nu), factor * e * nu / ((1 + nu) * (1 - 2 * nu))};
}

Vector3d mean_part(const Vector3d& v) { return Vector3d::Constant(v.mean()); }

double von_mises_stress(const Vector3d& s) {
  return std::sqrt((std::pow(s[0] - s[1], 2) + std::pow(s[1] - s[2], 2) + std::pow(s[2] - s[0], 2)) / 2);
}

/// Where a function that is positive at 0 first reaches zero; `high` if it never does.
double bisect(const std::function<double(double)>& f, double high) {
  double low = 0;
  for (int i = 0; i < 64; ++i) (f((low + high) / 2) > 0 ? low : high) = (low + high) / 2;
  return high;
}

/// Principal strains, largest first, and the history that goes with them.
struct Principal {
  Vector3d strain;
  double plastic_strain, plastic_volume;
};

double strength(const MaterialParameters& m, double initial, double plastic_strain) {
  return std::max(initial + m.hardening_modulus * plastic_strain, 0.0);
}

void von_mises(const MaterialParameters& m, Principal& p) {
  const Lame k = lame(m, 0);
  const Vector3d stress = k.stiffness() * p.strain;
  const double trial = von_mises_stress(stress);
  if (trial <= strength(m, m.yield_stress, p.plastic_strain)) return;
  const Vector3d normal = 1.5 * (stress - mean_part(stress)) / trial;
  const double flow = bisect(
      [&](double g) {
        return von_mises_stress(k.stiffness() * (p.strain - g * normal)) -
               strength(m, m.yield_stress, p.plastic_strain + g);
      },
      trial / (3 * k.mu));
  p.strain -= flow * normal;
  p.plastic_strain += flow;
}

/// The four cases of Wang 2020, section 3.3.2.2.
Vector3d cap_tension(const Lame& k, const Vector3d& e, double cap) {
  const double mu = k.mu, lambda = k.lambda;
  if (lambda * e.sum() + 2 * mu * e[0] <= cap) return e;
  if ((2 * mu + lambda) * e[1] + lambda * (e[1] + e[2]) <= cap) {
    return {(cap - lambda * (e[1] + e[2])) / (2 * mu + lambda), e[1], e[2]};
  }
  if ((2 * mu + 3 * lambda) * e[2] <= cap) {
    const double both = (cap - lambda * e[2]) / (2 * mu + 2 * lambda);
    return {both, both, e[2]};
  }
  return Vector3d::Constant(cap / (2 * mu + 3 * lambda));
}

void rankine(const MaterialParameters& m, Principal& p) {
  const Lame k = lame(m, 0);
  const auto capped = [&](double flow) {
    return cap_tension(k, p.strain, strength(m, m.tensile_strength, p.plastic_strain + flow));
  };
  if (capped(0) == p.strain) return;
  const double most = (p.strain - cap_tension(k, p.strain, 0)).sum();
  const double flow = bisect([&](double g) { return (p.strain - capped(g)).sum() - g; }, most);
  p.strain = capped(flow);
  p.plastic_strain += flow;
}

/// Returns the elastic part of a volume strain, and keeps the rest as gaps.
double loosen(double volume_strain, double limit, double& gaps) {
  double elastic = volume_strain;
  if (volume_strain > limit) elastic = limit;
  if (volume_strain < 0 && gaps > 0) elastic = std::min(volume_strain + gaps, 0.0);
  gaps = std::min(gaps + volume_strain - elastic, 0.5);
  return elastic;
}

void drucker_prager(const MaterialParameters& m, Principal& p) {
  const Lame k = lame(m, 0);
  const double angle = m.friction_angle * std::acos(-1.0) / 180;
  const double bulk = m.youngs_modulus / (3 - 6 * m.poisson_ratio);
  const double apex = angle > 0 ? m.cohesion / std::tan(angle) / bulk : unlimited;
  const double volume = loosen(p.strain.sum(), apex, p.plastic_volume);
  Vector3d shear = p.strain - mean_part(p.strain);
  const double root_j2 = von_mises_stress(k.stiffness() * shear) / std::sqrt(3.0);
  const double limit = std::max(m.cohesion * std::cos(angle) - bulk * volume * std::sin(angle), 0.0);
  if (root_j2 > limit) {
    p.plastic_strain += std::sqrt(2.0 / 3) * shear.norm() * (1 - limit / root_j2);
    shear *= limit / root_j2;
  }
  p.strain = shear + Vector3d::Constant(volume / 3);
}

void snow(const MaterialParameters& m, Principal& p) {
  const Vector3d stretch = p.strain.array().exp();
  Vector3d kept = stretch.cwiseMax(1 - m.critical_compression).cwiseMin(1 + m.critical_stretch).array().log();
  const Lame after = lame(m, p.plastic_volume + (p.strain - kept).sum());
  const double budget = lame(m, p.plastic_volume).energy(p.strain);
  if (after.energy(kept) > budget) {
    // Overstretched axes stay at their limit and the others carry no stress.
    Matrix3d conditions = after.stiffness();
    Vector3d wanted = Vector3d::Zero();
    for (int i = 0; i < 3 && stretch[i] > 1 + m.critical_stretch; ++i) {
      conditions.row(i) = Vector3d::Unit(i);
      wanted[i] = kept[i];
    }
    const Vector3d relaxed = (conditions.inverse() * wanted)
                                 .cwiseMax(std::log(1 - m.critical_compression))
                                 .cwiseMin(std::log(1 + m.critical_stretch));
    const double least = after.energy(relaxed);
    kept =
        relaxed + (least < budget ? (budget - least) / (after.energy(kept) - least) : 0) * (kept - relaxed);
  }
  const Vector3d lost = p.strain - kept;
  p = {kept, p.plastic_strain + von_mises_stress(lost) * 2 / 3, p.plastic_volume + lost.sum()};
}

Principal yield(const MaterialParameters& m, Principal p) {
  const bool both = m.plasticity == Plasticity::rankine_von_mises;
  if (both || m.plasticity == Plasticity::rankine) rankine(m, p);
  if (both || m.plasticity == Plasticity::von_mises) von_mises(m, p);
  if (both) p.strain = cap_tension(lame(m, 0), p.strain, strength(m, m.tensile_strength, p.plastic_strain));
  if (m.plasticity == Plasticity::drucker_prager) drucker_prager(m, p);
  if (m.plasticity == Plasticity::snow) snow(m, p);
  return p;
}

/// The state after flow for `step` seconds, or as debris if that breaks it.
Principal flow_and_fail(const MaterialParameters& m, double step, const Principal& trial, double& damage) {
  Principal next = trial;
  if (damage < 1) {
    const Principal full = yield(m, trial);
    const double left = 1 / (1 + m.flow_rate * step);
    next = {left * trial.strain + (1 - left) * full.strain,
            left * trial.plastic_strain + (1 - left) * full.plastic_strain,
            left * trial.plastic_volume + (1 - left) * full.plastic_volume};
    const double weakest = std::min(m.yield_stress, m.tensile_strength);
    damage = std::max(1 - strength(m, weakest, next.plastic_strain) / weakest, 0.0);
    if (next.plastic_strain + next.strain.maxCoeff() >= m.fracture_strain) damage = 1;
    if (m.hardening_modulus < 0)
      next.plastic_strain = std::min(next.plastic_strain, -weakest / m.hardening_modulus);
  }
  if (damage < 1) return next;
  next.plastic_volume = trial.plastic_volume;
  next.strain.setConstant(loosen(trial.strain.sum(), 0, next.plastic_volume) / 3);
  return next;
}

}  // namespace

void deform(const MaterialParameters& m, double step, const Matrix3d& gradient, MaterialState& state) {
  if (m.elasticity == Elasticity::fluid) {
    const double ratio = state.deformation.determinant() * std::pow(1 + step * gradient.trace() / 3, 3);
    state.deformation = std::exp(loosen(std::log(ratio), 0, state.plastic_volume) / 3) * Matrix3d::Identity();
    return;
  }
  const Decomposition svd = decompose((Matrix3d::Identity() + step * gradient) * state.deformation);
  const Principal trial{svd.singularValues().array().log(), state.plastic_strain, state.plastic_volume};
  const Principal next = flow_and_fail(m, step, trial, state.damage);
  state.deformation =
      svd.matrixU() * next.strain.array().exp().matrix().asDiagonal() * svd.matrixV().transpose();
  state.plastic_strain = next.plastic_strain;
  state.plastic_volume = next.plastic_volume;
}

MaterialParameters without_weakening(MaterialParameters m, const MaterialState& state) {
  m.fracture_strain = unlimited;
  if (m.hardening_modulus >= 0) return m;
  m.yield_stress = strength(m, m.yield_stress, state.plastic_strain);
  m.tensile_strength = strength(m, m.tensile_strength, state.plastic_strain);
  m.hardening_modulus = 0;
  return m;
}

MaterialParameters without_flow(MaterialParameters m) {
  m.flow_rate = 0;
  m.fracture_strain = unlimited;
  return m;
}

double energy_density(const MaterialParameters& m, const MaterialState& state) {
  const Matrix3d& f = state.deformation;
  const double j = std::abs(f.determinant());
  if (m.elasticity == Elasticity::fluid) return m.bulk_modulus / 2 * std::pow(std::log(j), 2);
  const Lame k = lame(m, state.plastic_volume);
  const Decomposition svd = decompose(f);
  if (m.elasticity == Elasticity::corotated) {
    return k.mu * (f - svd.matrixU() * svd.matrixV().transpose()).squaredNorm() +
           k.lambda / 2 * std::pow(j - 1, 2);
  }
  if (m.elasticity == Elasticity::neo_hookean) {
    return k.mu / 2 * (f.squaredNorm() - 3) - k.mu * std::log(j) + k.lambda / 2 * std::pow(std::log(j), 2);
  }
  return k.energy(svd.singularValues().array().log());
}

Matrix3d piola_stress(const MaterialParameters& m, const MaterialState& state) {
  const Matrix3d& f = state.deformation;
  const double j = std::abs(f.determinant());
  const Matrix3d cofactor_by_j = f.inverse().transpose();
  if (m.elasticity == Elasticity::fluid) return m.bulk_modulus * std::log(j) * cofactor_by_j;
  const Lame k = lame(m, state.plastic_volume);
  if (m.elasticity == Elasticity::neo_hookean)
    return k.mu * (f - cofactor_by_j) + k.lambda * std::log(j) * cofactor_by_j;
  const Decomposition svd = decompose(f);
  if (m.elasticity == Elasticity::corotated) {
    return 2 * k.mu * (f - svd.matrixU() * svd.matrixV().transpose()) +
           k.lambda * (j - 1) * j * cofactor_by_j;
  }
  const Vector3d principal = k.stiffness() * svd.singularValues().array().log().matrix();
  return svd.matrixU() * principal.cwiseQuotient(svd.singularValues()).asDiagonal() *
         svd.matrixV().transpose();
}

Matrix3d kirchhoff_stress(const MaterialParameters& m, const MaterialState& state, const Matrix3d& gradient) {
  return piola_stress(m, state) * state.deformation.transpose() +
         m.viscosity * state.deformation.determinant() * (gradient + gradient.transpose());
}

double shear_modulus(const MaterialParameters& m, const MaterialState& state) {
  return lame(m, state.plastic_volume).mu;
}

double wave_speed(const MaterialParameters& m, const MaterialState& state, double cell_size) {
  const double j = std::abs(state.deformation.determinant());
  const double stretch = decompose(state.deformation).singularValues()[0];
  const Lame k = lame(m, state.plastic_volume);
  double modulus = k.lambda + 2 * k.mu;
  if (m.elasticity == Elasticity::fluid) modulus = m.bulk_modulus;
  if (m.elasticity == Elasticity::corotated)
    modulus = 2 * k.mu * stretch * stretch + std::max(k.lambda, 0.0) * j * j;
  if (m.elasticity == Elasticity::neo_hookean)
    modulus = 2 * k.mu * stretch * stretch + std::max(k.lambda, 0.0);
  modulus += decompose(kirchhoff_stress(m, state, Matrix3d::Zero())).singularValues()[0];
  return std::sqrt(modulus / m.density) + 4 * m.viscosity * j / (m.density * cell_size);
}

}  // namespace pliant::reference
