#include "io/ply_mesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/atomic_file.hpp"
#include "io/frame_reader.hpp"
#include "io/ply_triangles.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

static_assert(sizeof(Vec3f) == 12);

bool all_finite(const std::vector<Vec3f>& vertices) {
  return std::ranges::all_of(vertices,
                             [](const Vec3f& vertex) { return std::isfinite(sum(cast<double>(vertex))); });
}

}  // namespace

void write_ply_mesh(const std::filesystem::path& file, const PlyMesh& mesh) {
  if (!all_finite(mesh.vertices))
    throw RunError(fmt::format("cannot write {}: a vertex is not finite", file.string()));
  AtomicFile output(file);
  output.write(ply::mesh_header({mesh.vertices.size(), mesh.triangles.size()}));
  output.write_array(mesh.vertices);
  for (const ply::Triangle& triangle : mesh.triangles) ply::write_triangle(output, triangle);
  output.commit();
}

PlyMesh read_ply_mesh(const std::filesystem::path& file) {
  FrameReader reader(file, ply::header_end);
  const ply::MeshCounts counts = ply::declared_counts(reader);
  if (reader.header() != ply::mesh_header(counts))
    reader.fail("it is not laid out as Pliant's PLY meshes are");

  PlyMesh mesh;
  reader.read(mesh.vertices, counts.vertices);
  if (!all_finite(mesh.vertices)) reader.fail("it is damaged: a vertex is not finite");
  reader.require(counts.faces, ply::triangle_bytes);
  mesh.triangles.resize(counts.faces);
  for (ply::Triangle& triangle : mesh.triangles) triangle = ply::read_triangle(reader, counts.vertices);
  return mesh;
}

}  // namespace pliant
