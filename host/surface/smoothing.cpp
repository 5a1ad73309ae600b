#include "surface/smoothing.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pliant::surface {
namespace {

constexpr float relaxation = 0.8F;  // at 1, a chequered pattern would never fade

/// The edges that leave each vertex.
struct Edges {
  std::vector<std::size_t> starts;  ///< each vertex's first edge, and then the number of edges
  std::vector<std::uint32_t> ends;

  explicit Edges(const QuadMesh& mesh) : starts(mesh.vertices.size() + 1), ends(4 * mesh.quads.size()) {
    for (const Quad& quad : mesh.quads) {
      for (const std::uint32_t vertex : quad) ++starts[vertex];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const Quad& quad : mesh.quads) {
      for (int corner = 0; corner < 4; ++corner) ends[--starts[quad[corner]]] = quad[(corner + 1) % 4];
    }
  }

  template <class Visit>
  void for_each_vertex(const Visit& visit) const {
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, starts.size() - 1, 1024), [&](const auto& range) {
      for (std::size_t vertex = range.begin(); vertex < range.end(); ++vertex) visit(vertex);
    });
  }

  /// The mean of term(edge, the vertex at its end) over a vertex's edges.
  template <class Term>
  auto mean(std::size_t vertex, const Term& term) const {
    decltype(term(0, 0)) total{};
    for (std::size_t edge = starts[vertex]; edge < starts[vertex + 1]; ++edge)
      total = total + term(edge, ends[edge]);
    return (1 / float(starts[vertex + 1] - starts[vertex])) * total;
  }
};

/// A pass adds relaxation / 2 voxels² to the blur's variance along each direction of the surface.
int passes_for(double distance) { return static_cast<int>(std::ceil(2 * square(distance) / relaxation)); }

Vec3f unit_or_zero(const Vec3f& vector) {
  return dot(vector, vector) > 1e-12F ? normalized(vector) : Vec3f{};
}

std::vector<Vec3f> blur(const Edges& edges, const std::vector<float>& conductances,
                        std::vector<Vec3f> normals, int passes) {
  std::vector<Vec3f> next(normals.size());
  for (int pass = 0; pass < passes; ++pass) {
    edges.for_each_vertex([&](std::size_t vertex) {
      const Vec3f flow = edges.mean(vertex, [&](std::size_t edge, std::size_t end) {
        return conductances[edge] * (normals[end] - normals[vertex]);
      });
      next[vertex] = unit_or_zero(normals[vertex] + relaxation * flow);
    });
    normals.swap(next);
  }
  return normals;
}

/// Near 1 along edges where the surface is flat but for the points' bumps, and near 0 across real curves.
std::vector<float> conductances_of(const Edges& edges, const std::vector<Vec3f>& normals, double radius) {
  constexpr double bump_size = 1.3, kept_curvature = 0.15;  // in radii, and per radius
  std::vector<float> conductances(edges.ends.size(), 1);
  const std::vector<Vec3f> guide = blur(edges, conductances, normals, passes_for(bump_size * radius));
  const auto kept_turn = static_cast<float>(kept_curvature / radius);
  edges.for_each_vertex([&](std::size_t vertex) {
    for (std::size_t edge = edges.starts[vertex]; edge < edges.starts[vertex + 1]; ++edge) {
      const Vec3f turn = guide[edges.ends[edge]] - guide[vertex];
      conductances[edge] = 1 / (1 + square(dot(turn, turn) / square(kept_turn)));
    }
  });
  return conductances;
}

/// Slides vertices along the surface until they are evenly spaced. Contouring crowds them where the surface
/// steps from one layer of voxels to the next, which would show as terraces.
void spread_out(const Edges& edges, const std::vector<float>& conductances, const std::vector<Vec3f>& normals,
                std::vector<Vec3d>& vertices) {
  constexpr int passes = 8;
  std::vector<Vec3d> next(vertices.size());
  for (int pass = 0; pass < passes; ++pass) {
    edges.for_each_vertex([&](std::size_t vertex) {
      float freedom = relaxation;
      const Vec3f pull = edges.mean(vertex, [&](std::size_t edge, std::size_t end) {
        freedom = std::min(freedom, conductances[edge]);
        return cast<float>(vertices[end] - vertices[vertex]);
      });
      const Vec3f& normal = normals[vertex];
      next[vertex] = vertices[vertex] + cast<double>(freedom * (pull - dot(pull, normal) * normal));
    });
    vertices.swap(next);
  }
}

/// Heights along the normals that make each edge square to the mean of its two normals, as the chords of a
/// sphere are. What one end of an edge rises the other sinks, which keeps the volume.
std::vector<float> fit_heights(const Edges& edges, const std::vector<Vec3d>& vertices,
                               const std::vector<Vec3f>& normals, int passes, float limit) {
  std::vector<float> misfits(vertices.size()), heights(vertices.size()), next(vertices.size());
  edges.for_each_vertex([&](std::size_t vertex) {
    misfits[vertex] = edges.mean(vertex, [&](std::size_t, std::size_t end) {
      return dot(cast<float>(vertices[end] - vertices[vertex]), normals[end] + normals[vertex]) / 2;
    });
  });
  for (int pass = 0; pass < passes; ++pass) {
    edges.for_each_vertex([&](std::size_t vertex) {
      const float around = edges.mean(vertex, [&](std::size_t, std::size_t end) { return heights[end]; });
      const float change = relaxation * (misfits[vertex] + around - heights[vertex]);
      next[vertex] = std::clamp(heights[vertex] + change, -limit, limit);
    });
    heights.swap(next);
  }
  return heights;
}

}  // namespace

void smooth(QuadMesh& mesh, const std::vector<Vec3f>& normals, double distance, double radius) {
  const int passes = passes_for(distance);
  if (passes == 0) return;
  const Edges edges(mesh);
  const std::vector<float> conductances = conductances_of(edges, normals, radius);
  const std::vector<Vec3f> blurred = blur(edges, conductances, normals, passes);
  spread_out(edges, conductances, blurred, mesh.vertices);
  const std::vector<float> heights =
      fit_heights(edges, mesh.vertices, blurred, 2 * passes, static_cast<float>(radius / 2));
  edges.for_each_vertex([&](std::size_t vertex) {
    mesh.vertices[vertex] = mesh.vertices[vertex] + cast<double>(heights[vertex] * blurred[vertex]);
  });
}

}  // namespace pliant::surface
