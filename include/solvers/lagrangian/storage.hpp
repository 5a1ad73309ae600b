#pragma once

#include <numeric>
#include <vector>

#include "solvers/buffers.hpp"
#include "solvers/lagrangian/layout.hpp"

namespace pliant::mpm {

/// Device memory per element: its columns, its corners, and a flag and an index for a hand-over.
inline constexpr double bytes_per_element = 4 * (element_column::count + 4 * (1 + 4 + 1) + 2);
inline constexpr double bytes_per_vertex = 4 * (3 + 6 + 4 * 4 + 4);

/// Owns what MeshView shows.
template <class Executor>
struct MeshStorage {
  MeshStorage(Executor& executor, const Model& model) {
    std::vector<Vec3d> places;
    std::vector<std::uint32_t> owners;
    for (const Body& body : model.bodies) {
      const std::size_t vertices = body.is_meshed() ? body.positions.size() : 0;
      host_bodies.push_back({make_material(body.material), std::uint32_t(places.size()),
                             std::uint32_t(vertices), std::uint32_t(owners.size() * slice_rows),
                             std::uint32_t(body.tets.size())});
      for (std::size_t id = 0; id < vertices; ++id)
        places.push_back((1 / model.policy.cell_size) * body.positions[id]);
      owners.insert(owners.end(), whole_slices(body.tets.size()) / slice_rows,
                    std::uint32_t(host_bodies.size() - 1));
    }
    upload_all(executor, bodies, host_bodies);
    upload_all(executor, slice_bodies, owners);
    upload_all(executor, rest_places, places);
    upload_elements(executor, model);
    corner_loads.reset(corner_vertices.size());
    for (auto* buffer : {&ways, &fine_ways, &loads, &turns}) buffer->reset(places.size());
    masses.reset(places.size());
    particles.reset(places.size());
    failing.reset(1);
    fill(executor, turns.span(), Vec4f{{0, 0, 0}, 1});
  }

  MeshView<Executor> view() {
    return {bodies.span(),       slice_bodies.span(),     {elements.span()}, corner_vertices.span(),
            corner_loads.span(), incidence_starts.span(), incidences.span(), rest_places.span(),
            ways.span(),         fine_ways.span(),        loads.span(),      masses.span(),
            turns.span(),        particles.span(),        failing.span()};
  }

  std::vector<MeshBody> host_bodies;
  BufferOf<Executor, MeshBody> bodies;
  BufferOf<Executor, std::uint32_t> slice_bodies, corner_vertices, incidence_starts, incidences, particles;
  BufferOf<Executor, float> elements, masses;
  BufferOf<Executor, Vec3d> rest_places;
  BufferOf<Executor, Vec4f> corner_loads, ways, fine_ways, loads, turns;
  BufferOf<Executor, std::uint64_t> failing;

 private:
  void upload_elements(Executor& executor, const Model& model) {
    namespace at = element_column;
    const std::size_t rows = slice_bodies.size() * slice_rows;
    std::vector<float> values(rows * at::count);
    const HostColumns<at::count> columns{{values.data()}};
    for (std::size_t row = 0; row < rows; ++row) {
      columns.put(OneLane{row}, at::rest, identity<float>());
      columns.put(OneLane{row}, at::fate, float(Fate::dropped));
    }
    std::vector<std::uint32_t> vertices(4 * rows), used;
    for (std::size_t b = 0; b < host_bodies.size(); ++b) {
      const Body& body = model.bodies[b];
      for (std::size_t e = 0; e < body.tets.size(); ++e) {
        const OneLane lane{host_bodies[b].first_row + e};
        const double volume = body.tet_volumes[e] / body.point_volume;
        columns.put(lane, at::rest, cast<float>(rest_edges(body, e, model.policy.cell_size)));
        columns.put(lane, at::volume, float(volume));
        columns.put(lane, at::working_volume, float(volume * body.tet_shares[e]));
        columns.put(lane, at::fate, float(Fate::intact));
        for (int corner = 0; corner < 4; ++corner) {
          used.push_back(std::uint32_t(corner * rows + lane.row));
          vertices[used.back()] = host_bodies[b].first_vertex + std::uint32_t(body.tets[e][corner]);
        }
      }
    }
    upload_all(executor, elements, values);
    upload_all(executor, corner_vertices, vertices);

    std::vector<std::uint32_t> starts(rest_places.size() + 1), listed(used.size());
    for (const std::uint32_t corner : used) ++starts[vertices[corner] + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    upload_all(executor, incidence_starts, starts);
    for (const std::uint32_t corner : used) listed[starts[vertices[corner]]++] = corner;
    upload_all(executor, incidences, listed);
  }
};

}  // namespace pliant::mpm
