#include "solvers/structured/mesh.hpp"

#include "solvers/fixed_point.hpp"
#include "solvers/structured/rigid_motion.hpp"

namespace pliant::structured {
namespace {

/// An implicit step lets a wave cross at most this many elements, as float velocities can be solved no
/// closer.
constexpr double most_elements_crossed = 200;

double longest_edge(const Body& body) {
  const coupled::Structure& structure = *body.structure;
  double longest = 0;
  const auto measure = [&](const auto& corners) {
    for (const auto* places : {&body.positions, &structure.scrambled}) {
      for (std::size_t k = 0; k < corners.size() && !places->empty(); ++k)
        longest = max(longest, length((*places)[corners[k]] - (*places)[corners[(k + 1) % corners.size()]]));
    }
  };
  std::ranges::for_each(body.tets, measure);
  std::ranges::for_each(structure.faces, measure);
  for (const coupled::Strand& strand : structure.strands) {
    for (std::uint32_t k = 0; k < strand.segments(); ++k)
      measure(std::array{strand.first + k, strand.first + (k + 1) % strand.count});
  }
  return longest;
}

State state_at_rest(const Model& party, const Mesh& mesh) {
  State state{.status = {.smallest_stable_step = unlimited}};
  for (const Body& body : party.bodies)
    state.positions.insert(state.positions.end(), body.positions.begin(), body.positions.end());
  state.velocities.resize(mesh.vertex_count());
  state.forces.resize(mesh.vertex_count());
  state.impulses.resize(party.colliders.size() + party.grips.size());
  state.present.assign(mesh.vertex_count(), 1);
  state.history.resize(tet_history * mesh.tets.size());
  for (const Vec3d& d : mesh.directors) state.history.insert(state.history.end(), {d.x, d.y, d.z, 0});
  return state;
}

void choose_leads(const Model& party, Mesh& mesh) {
  const Reading rest(mesh, state_at_rest(party, mesh));
  std::vector<double> squared_frequencies(mesh.bodies.size(), 1e-30);
  for (std::size_t v = 0; v < mesh.vertex_count(); ++v) {
    double& highest = squared_frequencies[mesh.vertex_bodies[v]];
    highest = max(highest, rest.stiffness[v] / mesh.masses[v]);
  }
  const double least = party.solver == SolverKind::fem ? least_solid_damping : least_thin_damping;
  const double damping = least + (1 - least) * party.rpic_damping;
  for (std::size_t b = 0; b < mesh.bodies.size(); ++b)
    mesh.bodies[b].lead = float(2 * damping / std::sqrt(squared_frequencies[b]));
}

}  // namespace

Mesh::Mesh(const Model& party) : first_vertices{0} {
  for (const Body& body : party.bodies) {
    const double size = longest_edge(body) / 4;
    const auto metres_per_fixed = float(size / fixed_per_size);
    for (std::size_t id = 0; id < body.positions.size(); ++id) {
      vertex_bodies.push_back(std::uint32_t(bodies.size()));
      masses.push_back(body.material.density * body.volume_of(id));
      grips.push_back(body.grip.empty() ? -1 : body.grip[id]);
    }
    bodies.push_back({make_material(body.material), body.center,
                      1 / (double(metres_per_fixed) * fixed_per_size), metres_per_fixed, 0});
    if (body.solver == SolverKind::fem) add_tets(body, *this);
    if (body.solver == SolverKind::hair) add_strands(body, *this);
    if (body.solver == SolverKind::cloth) add_sheet(body, *this);
    first_vertices.push_back(std::uint32_t(masses.size()));
  }
  if (!party.implicit && party.solver != SolverKind::rigid) choose_leads(party, *this);
}

void add_tets(const Body& body, Mesh& mesh) {
  const std::uint32_t first = mesh.first_vertices.back();
  const double unit = mesh.bodies.back().tet_unit();
  for (std::size_t e = 0; e < body.tets.size(); ++e) {
    const auto& [a, b, c, d] = body.tets[e];
    const Mat3d edges = mpm::rest_edges(body, e, unit);
    const double volume = determinant(edges) * unit * unit * unit / 6;
    mesh.tets.push_back({{first + a, first + b, first + c, first + d},
                         std::uint32_t(mesh.bodies.size() - 1),
                         {edges, body.material.density * volume * body.tet_shares[e]}});
  }
}

State first_state(const Model& party, const Mesh& mesh) {
  State state = state_at_rest(party, mesh);
  for (std::size_t v = 0; v < mesh.vertex_count(); ++v) {
    const Body& body = party.bodies[mesh.vertex_bodies[v]];
    if (const std::vector<Vec3d>& start = body.structure->scrambled; !start.empty())
      state.positions[v] = start[v - mesh.first_vertices[mesh.vertex_bodies[v]]];
    state.velocities[v] = body.velocity + cross(body.angular_velocity, state.positions[v] - body.center);
  }
  for (std::size_t s = 0; s < mesh.segments.size(); ++s) {
    const auto& [corners, body, rest] = mesh.segments[s];
    const Vec3d edge = state.positions[corners[1]] - state.positions[corners[0]];
    const Vec3d& spin = party.bodies[body].angular_velocity;
    const double lead = mesh.bodies[body].lead, own_spin = dot(spin, normalized(edge));
    const Vec3d director = turned_director(mesh.directors[s], normalized(edge),
                                           normalized(edge + lead * cross(spin, edge)), lead * own_spin);
    std::ranges::copy(std::array{director.x, director.y, director.z, own_spin},
                      &state.history[segment_history * s]);
  }
  for (const Body& body : party.bodies) {
    if (body.solver == SolverKind::rigid) state.rigid.push_back(first_rigid_state(body));
  }
  return state;
}

void State::exchange(Archive& archive) {
  exchange_status(archive, status);
  archive.fixed("impulses", std::span(impulses));
  if (!rigid.empty()) {
    using Numbers = std::array<double, sizeof(RigidState) / sizeof(double)>;
    for (std::size_t b = 0; b < rigid.size(); ++b) {
      auto numbers = std::bit_cast<Numbers>(rigid[b]);
      archive.fixed("rigid." + std::to_string(b), std::span<double>(numbers));
      rigid[b] = std::bit_cast<RigidState>(numbers);
    }
    return;
  }
  archive.value("rate", rate);
  archive.fixed("position", std::span(positions));
  archive.fixed("velocity", std::span(velocities));
  archive.fixed("force", std::span(forces));
  archive.fixed("present", std::span(present));
  archive.fixed("history", std::span(history));
}

double touching_step(const Model& party) {
  double step = unlimited;
  for (const Body& body : party.bodies) {
    const Material m = make_material(body.material);
    step = min(step, 2 * party.policy.cfl * typical_size(body) /
                         std::sqrt((m.lambda + 2 * m.mu) * m.inverse_density));
  }
  return step;
}

double longest_implicit_step(const Model& party) { return most_elements_crossed * touching_step(party); }

double first_step(const Model& party) {
  if (party.implicit) return longest_implicit_step(party);
  const Mesh mesh(party);
  const State state = first_state(party, mesh);
  return state.rigid.empty() ? step_at_rate(party, Reading(mesh, state).rate)
                             : longest_rigid_step(party, state.rigid);
}

}  // namespace pliant::structured
