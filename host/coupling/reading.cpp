#include "solvers/structured/mesh.hpp"

namespace pliant::structured {
namespace {

class Reader {
 public:
  Reader(const Mesh& mesh, const State& state, Reading& reading)
      : mesh_(mesh), state_(state), reading_(reading), weights_(mesh.vertex_count()) {}

  void read_tets() {
    for (std::size_t e = 0; e < mesh_.tets.size(); ++e) {
      const auto& tet = mesh_.tets[e];
      if (!is_whole(tet.corners)) continue;
      const MeshBody& body = mesh_.bodies[tet.body];
      const double* past = &state_.history[tet_history * e];
      const Mat3d edges = (1.0 / body.tet_unit()) * Mat3d{edge(tet, 0, 1), edge(tet, 0, 2), edge(tet, 0, 3)};
      mpm::Element<double> element{
          tet.rest.edges,
          edges - tet.rest.edges,
          {{past[0], past[1], past[2]}, {past[3], past[4], past[5]}, {past[6], past[7], past[8]}},
          {past[9], past[10], past[11]}};
      // Below the crushed strain the force is constant, so the energy goes on rising with the way back.
      const Stretching<double> stretching = element.stretching();
      const Vec3d bounded = splat(1.0) + each_expm1(stretching.strain);
      const Mat3d principal = transpose(stretching.u) * (identity<double>() + element.h()) * stretching.v;

      double density =
          stiffening(body.material, element.state) * Elasticities::energy(body.material, stretching.strain);
      for (int k = 0; k < 3; ++k) {
        if (stretching.strain[k] <= mpm::crushed_strain)
          density += body.crushed_stress() * (principal(k, k) / bounded[k] - 1);
      }
      reading_.energies[tet.body] += tet.rest.mass * body.material.inverse_density * density;
      for (const std::uint32_t v : tet.corners) describe(v, tet.rest.mass, element.h(), element.state);
      const mpm::CornerLoads<double> loads = tet_loads(body, 0, tet.rest.mass, element);
      for (int k = 0; k < 4; ++k) load(tet.corners[k], loads.corners[k].xyz, loads.corners[k].w);
    }
  }

  void read_segments() {
    for (std::size_t s = 0; s < mesh_.segments.size(); ++s) {
      auto segment = mesh_.segments[s];
      if (!is_whole(std::span(segment.corners).first(2))) continue;
      const bool is_jointed = is_whole(segment.corners);
      if (!is_jointed) segment.rest.bending = segment.rest.twisting = 0;
      const RodFrame<double> own = frame(s);
      add(segment, rod_response(segment.rest, own, is_jointed ? frame(mesh_.neighbours[s].next) : own));

      // The strain at which the material itself would carry this tension.
      const Material& m = mesh_.bodies[segment.body].material;
      const double nu = m.lambda / (2 * (m.lambda + m.mu)), modulus = 2 * m.mu * (1 + nu);
      const double tension = segment.rest.stretching * (own.length - segment.rest.length);
      const Mat3d along = outer(own.tangent, own.tangent);
      for (const std::uint32_t v : std::span(segment.corners).first(2)) {
        // Over half the segment's volume, which the mean then divides by.
        const double strain =
            tension * segment.rest.length / (2 * modulus * mesh_.masses[v] * m.inverse_density);
        reading_.strains[v] = reading_.strains[v] + strain * ((1 + nu) * along - nu * identity<double>());
      }
    }
  }

  void read_sheets() {
    for (const auto& triangle : mesh_.triangles) {
      if (!is_whole(triangle.corners)) continue;
      const Vec3d e = edge(triangle, 0, 1), f = edge(triangle, 0, 2);
      add(triangle, membrane_response(triangle.rest, e, f));
      const Mat3d d = triangle.rest.deformation(e, f);
      const Vec3d area = cross(d.x, d.y);
      const double ratio = length(area) + 1e-20, stretches = std::sqrt(squared_norm(d) + 2 * ratio);
      const Mat3d across = (1 / square(ratio)) * outer(area, area), within = identity<double>() - across;
      const double thinning = triangle.rest.lambda / (2 * triangle.rest.mu) * (stretches - 2);
      const Mat3d h = (1 / stretches) * (d * transpose(d) + ratio * within) - within - thinning * across;
      for (const std::uint32_t v : triangle.corners) describe(v, triangle.rest.mu, h, {});
    }
    for (const auto& crease : mesh_.creases) {
      if (is_whole(crease.corners))
        add(crease, crease_response(crease.rest, edge(crease, 0, 1), edge(crease, 0, 2), edge(crease, 0, 3)));
    }
  }

  void finish() {
    for (std::size_t v = 0; v < weights_.size(); ++v) {
      const double lead = mesh_.bodies[mesh_.vertex_bodies[v]].lead;
      const double rate = step_rate(reading_.stiffness[v], 1 / mesh_.masses[v], lead);
      if (!(rate <= reading_.rate)) reading_.rate = std::isfinite(rate) ? rate : unlimited;
      if (weights_[v] == 0) continue;
      reading_.strains[v] = (1 / weights_[v]) * reading_.strains[v];
      reading_.plastic[v].strain /= weights_[v];
      reading_.plastic[v].volume /= weights_[v];
    }
  }

 private:
  template <class Corners>
  bool is_whole(const Corners& corners) const {
    return std::ranges::all_of(corners, [this](std::uint32_t v) { return state_.present[v] != 0; });
  }

  template <class Element>
  Vec3d edge(const Element& element, int from, int to) const {
    const std::uint32_t a = element.corners[from], b = element.corners[to];
    return (state_.positions[b] - state_.positions[a]) +
           double(mesh_.bodies[element.body].lead) * (state_.velocities[b] - state_.velocities[a]);
  }

  RodFrame<double> frame(std::size_t s) const {
    const Vec3d along = edge(mesh_.segments[s], 0, 1);
    const double* past = &state_.history[segment_history * s];
    return {normalized(along), {past[0], past[1], past[2]}, length(along)};
  }

  void load(std::uint32_t v, const Vec3d& force, double stiffness) {
    reading_.forces[v] = reading_.forces[v] + force;
    reading_.stiffness[v] += stiffness;
  }

  template <class Element, class Response>
  void add(const Element& element, const Response& response) {
    reading_.energies[element.body] += max(response.energy, 0.0);
    for (std::size_t k = 0; k < element.corners.size(); ++k)
      load(element.corners[k], response.forces[k], response.stiffness[k]);
  }

  void describe(std::uint32_t v, double weight, const Mat3d& h, const PlasticState<double>& plastic) {
    weights_[v] += weight;
    reading_.strains[v] = reading_.strains[v] + weight * h;
    reading_.plastic[v].strain += weight * plastic.strain;
    reading_.plastic[v].volume += weight * plastic.volume;
  }

  const Mesh& mesh_;
  const State& state_;
  Reading& reading_;
  std::vector<double> weights_;
};

}  // namespace

Reading::Reading(const Mesh& mesh, const State& state)
    : forces(mesh.vertex_count()),
      stiffness(mesh.vertex_count()),
      energies(mesh.bodies.size()),
      strains(mesh.vertex_count()),
      plastic(mesh.vertex_count()) {
  Reader reader(mesh, state, *this);
  reader.read_tets();
  reader.read_segments();
  reader.read_sheets();
  reader.finish();
}

}  // namespace pliant::structured
