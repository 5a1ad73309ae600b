// A body of elastons, with a dense matrix for each elaston and each tie.

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>

#include "reference/contact.hpp"
#include "reference/elaston_field.hpp"
#include "reference/elaston_law.hpp"
#include "reference/member.hpp"
#include "solvers/contact/rules.hpp"
#include "solvers/elastons/substance.hpp"

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::MatrixX3d;
using Eigen::Vector3d;
namespace fate = elastons::fate;
namespace past = elastons::past;

MatrixX3d field_from(const std::vector<Vec3d>& coefficients) {
  MatrixX3d field(coefficients.size(), 3);
  for (Eigen::Index row = 0; row < field.rows(); ++row) field.row(row) = to_eigen(coefficients[row]);
  return field;
}

/// Where each entry of a symmetric matrix is among a Sym3's numbers.
constexpr std::array symmetric_places{0, 3, 4, 3, 1, 5, 4, 5, 2};

ElastonMoments read_moments(const double* numbers) {
  ElastonMoments moments;
  for (int k = 0; k < 36; ++k) moments(k) = numbers[k / 9 * 6 + symmetric_places[k % 9]];
  return moments;
}

void write_moments(const ElastonMoments& moments, double* numbers) {
  for (int k = 0; k < 36; ++k) numbers[k / 9 * 6 + symmetric_places[k % 9]] = moments(k);
}

/// Whether a blade cuts a link, whose two ends are given before and after a step.
bool blade_cuts(const Collider& blade, double cell_size, const std::array<double, 2>& times,
                std::array<Eigen::Matrix<double, 3, 2>, 2> ends) {
  for (int when = 0; when < 2; ++when) {
    const Primitive now = moved(blade.shape, blade.motion, times[when]);
    Matrix3d axes;
    axes << to_eigen(now.axes.x), to_eigen(now.axes.y), to_eigen(now.axes.z);
    ends[when] = (axes.transpose() * (ends[when].colwise() - to_eigen(now.center))).colwise() +
                 cell_size * to_eigen(cast<double>(elastons::blade_offset()));
  }
  const Vector3d half = to_eigen(blade.shape.half_size);
  int longest = 1, thinnest = 0;
  if (blade.shape.kind == PrimitiveKind::box) {
    half.maxCoeff(&longest);
    half.minCoeff(&thinnest);
    const double share = ends[1](thinnest, 0) / (ends[1](thinnest, 0) - ends[1](thinnest, 1));
    const Vector3d crossing = ends[1] * Eigen::Vector2d(1 - share, share);
    if (share >= 0 && share <= 1 && (crossing.cwiseAbs().array() <= half.array()).all()) return true;
  }
  const auto side = [&](int when) { return ends[when].col(0).cross(ends[when].col(1))[longest]; };
  if (side(0) * side(1) >= 0) return false;
  Eigen::Matrix<double, 3, 2> then = (side(0) * ends[1] - side(1) * ends[0]) / (side(0) - side(1));
  const Eigen::RowVector2d heights = then.row(longest);
  then.row(longest).setZero();
  const double share = then.col(0).dot(then.col(0) - then.col(1)) / (then.col(0) - then.col(1)).squaredNorm();
  return share > 0 && share < 1 && std::abs(heights * Eigen::Vector2d(1 - share, share)) <= half[longest];
}

class ElastonMember final : public Member, public elastons::Substance {
 public:
  explicit ElastonMember(Model party) : Substance(std::move(party)), unbladed_(model_) {
    drop_blades();
    restore();
  }

  void move_collider(const ColliderMove& move) override {
    model_.take(move);
    drop_blades();
  }

  BodySet& bodies() override { return *this; }
  double longest_step() const override { return elastons::longest_step(model_, state_.flow_rate); }

  std::vector<ContactPoint> contact_points() override {
    std::vector<ContactPoint> points;
    for (std::size_t p = 0; p < state_.points.size(); ++p) {
      const elastons::Exposure& exposure = topology_.exposures[p];
      points.push_back({to_eigen(state_.positions[p]), field_.points[p].of(velocities_).transpose(), 0, 0,
                        state_.holders[p], state_.points[p] == fate::whole && exposure.standoff > 0});
      if (!points[p].present) continue;
      points[p].outward = rotations_[state_.elastons[p]] * to_eigen(cast<double>(exposure.outward));
      points[p].fullness = contact::surface_fullness * points[p].outward.norm();
      points[p].piece = topology_.elastons[state_.elastons[p]].piece;
      points[p].standoff = exposure.standoff;
    }
    return points;
  }

  bool begin_step(double end) override {
    release_grips(end);
    end_ = end;
    const double step = end - state_.status.time, decay = std::exp(-model_.drag * step);
    MatrixX3d unforced = decay * velocities_;
    for (Eigen::Index row = 0; row < unforced.rows(); row += topology_.terms)
      unforced.row(row) += decay * step * to_eigen(model_.gravity) + (1 - decay) * to_eigen(model_.wind);
    const auto imbalance = [&](const MatrixX3d& velocities) -> MatrixX3d {
      return field_.masses.asDiagonal() * (unforced - velocities) -
             decay * step * (loads_ + elastons::lead_of(model_, step) * stiffen(velocities));
    };
    velocities_ = unforced;
    follow_grips(step);
    foresee_turns(step);
    balance(imbalance);
    const MatrixX3d borne = imbalance(velocities_) / decay;
    for (std::size_t n = 0; n < topology_.nodes.size(); ++n) {
      if (topology_.nodes[n].holder < 0) continue;
      Vec3d& total = state_.impulses[model_.colliders.size() + topology_.nodes[n].holder];
      total = total + from_eigen(borne.row(Eigen::Index(n) * topology_.terms));
    }
    return true;
  }

  Vectors respond(const Vectors& impulses) override {
    const MatrixX3d changes = changes_under(impulses);
    Vectors result;
    for (const Measures& point : field_.points) result.emplace_back(point.of(changes).transpose());
    return result;
  }

  std::vector<double> mobilities(const std::vector<double>& loads) override {
    Eigen::VectorXd totals = Eigen::VectorXd::Zero(lightness_.size());
    for (std::size_t p = 0; p < loads.size(); ++p)
      totals(field_.points[p].coefficients) +=
          loads[p] * field_.points[p].weights.row(0).cwiseAbs().transpose();
    totals.array() *= lightness_.array();
    std::vector<double> result;
    for (const Measures& point : field_.points)
      result.push_back(point.weights.row(0).cwiseAbs().dot(totals(point.coefficients)));
    return result;
  }

  void end_step(const Vectors& impulses, const Vectors& /*nudges*/, bool ends_frame) override {
    const double step = end_ - state_.status.time;
    velocities_ += changes_under(impulses);
    displacements_ += step * velocities_;
    elastons::StepReport report{};
    move_points(step, report);
    strain(step, report);
    finish_step(end_, report, ends_frame);
  }

 private:
  void fetch() override {
    for (Eigen::Index row = 0; row < velocities_.rows(); ++row) {
      state_.displacements[row] = from_eigen(displacements_.row(row));
      state_.velocities[row] = from_eigen(velocities_.row(row));
    }
  }

  void restore() override {
    field_ = ElastonField(body_, state_, topology_);
    displacements_ = field_from(state_.displacements);
    velocities_ = field_from(state_.velocities);
    lightness_ = field_.masses.cwiseInverse();
    for (Eigen::Index row = 0; row < lightness_.size(); ++row)
      lightness_[row] *= topology_.nodes[row / topology_.terms].holder < 0 ? 1 : 0;
    elastons::StepReport unused{};
    strain(0, unused);
  }

  void follow_grips(double step) {
    for (Eigen::Index row = 0; row < velocities_.rows(); ++row) {
      const elastons::Node& node = topology_.nodes[row / topology_.terms];
      if (node.holder < 0) continue;
      const auto term = std::size_t(row % topology_.terms);
      const auto at = [&](const Vector3d& place) {
        return frame_velocity(model_.grips[node.holder].motion, state_.status.time, step, place);
      };
      const Vector3d place =
          to_eigen(term < 4 ? node.rest[term] : Vec3d{}) + displacements_.row(row).transpose();
      velocities_.row(row) = term == 0 ? at(place) : at(place) - at(Vector3d::Zero());
    }
  }

  void foresee_turns(double step) {
    for (std::size_t e = 0; e < field_.elastons.size(); ++e) {
      const ElastonMoments gradient = field_.elastons[e].of(displacements_).transpose();
      const ElastonMoments strains =
          turning_strains(gradient, step * field_.elastons[e].of(velocities_).transpose());
      field_.elastons[e].spread((loads_per_strain_[e] * strains.reshaped()).reshaped(3, 12).transpose(),
                                loads_);
    }
  }

  /// Conjugate gradients to rounding, on the free velocities.
  template <class Imbalance>
  void balance(const Imbalance& imbalance) {
    const MatrixX3d at_rest = imbalance(MatrixX3d::Zero(velocities_.rows(), 3));
    MatrixX3d left = imbalance(velocities_), direction = lightness_.asDiagonal() * left;
    const double first = left.cwiseProduct(direction).sum();
    for (double error = first; error > 1e-18 * first;) {
      const double size = direction.norm();
      const MatrixX3d image = size * (at_rest - imbalance(direction / size));
      const double share = error / direction.cwiseProduct(image).sum();
      velocities_ += share * direction;
      left -= share * image;
      const double before = std::exchange(error, lightness_.dot(left.rowwise().squaredNorm()));
      direction = lightness_.asDiagonal() * left + error / before * direction;
    }
  }

  MatrixX3d changes_under(const Vectors& impulses) const {
    MatrixX3d totals = MatrixX3d::Zero(velocities_.rows(), 3);
    for (std::size_t p = 0; p < impulses.size(); ++p)
      field_.points[p].spread(impulses[p].transpose(), totals);
    return lightness_.asDiagonal() * totals;
  }

  void drop_blades() {
    unbladed_.colliders = model_.colliders;
    std::erase_if(unbladed_.colliders, [](const Collider& collider) { return collider.cuts; });
  }

  void move_points(double step, elastons::StepReport& report) {
    const Colliders colliders(unbladed_, state_.status.time, step);
    const std::vector<Vec3d> before = state_.positions;
    for (std::size_t p = 0; p < before.size(); ++p) {
      if (state_.points[p] != fate::whole) continue;
      const Vector3d x = to_eigen(before[p]), velocity = field_.points[p].of(velocities_).transpose();
      const Vector3d next =
          state_.holders[p] >= 0 ? x + step * velocity : colliders.guard(x, x + step * velocity);
      state_.positions[p] = from_eigen(next);
      report.top_speed = std::max(velocity.norm(), report.top_speed);
      if (is_stray(model_, next)) lose(state_.points[p], report);
    }
    for (std::size_t k = 0; k < state_.links.size(); ++k) {
      const auto ends = [link = body_.matter->links[k]](const std::vector<Vec3d>& places) {
        return (Eigen::Matrix<double, 3, 2>() << to_eigen(places[link[0]]), to_eigen(places[link[1]]))
            .finished();
      };
      for (const Collider& blade : model_.colliders) {
        if (blade.cuts && state_.links[k] == fate::whole &&
            blade_cuts(blade, model_.policy.cell_size, {state_.status.time, end_},
                       {ends(before), ends(state_.positions)}))
          lose(state_.links[k], report);
      }
    }
  }

  static void lose(char& what, elastons::StepReport& report) {
    what = fate::leaving;
    report.has_losses = true;
  }

  /// Lets each elaston flow through a step or through none, and linearises it.
  void strain(double step, elastons::StepReport& report) {
    const ElastonMatrix moduli = elaston_moduli(body_.material);
    loads_ = pull_ties(displacements_);
    stiffnesses_.clear();
    loads_per_strain_.clear();
    rotations_.clear();
    state_.strains.resize(24 * topology_.elastons.size());
    for (std::size_t e = 0; e < topology_.elastons.size(); ++e) {
      double* own = &state_.pasts[past::size * e];
      const ElastonMoments gradient = field_.elastons[e].of(displacements_).transpose();
      const ElastonMoments total = elaston_strains(gradient);
      ElastonMoments plastic = read_moments(own + past::plastic);
      const double flow = step > 0 ? flow_elaston(body_.material, step, total, own[past::strain],
                                                  own[past::swelling] / elastons::resampling_strain, plastic)
                                   : 0;
      write_moments(plastic, own + past::plastic);
      write_moments(total - plastic, &state_.strains[24 * e]);
      own[past::strain] += flow;
      report.flow = std::max(report.flow, flow);
      report.fresh_strain = std::max(report.fresh_strain, own[past::fresh_strain] += flow);

      const double volume = topology_.elastons[e].volume;
      const ElastonMatrix jacobian = elaston_jacobian(gradient);
      const Eigen::Matrix<double, 36, 1> stress = volume * moduli * (total - plastic).reshaped();
      field_.elastons[e].spread((jacobian.transpose() * stress).reshaped(3, 12).transpose(), loads_);
      loads_per_strain_.emplace_back(volume * jacobian.transpose() * moduli);
      ElastonMatrix stiffness = loads_per_strain_.back() * jacobian;
      const Eigen::SelfAdjointEigenSolver<Matrix3d> principal(stress.head<9>().reshaped(3, 3));
      const Matrix3d tension = principal.eigenvectors() * principal.eigenvalues().cwiseMax(0).asDiagonal() *
                               principal.eigenvectors().transpose();
      for (int k = 0; k < 9; ++k)
        stiffness.block<3, 3>(k / 3 * 3, k % 3 * 3).diagonal().array() += tension(k);
      stiffnesses_.push_back(stiffness);
      rotations_.push_back(elaston_rotation(gradient));
    }
  }

  MatrixX3d pull_ties(const MatrixX3d& field) const {
    MatrixX3d loads = MatrixX3d::Zero(field.rows(), 3);
    for (std::size_t t = 0; t < field_.ties.size(); ++t)
      field_.ties[t].spread(
          body_.material.youngs_modulus * topology_.ties[t].stiffness * field_.ties[t].of(field), loads);
    return loads;
  }

  MatrixX3d stiffen(const MatrixX3d& change) const {
    MatrixX3d loads = pull_ties(change);
    for (std::size_t e = 0; e < stiffnesses_.size(); ++e) {
      const ElastonMoments gradient = field_.elastons[e].of(change).transpose();
      const Eigen::Matrix<double, 36, 1> stress = stiffnesses_[e] * gradient.reshaped();
      field_.elastons[e].spread(stress.reshaped(3, 12).transpose(), loads);
    }
    return loads;
  }

  Model unbladed_;
  ElastonField field_;
  MatrixX3d displacements_, velocities_, loads_;
  Eigen::VectorXd lightness_;  ///< one over each coefficient's mass, or zero if it is held
  std::vector<ElastonMatrix> stiffnesses_, loads_per_strain_;
  std::vector<Matrix3d> rotations_;
  double end_ = 0;
};

}  // namespace

std::unique_ptr<Member> make_elaston_member(Model model) {
  return std::make_unique<ElastonMember>(std::move(model));
}

}  // namespace pliant::reference
