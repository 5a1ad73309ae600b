#include "solvers/structured/bodies.hpp"

#include <stdexcept>

#include "solvers/stepping.hpp"
#include "solvers/structured/rigid_motion.hpp"
#include "solvers/totals.hpp"

namespace pliant::structured {
namespace {

void place_rigid_points(const Model& party, const Mesh& mesh, State& state) {
  for (std::size_t b = 0; b < state.rigid.size(); ++b) {
    const Body& body = party.bodies[b];
    const RigidPose pose = pose_of(body, state.rigid[b]);
    for (std::size_t id = 0, v = mesh.first_vertices[b]; id < body.positions.size(); ++id, ++v) {
      const Vec3d arm = pose.rotation * (body.positions[id] - first_pivot(body));
      state.positions[v] = pose.pivot + arm;
      state.velocities[v] = pose.velocity + cross(pose.spin, arm);
      state.present[v] = char(pose.present);
    }
  }
}

/// Its points only mark its surface.
void weigh_as_rigid(const Body& body, const RigidState& state, BodyStatistics& sums) {
  const auto numbers = [](const Vec3d& v) { return std::array{v.x, v.y, v.z}; };
  const Vec3d momentum = mass_of(body) * state.velocity;
  sums.center_of_mass = numbers(state.center);
  sums.momentum = numbers(momentum);
  sums.angular_momentum = numbers(state.momentum + cross(state.center, momentum));
  sums.kinetic_energy = (dot(momentum, state.velocity) + dot(state.momentum, pose_of(body, state).spin)) / 2;
}

}  // namespace

Bodies::Bodies(Model party) : model_(std::move(party)), mesh_(model_), state_(first_state(model_, mesh_)) {}

void Bodies::exchange_state(Archive& archive) {
  if (!archive.restoring()) fetch();
  state_.exchange(archive);
  if (!archive.restoring()) return;
  reading_.reset();
  restore();
}

void Bodies::count_step(double end, std::size_t vertices, double speed, std::size_t fastest_body) {
  SolverStatus& status = state_.status;
  note_step(status, end, vertices);
  status.fastest_body = fastest_body;
  const double wave_speed = model_.implicit ? 0 : state_.rate * model_.policy.cell_size / 2;
  watch_speed(status, model_, max(speed, wave_speed), speed + state_.rate);
  reading_.reset();
}

const Reading& Bodies::read() {
  if (reading_) return *reading_;
  fetch();
  place_rigid_points(model_, mesh_, state_);
  return reading_.emplace(mesh_, state_);
}

std::vector<BodyStatistics> Bodies::statistics() {
  const Reading& reading = read();
  std::vector<Totals> totals(mesh_.bodies.size());
  for (std::size_t v = 0; v < mesh_.vertex_count(); ++v) {
    if (state_.present[v] != 0)
      totals[mesh_.vertex_bodies[v]].add(mesh_.masses[v], state_.positions[v], state_.velocities[v], 0);
  }
  for (std::size_t s = 0; s < mesh_.segments.size(); ++s) {
    const auto& [ends, body, rest] = mesh_.segments[s];
    if (state_.present[ends[0]] == 0 || state_.present[ends[1]] == 0) continue;
    totals[body].add_spin(1 / rest.inverse_inertia,
                          state_.history[segment_history * s + 3] *
                              normalized(state_.positions[ends[1]] - state_.positions[ends[0]]));
  }
  std::vector<BodyStatistics> all;
  for (std::size_t b = 0; b < totals.size(); ++b) {
    all.push_back(totals[b].statistics());
    all[b].elastic_energy = reading.energies[b];
    if (!state_.rigid.empty() && all[b].points > 0) weigh_as_rigid(model_.bodies[b], state_.rigid[b], all[b]);
  }
  return all;
}

BodyFrame Bodies::points(std::size_t body) {
  read();
  BodyFrame frame;
  const std::uint32_t first = mesh_.first_vertices[body];
  std::vector<std::uint32_t> places;
  for (std::uint32_t v = first; v < mesh_.first_vertices[body + 1]; ++v) {
    places.push_back(std::uint32_t(frame.ids.size()));
    if (state_.present[v] == 0) continue;
    const Vec3f velocity = cast<float>(state_.velocities[v]);
    frame.positions.push_back({state_.positions[v].x, state_.positions[v].y, state_.positions[v].z});
    frame.velocities.push_back({velocity.x, velocity.y, velocity.z});
    frame.ids.push_back(std::int32_t(v - first));
  }
  const auto has = [&](std::uint32_t id) { return state_.present[first + id] != 0; };
  const coupled::Structure& structure = *model_.bodies[body].structure;
  for (const auto& [a, b, c] : structure.faces) {
    if (has(a) && has(b) && has(c)) frame.faces.push_back({places[a], places[b], places[c]});
  }
  for (const coupled::Strand& strand : structure.strands) {
    for (std::uint32_t k = 0; k < strand.segments(); ++k) {
      const std::uint32_t a = strand.first + k, b = strand.first + (k + 1) % strand.count;
      if (has(a) && has(b)) frame.edges.push_back({places[min(a, b)], places[max(a, b)]});
    }
  }
  std::ranges::sort(frame.edges);
  return frame;
}

/// By least squares over the edges. It is zero in directions that they do not span.
std::vector<Mat3d> Bodies::velocity_gradients(std::size_t body) {
  if (!state_.rigid.empty()) {
    const Vec3d spin = pose_of(model_.bodies[body], state_.rigid[body]).spin;
    const Mat3d unit = identity<double>();
    return {mesh_.vertex_count(), Mat3d{cross(spin, unit.x), cross(spin, unit.y), cross(spin, unit.z)}};
  }
  std::vector<Mat3d> rates(mesh_.vertex_count()), spreads(rates);
  const auto add = [&](const auto& elements, std::size_t corners) {
    for (const auto& element : elements) {
      for (std::size_t k = 0; k < corners * corners && element.body == body; ++k) {
        const std::uint32_t a = element.corners[k / corners], b = element.corners[k % corners];
        if (state_.present[b] == 0) continue;
        const Vec3d arm = state_.positions[b] - state_.positions[a];
        rates[a] = rates[a] + outer(state_.velocities[b] - state_.velocities[a], arm);
        spreads[a] = spreads[a] + outer(arm, arm);
      }
    }
  };
  add(mesh_.tets, 4);
  add(mesh_.triangles, 3);
  add(mesh_.segments, 2);
  const double softening = mesh_.tets.empty() ? 1e-2 : 1e-6;
  for (std::size_t v = 0; v < rates.size(); ++v) {
    const double scale = 1 / (trace(spreads[v]) + 1e-300);
    rates[v] = scale * rates[v] * damped_inverse(scale * spreads[v] + softening * identity<double>(), 0);
  }
  return rates;
}

std::vector<float> Bodies::read_array(std::size_t body, std::string_view name) {
  const Reading& reading = read();
  const bool is_rigid = !state_.rigid.empty();
  const std::vector<Mat3d> gradients =
      name == "velocity_gradient" ? velocity_gradients(body) : std::vector<Mat3d>();
  const Quaternion<double> turn = is_rigid ? state_.rigid[body].turn : no_turn<double>();
  const Vec3d spin = is_rigid ? pose_of(model_.bodies[body], state_.rigid[body]).spin : Vec3d{};

  std::vector<float> values;
  const auto add = [&values](const Vec3d& v) {
    values.insert(values.end(), {float(v.x), float(v.y), float(v.z)});
  };
  const auto add_rows = [&add](const Mat3d& m) {
    for (int row = 0; row < 3; ++row) add(transpose(m).column(row));
  };
  for (std::uint32_t v = mesh_.first_vertices[body]; v < mesh_.first_vertices[body + 1]; ++v) {
    if (state_.present[v] == 0) continue;
    if (name == "velocity_gradient") {
      add_rows(gradients[v]);
    } else if (name == "displacement_gradient") {
      add_rows(is_rigid ? matrix_of(turn) - identity<double>() : reading.strains[v]);
    } else if (name == "plastic_strain" || name == "plastic_volume_strain" || name == "damage") {
      const PlasticState<double>& past = reading.plastic[v];
      values.push_back(float(name == "plastic_strain" ? past.strain
                             : name == "damage"       ? past.damage
                                                      : past.volume));
    } else if (name == "angular_velocity" && is_rigid) {
      add(spin);
    } else {
      throw std::invalid_argument("a structured body keeps no array named " + std::string(name));
    }
  }
  return values;
}

}  // namespace pliant::structured
