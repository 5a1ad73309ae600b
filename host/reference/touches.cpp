#include "reference/touches.hpp"

#include "reference/nearest_weights.hpp"

namespace pliant::reference {
namespace {

using contact::Feature;
using contact::Kind;
using Eigen::Vector3d;

/// A touch that may yet be hidden by a nearer one.
struct Sight {
  Touch touch;
  double score;
  bool is_over;
  std::size_t body;
  Kind kind;
};

class TouchFinder {
 public:
  TouchFinder(const Model& model, const contact::Features& features, const std::vector<ContactPoint>& points,
              double step, const contact::Reach& reach)
      : model_(model),
        features_(features),
        points_(points),
        cell_(model.policy.cell_size),
        step_(step),
        reach_(reach) {
    for (const ContactPoint& point : points) outward_.push_back(point.outward);
    for (std::size_t v = 0; v < features.rest.size(); ++v) {
      for (std::size_t k = features.wedges.starts[v]; k < features.wedges.starts[v + 1]; ++k) {
        const contact::Wedge& wedge = features.wedges.items[k];
        if (points[wedge.next].present && points[wedge.last].present)
          outward_[v] += wedge.angle * (at(wedge.next) - at(v)).cross(at(wedge.last) - at(v)).normalized();
      }
      outward_[v].normalize();
    }
  }

  void probe_bodies(const Blend& probe, const std::vector<Feature>& targets,
                    const std::vector<char>& tangled) {
    const std::size_t own = body_of(probe[0].first);
    const bool is_particle = probe[0].first >= features_.rest.size();
    const Vector3d place = position(probe);
    std::vector<Sight> sights;
    for (const Feature& target : targets) {
      const std::size_t body = body_of(target.points[0]);
      const bool is_face = target.kind == Kind::solid_face || target.kind == Kind::sheet_face;
      const bool is_wanted = is_face || ((is_particle || is_grain(probe)) &&
                                         (target.kind == Kind::strand || target.kind == Kind::particle));
      if (!is_wanted || (is_particle && features_.bodies[body].party == features_.bodies[own].party))
        continue;
      const double radii = standoff(probe, target) + radius(target.points[0]);
      const double look =
          std::max(radii + reach_.gap, target.kind == Kind::solid_face ? contact::deepest * cell_ : 0);
      if (is_far(target, place, look) || !is_whole(target)) continue;
      if (body == own && (features_.bodies[own].solver == SolverKind::rigid || tangled[own] != 0 ||
                          is_neighbour(probe, target)))
        continue;
      const Sight sight = is_face ? see_face(probe, target, radii) : see_line(probe, target, radii);
      if (position(sight.touch.points).norm() < look) sights.push_back(sight);
    }
    std::ranges::stable_sort(sights, {}, &Sight::score);
    std::vector<Sight> taken;
    for (const Sight& sight : sights) {
      const auto hides = [&](const Sight& nearer) {
        return nearer.body == sight.body &&
               !(sight.is_over && nearer.touch.normal.dot(sight.touch.normal) < contact::alike_normals);
      };
      if (taken.size() < contact::most_touches && std::ranges::none_of(taken, hides)) taken.push_back(sight);
    }
    for (Sight& sight : taken) {
      if (sight.kind == Kind::particle) {
        const ContactPoint &a = points_[probe[0].first], &b = points_[sight.touch.points.back().first];
        const double share =
            std::pow(a.fullness, 6) / (std::pow(a.fullness, 6) + std::pow(b.fullness, 6) + 1e-20);
        sight.touch.normal =
            (contact::line_weight * sight.touch.normal + (1 - share) * b.outward - share * a.outward)
                .normalized();
      }
      sight.touch.sets_back = is_particle && sight.kind != Kind::particle;
      add_between(sight.touch, own, sight.body);
    }
  }

  void probe_colliders(const Blend& probe, const Colliders& colliders) {
    const std::size_t before = all.size();
    for (std::size_t c = 0; c < model_.colliders.size() && all.size() < before + contact::most_touches; ++c) {
      const Collider& collider = model_.colliders[c];
      if (collider.cuts && is_grain(probe)) continue;
      const Surface surface = colliders.surface(c, position(probe));
      const double own =
          std::min(points_[probe[0].first].standoff * radius(probe[0].first),
                   collider.level_set ? level_set_touch * collider.level_set->voxel_size : unlimited);
      std::array sizes{collider.shape.half_size.x, collider.shape.half_size.y, collider.shape.half_size.z};
      std::ranges::sort(sizes);
      const double padding =
          collider.mesh || collider.level_set ? 0 : contact::least_collider_radius * cell_ - sizes[1];
      const double radii = colliders.is_thin(c) ? std::max({own, thin_skin * cell_, padding}) : own;
      Touch touch{probe, surface.normal, surface.distance - radii, radii,           1, collider.friction,
                  false, int(c),         Contact::separate,        surface.velocity};
      if (collider.contact != Contact::separate && touch.gap < holding_gap * cell_) {
        touch.kind = collider.contact;
        all.push_back(touch);
      } else {
        add(touch);
      }
    }
  }

  void cross_edges(const Feature& own, const Feature& other) {
    const std::size_t a = own.points[0], b = own.points[1], c = other.points[0], d = other.points[1];
    const double radii = radius(a) + radius(c);
    if (is_far(other, at(a), (at(b) - at(a)).norm() + radii + reach_.gap) || !is_whole(own) ||
        !is_whole(other))
      return;
    const auto blend = [&](const Eigen::Vector2d& s) {
      return Blend{{a, 1 - s[0]}, {b, s[0]}, {c, s[1] - 1}, {d, -s[1]}};
    };
    if (body_of(a) == body_of(c) && (a == c || a == d || b == c || b == d ||
                                     rest(blend(nearest_shares(rest(a), rest(b), rest(c), rest(d)))).norm() <
                                         contact::neighbouring_radii * radii))
      return;
    const Eigen::Vector2d shares = nearest_shares(at(a), at(b), at(c), at(d));
    const Vector3d away = position(blend(shares));
    Touch touch{blend(shares), away.normalized(), away.norm() - radii, radii};
    if (other.kind != Kind::strand)
      touch.activity = std::min(20 * std::min(shares.minCoeff(), 1 - shares.maxCoeff()), 1.0);
    if (other.kind == Kind::solid_edge)
      touch.activity *= opposed({{c, 1 - shares[1]}, {d, shares[1]}}, -touch.normal);
    add_between(touch, body_of(a), body_of(c));
  }

  bool is_whole(const Feature& feature) const {
    return std::ranges::all_of(feature.points, [this](std::uint32_t p) { return points_[p].present; });
  }

  std::vector<Touch> all;

 private:
  const Vector3d& at(std::size_t point) const { return points_[point].position; }
  Vector3d rest(std::size_t vertex) const { return to_eigen(cast<double>(features_.rest[vertex])); }
  std::size_t body_of(std::size_t point) const { return points_[point].body; }
  double radius(std::size_t point) const {
    return features_.bodies[body_of(point)].radius * points_[point].size;
  }
  bool is_solid(const Blend& probe) const { return features_.bodies[body_of(probe[0].first)].is_solid(); }

  bool is_grain(const Blend& probe) const {
    return features_.bodies[body_of(probe[0].first)].solver == SolverKind::elastons;
  }

  template <class Value>
  static Vector3d mix(const Blend& blend, const Value& value) {
    Vector3d total = Vector3d::Zero();
    for (const auto& [point, weight] : blend) total += weight * value(point);
    return total;
  }

  Vector3d position(const Blend& blend) const {
    return mix(blend, [this](std::size_t p) { return at(p); });
  }
  Vector3d rest(const Blend& blend) const {
    return mix(blend, [this](std::size_t p) { return rest(p); });
  }
  Vector3d outward(const Blend& blend) const {
    return mix(blend, [this](std::size_t p) { return outward_[p]; }).normalized();
  }

  double opposed(const Blend& solid, const Vector3d& normal) const {
    return std::clamp((-outward(solid).dot(normal) - 0.1) / 0.2, 0.0, 1.0);
  }

  double standoff(const Blend& probe, const Feature& target) const {
    const bool is_round = target.kind == Kind::particle || target.kind == Kind::strand;
    const bool is_vertex = features_.bodies[body_of(probe[0].first)].solver == SolverKind::lagrangian;
    return radius(probe[0].first) * (is_round    ? 1
                                     : is_vertex ? contact::vertex_standoff
                                                 : points_[probe[0].first].standoff);
  }

  bool is_far(const Feature& target, const Vector3d& place, double distance) const {
    const auto& [a, b, c] = target.points;
    return (at(a).cwiseMin(at(b)).cwiseMin(at(c)) - place)
               .cwiseMax(place - at(a).cwiseMax(at(b)).cwiseMax(at(c)))
               .maxCoeff() > distance;
  }

  bool is_neighbour(const Blend& probe, const Feature& face) const {
    if (is_grain(probe)) {
      return points_[probe[0].first].piece == points_[face.points[0]].piece &&
             (rest(probe) - rest(face.points[0])).norm() <
                 features_.bodies[body_of(face.points[0])].neighbourhood;
    }
    if (std::ranges::any_of(
            probe, [&](const auto& part) { return std::ranges::count(face.points, part.first) > 0; }))
      return true;
    Eigen::Matrix3d corners;
    corners << rest(face.points[0]), rest(face.points[1]), rest(face.points[2]);
    const Vector3d away = rest(probe) - corners * nearest_weights(corners, rest(probe));
    if (!is_solid(probe)) return away.norm() < 2 * contact::neighbouring_radii * radius(probe[0].first);
    const Vector3d front =
        (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0)).normalized();
    return away.norm() < cell_ && away.dot(front) < away.norm() / 2;
  }

  Sight see_face(const Blend& probe, const Feature& face, double radii) const {
    Eigen::Matrix3d corners;
    corners << at(face.points[0]), at(face.points[1]), at(face.points[2]);
    const Vector3d weights = nearest_weights(corners, position(probe)),
                   away = position(probe) - corners * weights;
    const Vector3d front =
        (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0)).normalized();
    const double height = away.dot(front), rim = contact::rim * cell_;
    const bool is_within = away.cross(front).norm() <= rim,
               is_behind = face.kind == Kind::solid_face && height < 0;
    Sight sight{{probe, away.normalized(), 0, radii},
                away.norm(),
                is_within && !is_behind,
                body_of(face.points[0]),
                face.kind};
    Touch& touch = sight.touch;
    for (int k = 0; k < 3; ++k) touch.points.emplace_back(face.points[k], -weights[k]);
    if (face.kind == Kind::solid_face) {
      if (is_solid(probe) || height <= 0) touch.normal = front;
      if (!is_solid(probe) && height <= 0) sight.score += contact::behind_penalty * cell_;
      touch.activity = is_within || (height > 0 && !is_solid(probe)) ? 1 : 0;
      if (is_solid(probe))
        sight.score +=
            contact::facing_penalty * cell_ * std::clamp(outward(probe).dot(front) + 0.3, 0.0, 1.0);
    }
    if (is_solid(probe)) touch.activity *= opposed(probe, touch.normal);
    touch.gap = away.dot(touch.normal) - radii;
    return sight;
  }

  Sight see_line(const Blend& probe, const Feature& target, double radii) const {
    const double share = nearest_share(at(target.points[0]), at(target.points[1]), position(probe));
    Blend both = probe;
    both.insert(both.end(), {{target.points[0], share - 1}, {target.points[1], -share}});
    const Vector3d away = position(both);
    return {{both, away.normalized(), away.norm() - radii, radii},
            away.norm(),
            share > 0 && share < 1,
            body_of(target.points[0]),
            target.kind};
  }

  void add_between(Touch touch, std::size_t own, std::size_t other) {
    touch.friction = std::min(model_.bodies[own].friction, model_.bodies[other].friction);
    if (touch.gap < reach_.gap) add(touch);
  }

  void add(Touch touch) {
    const double parting = touch.normal.dot(
        mix(touch.points, [this](std::size_t p) { return points_[p].velocity; }) - touch.goal);
    touch.activity *= std::pow(std::clamp(1 - (touch.gap + step_ * parting) / reach_.margin, 0.0, 1.0), 2);
    const double overlap = std::max(-touch.gap - contact::slop(touch.radii, cell_), 0.0);
    touch.goal += touch.normal * (std::min(contact::recovery * overlap / step_,
                                           contact::most_rebound * std::max(-parting, 0.0)) -
                                  std::max(touch.gap, 0.0) / step_);
    if (touch.activity > 0) all.push_back(touch);
  }

  const Model& model_;
  const contact::Features& features_;
  const std::vector<ContactPoint>& points_;
  double cell_, step_;
  contact::Reach reach_;
  Vectors outward_;
};

}  // namespace

std::vector<Touch> find_touches(const Model& model, const contact::Features& features,
                                const std::vector<ContactPoint>& points, const std::vector<char>& tangled,
                                bool hair_impulses, const Colliders& colliders, double step,
                                const contact::Reach& reach) {
  TouchFinder finder(model, features, points, step, reach);
  std::vector<Feature> targets = features.features;
  for (auto p = std::uint32_t(features.rest.size()); p < points.size(); ++p)
    targets.push_back({{p, p, p}, Kind::particle});

  for (const contact::Probe& probe : features.probes) {
    const auto& [a, b, c] = probe.points;
    if (!finder.is_whole({{a, b, c}, Kind::particle})) continue;
    const Blend blend{
        {a, 1 - double(probe.weights.y) - probe.weights.z}, {b, probe.weights.y}, {c, probe.weights.z}};
    const std::size_t before = finder.all.size();
    const int memory = 2 * int(&probe - features.probes.data());
    finder.probe_bodies(blend, targets, tangled);
    const std::size_t between = finder.all.size();
    finder.probe_colliders(blend, colliders);
    if (between > before) finder.all[before].memory = memory;
    if (finder.all.size() > between) finder.all[between].memory = memory + 1;
  }
  for (std::size_t p = features.rest.size(); p < points.size(); ++p) {
    if (points[p].present) finder.probe_bodies({{p, 1}}, targets, tangled);
  }
  for (std::size_t i = 0; i < features.thin_edges; ++i) {
    for (std::size_t j = 0; j < features.features.size(); ++j) {
      const Feature &own = features.features[i], &other = features.features[j];
      const bool is_wanted = other.kind == own.kind
                                 ? j > i && (own.kind != Kind::strand || hair_impulses)
                                 : other.kind == Kind::sheet_edge || other.kind == Kind::solid_edge;
      if (is_wanted) finder.cross_edges(own, other);
    }
  }
  return finder.all;
}

}  // namespace pliant::reference
