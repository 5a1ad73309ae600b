#include "reference/lagrangian.hpp"

#include <algorithm>

namespace pliant::reference {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using mpm::Fate;

Meshes::Meshes(const Model& model, MpmState& state) : model_(model), state_(state) {
  for (const Body& body : model.bodies)
    particle_of_.emplace_back(body.is_meshed() ? body.positions.size() : 0, -1);
  for (std::size_t i = 0; i < state.particles.size(); ++i) {
    const Particle& p = state.particles[i];
    if (is_vertex(model, p)) particle_of_[p.body][p.id] = int(i);
  }
}

Particle& Meshes::vertex(const Tetrahedron& tet, int corner) const {
  return state_.particles.at(particle_of_[tet.body][tet.vertices[corner]]);
}

Corners Meshes::places_of(const Tetrahedron& tet) const {
  return {vertex(tet, 0).position, vertex(tet, 1).position, vertex(tet, 2).position, vertex(tet, 3).position};
}

bool Meshes::is_whole(const Tetrahedron& tet) const {
  return std::ranges::all_of(tet.vertices, [&](int id) { return particle_of_[tet.body][id] >= 0; });
}

void Meshes::for_vertices(const Tetrahedron& tet, const std::function<void(Particle&)>& visit) const {
  for (const int id : tet.vertices) {
    if (const int i = particle_of_[tet.body][id]; i >= 0) visit(state_.particles[i]);
  }
}

Particle Meshes::debris_of(const Tetrahedron& tet) const {
  Particle made{tet.body, tet.debris_id, -1};
  made.state = tet.bounded_state(places_of(tet));
  for_vertices(tet, [&made](const Particle& p) {
    made.position += p.position / 4;
    made.velocity += p.velocity / 4;
    made.gradient += p.gradient / 4;
  });
  return made;
}

bool Meshes::follow(double step) {
  std::vector<Particle> debris;
  std::map<Particle*, Matrix3d> turns;
  for (Tetrahedron& tet : state_.elements) {
    if (tet.fate == Fate::intact && !is_whole(tet)) tet.fate = Fate::dropped;
    if (tet.fate != Fate::intact) continue;
    const auto response = tet.respond(model_.bodies[tet.body].material, places_of(tet), step, 1);
    tet.history = response.state;
    tet.plastic_offset = response.plastic_inverse - Matrix3d::Identity();
    if (tet.history.damage < 1 && response.plastic_inverse.squaredNorm() <= mpm::worst_distortion) continue;
    tet.fate = Fate::handed_over;
    debris.push_back(debris_of(tet));
    for_vertices(tet, [&](Particle& p) { turns[&p] = rotation_of(debris.back().state.deformation); });
  }
  for (const Tetrahedron& tet : state_.elements) {
    if (tet.fate == Fate::intact && !turns.empty())
      for_vertices(tet, [&turns](Particle& p) { turns.erase(&p); });
  }
  for (const auto& [p, turn] : turns) state_.turns[p->body][p->id] = Eigen::Quaterniond(turn);
  state_.particles.insert(state_.particles.end(), debris.begin(), debris.end());
  weigh();
  return !debris.empty();
}

void Meshes::weigh() {
  for (Particle& p : state_.particles) {
    const Body& body = model_.bodies[p.body];
    if (!body.is_meshed()) continue;
    p.volume = is_vertex(model_, p) ? 0 : mpm::debris_share * body.tet_volumes[p.id - body.positions.size()];
  }
  for (const Tetrahedron& tet : state_.elements) {
    const double left = tet.fate == Fate::handed_over ? 1.0 - mpm::debris_share : 1;
    for_vertices(tet, [&](Particle& p) { p.volume += left * tet.volume / 4; });
  }
  for (Particle& p : state_.particles) p.mass = model_.bodies[p.body].material.density * p.volume;
}

void Meshes::load() {
  for (Particle& p : state_.particles) {
    p.force.setZero();
    p.stiffness = 0;
  }
  for (const Tetrahedron& tet : state_.elements) {
    if (tet.fate != Fate::intact) continue;
    const auto response = tet.respond(without_flow(model_.bodies[tet.body].material), places_of(tet), 0,
                                      model_.policy.cell_size);
    for (int k = 0; k < 4; ++k) {
      vertex(tet, k).force += response.forces[k];
      vertex(tet, k).stiffness += response.stiffness[k];
    }
  }
}

std::vector<Vector3d> Meshes::forces_at(const std::vector<Vector3d>& places, double step) const {
  std::vector<Vector3d> forces(places.size(), Vector3d::Zero());
  for (const Tetrahedron& tet : state_.elements) {
    if (tet.fate != Fate::intact) continue;
    const auto index = [&](int k) { return particle_of_[tet.body][tet.vertices[k]]; };
    const auto response =
        tet.respond(without_weakening(model_.bodies[tet.body].material, tet.history),
                    {places[index(0)], places[index(1)], places[index(2)], places[index(3)]}, step, 1);
    for (int k = 0; k < 4; ++k) forces[index(k)] += response.forces[k];
  }
  return forces;
}

void Meshes::describe() {
  struct Sums {
    double all = 0, intact = 0;
    MaterialState state{Matrix3d::Zero()};
  };
  std::map<Particle*, Sums> sums;
  for (const Tetrahedron& tet : state_.elements) {
    for_vertices(tet, [&](Particle& p) {
      Sums& sum = sums[&p];
      sum.all += tet.working_volume;
      sum.state.plastic_strain += tet.working_volume * tet.history.plastic_strain;
      sum.state.damage += tet.working_volume * tet.history.damage;
      if (tet.fate != Fate::intact) return;
      sum.intact += tet.working_volume;
      sum.state.plastic_volume += tet.working_volume * tet.history.plastic_volume;
      sum.state.deformation += tet.working_volume * tet.elastic_deformation(places_of(tet));
    });
  }
  for (const auto& [p, sum] : sums) {
    p->state = {state_.turns[p->body][p->id].toRotationMatrix(), sum.state.plastic_strain / sum.all, 0,
                sum.state.damage / sum.all};
    if (sum.intact == 0) continue;
    p->state.deformation = sum.state.deformation / sum.intact;
    p->state.plastic_volume = sum.state.plastic_volume / sum.intact;
  }
}

double Meshes::elastic_energy(std::size_t body) const {
  double energy = 0;
  for (const Tetrahedron& tet : state_.elements) {
    if (tet.body == body && tet.fate == Fate::intact)
      energy += tet.working_volume *
                energy_density(model_.bodies[body].material, tet.bounded_state(places_of(tet)));
  }
  return energy;
}

}  // namespace pliant::reference
