#include "io/ply_surface.hpp"

#include "io/mesh_check.hpp"
#include "io/ply_triangles.hpp"

namespace pliant {
namespace {

using Triple = std::array<float, 3>;
using Uv = std::array<float, 2>;

constexpr std::uint8_t uv_values_per_face = 6;
constexpr std::string_view uv_property = "property list uchar float texcoord\n";
constexpr std::string_view crack_property = "property uchar crack\n";

std::string header_of(const ply::MeshCounts& counts, bool has_uvs, bool has_tags) {
  return ply::mesh_header(counts, "property float vx\nproperty float vy\nproperty float vz\n",
                          std::string(has_uvs ? uv_property : "").append(has_tags ? crack_property : ""));
}

}  // namespace

void write_ply_surface(const std::filesystem::path& file, const RenderMesh& mesh) {
  require_writable(mesh, file);
  AtomicFile output(file);
  output.write(
      header_of({mesh.positions.size(), mesh.triangles.size()}, !mesh.uvs.empty(), !mesh.cracks.empty()));
  for (std::size_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
    output.write_value(mesh.positions[vertex]);
    output.write_value(mesh.velocities[vertex]);
  }
  for (std::size_t face = 0; face < mesh.triangles.size(); ++face) {
    ply::write_triangle(output, mesh.triangles[face]);
    if (!mesh.uvs.empty()) {
      output.write_value(uv_values_per_face);
      for (int corner = 0; corner < 3; ++corner) output.write_value(mesh.uvs[3 * face + corner]);
    }
    if (!mesh.cracks.empty()) output.write_value(mesh.cracks[face]);
  }
  output.commit();
}

RenderMesh read_ply_surface(const std::filesystem::path& file) {
  FrameReader reader(file, ply::header_end);
  const ply::MeshCounts counts = ply::declared_counts(reader);
  const bool has_uvs = reader.header().find(uv_property) != std::string::npos;
  const bool has_tags = reader.header().find(crack_property) != std::string::npos;
  if (reader.header() != header_of(counts, has_uvs, has_tags))
    reader.fail("it is not laid out as Pliant's PLY surfaces are");

  RenderMesh mesh;
  reader.require(counts.vertices, 2 * sizeof(Triple));
  mesh.positions.resize(counts.vertices);
  mesh.velocities.resize(counts.vertices);
  for (std::size_t vertex = 0; vertex < counts.vertices; ++vertex) {
    mesh.positions[vertex] = reader.read_value<Triple>();
    mesh.velocities[vertex] = reader.read_value<Triple>();
  }
  reader.require(counts.faces, ply::triangle_bytes);
  mesh.triangles.resize(counts.faces);
  for (ply::Triangle& triangle : mesh.triangles) {
    triangle = ply::read_triangle(reader, counts.vertices);
    if (has_uvs) {
      if (reader.read_value<std::uint8_t>() != uv_values_per_face)
        reader.fail("it is damaged: a face does not have three UVs");
      for (int corner = 0; corner < 3; ++corner) mesh.uvs.push_back(reader.read_value<Uv>());
    }
    if (has_tags) mesh.cracks.push_back(reader.read_value<std::uint8_t>());
  }
  if (!is_consistent(mesh)) reader.fail("it is damaged: a face's tag is neither 0 nor 1");
  if (reader.remaining() > 0) reader.fail("it is damaged: it holds more than its header declares");
  if (!is_finite(mesh)) reader.fail("it is damaged: a value is not finite");
  return mesh;
}

}  // namespace pliant
