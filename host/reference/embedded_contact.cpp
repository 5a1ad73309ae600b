#include "reference/embedded_contact.hpp"

#include <algorithm>

namespace pliant::reference {
namespace {

using Eigen::Vector3d;

struct Meeting {
  ParticleName a, b;
  Vector3d normal;
  double gap, presence;
  Vector3d impulse = Vector3d::Zero();
};

bool are_linked(const EmbeddedParticle& p, std::size_t other) {
  const auto link = p.links.find(other);
  return link != p.links.end() && link->second.weight + link->second.target > 0;
}

std::vector<Meeting> find_meetings(const std::vector<EmbeddedBody>& bodies, double step, double margin) {
  struct Ball {
    ParticleName name;
    const EmbeddedParticle* particle;
    double size;
  };
  std::vector<Ball> balls;
  for (std::size_t body = 0; body < bodies.size(); ++body) {
    for (std::size_t id = 0; id < bodies[body].particles.size(); ++id) {
      const EmbeddedParticle& p = bodies[body].particles[id];
      if (p.present) balls.push_back({{body, id}, &p, p.size()});
    }
  }
  std::vector<Meeting> meetings;
  for (auto a = balls.begin(); a != balls.end(); ++a) {
    for (auto b = a + 1; b != balls.end(); ++b) {
      const EmbeddedParticle &p = *a->particle, &q = *b->particle;
      const Vector3d between = q.position - p.position;
      double reach = (a->size + b->size) / 2;
      if (between.squaredNorm() > 16 * reach * reach) continue;
      if (a->name.first == b->name.first) {
        if (are_linked(p, b->name.second)) continue;
        reach = std::min(reach, std::max(embedding::least_contact_share * reach,
                                         embedding::self_contact_share * (q.embedded - p.embedded).norm()));
      }
      const Vector3d normal = between.isZero(0) ? Vector3d::UnitX() : between.normalized();
      const double gap = between.norm() - reach,
                   gap_after = gap + step * std::min((q.velocity - p.velocity).dot(normal), 0.0);
      if (gap_after < margin)
        meetings.push_back({a->name, b->name, normal, gap, std::min(1 - gap_after / margin, 1.0)});
    }
  }
  return meetings;
}

}  // namespace

void push_apart(const Model& model, std::vector<EmbeddedBody>& bodies, double step, double kick,
                ContactForces& forces) {
  const auto velocity = [&](const ParticleName& name) -> Vector3d& {
    return bodies[name.first].particles[name.second].velocity;
  };
  const auto mass = [&](const ParticleName& name) { return bodies[name.first].mass(name.second); };
  const auto set_impulse = [&](Meeting& m, const Vector3d& impulse) {
    velocity(m.a) -= (impulse - m.impulse) / mass(m.a);
    velocity(m.b) += (impulse - m.impulse) / mass(m.b);
    m.impulse = impulse;
  };
  std::vector<Meeting> meetings =
      find_meetings(bodies, step, embedding::contact_margin * smallest_size(model));
  std::map<ParticleName, double> crowding;
  for (Meeting& m : meetings) {
    crowding[m.a] += m.presence;
    crowding[m.b] += m.presence;
    if (const auto last = forces.find({m.a, m.b}); last != forces.end())
      set_impulse(m, m.presence * kick * last->second);
  }
  for (int sweep = 0; sweep < embedding::contact_iterations; ++sweep) {
    std::vector<Vector3d> impulses;
    for (const Meeting& m : meetings) {
      const double first = mass(m.a) / std::max(crowding[m.a], 1.0),
                   second = mass(m.b) / std::max(crowding[m.b], 1.0);
      const Vector3d excess = velocity(m.a) - velocity(m.b) - std::max(m.gap, 0.0) / step * m.normal;
      const Vector3d stopping = m.impulse + m.presence * first * second / (first + second) * excess;
      const double normal = std::max(stopping.dot(m.normal), 0.0);
      const Vector3d sideways = (Eigen::Matrix3d::Identity() - m.normal * m.normal.transpose()) * stopping;
      const double friction = std::min(model.bodies[m.a.first].friction, model.bodies[m.b.first].friction);
      impulses.emplace_back(normal * m.normal +
                            std::min(sideways.norm(), friction * normal) * sideways.normalized());
    }
    for (std::size_t k = 0; k < meetings.size(); ++k) set_impulse(meetings[k], impulses[k]);
  }
  forces.clear();
  for (const Meeting& m : meetings) forces[{m.a, m.b}] = m.impulse / kick;
}

}  // namespace pliant::reference
