#include "io/ply_mesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "io/atomic_file.hpp"
#include "io/frame_reader.hpp"
#include "io/layout.hpp"
#include "io/run_record.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

using Triangle = std::array<std::uint32_t, 3>;

constexpr std::string_view vertex_element = "element vertex ";
constexpr std::string_view face_element = "element face ";
constexpr std::string_view header_end = "end_header\n";
constexpr std::uint8_t corners_per_face = 3;
static_assert(sizeof(Vec3f) == 12);

std::string header_of(std::size_t vertices, std::size_t faces) {
  return fmt::format(
      "ply\nformat binary_little_endian 1.0\ncomment {}{}\n"
      "{}{}\nproperty float x\nproperty float y\nproperty float z\n"
      "{}{}\nproperty list uchar int vertex_indices\n{}",
      signature, output_format, vertex_element, vertices, face_element, faces, header_end);
}

bool all_finite(const std::vector<Vec3f>& vertices) {
  return std::ranges::all_of(vertices,
                             [](const Vec3f& vertex) { return std::isfinite(sum(cast<double>(vertex))); });
}

std::size_t declared_count(const FrameReader& reader, std::string_view element) {
  const std::string_view header = reader.header();
  const std::size_t place = header.find(element);
  return place == header.npos ? 0 : reader.parse_count(header.substr(place + element.size()));
}

}  // namespace

void write_ply_mesh(const std::filesystem::path& file, const PlyMesh& mesh) {
  if (!all_finite(mesh.vertices))
    throw RunError(fmt::format("cannot write {}: a vertex is not finite", file.string()));
  AtomicFile output(file);
  output.write(header_of(mesh.vertices.size(), mesh.triangles.size()));
  output.write_array(mesh.vertices);
  for (const Triangle& triangle : mesh.triangles) {
    output.write_value(corners_per_face);
    output.write_value(triangle);
  }
  output.commit();
}

PlyMesh read_ply_mesh(const std::filesystem::path& file) {
  FrameReader reader(file, header_end);
  const std::size_t vertices = declared_count(reader, vertex_element);
  const std::size_t faces = declared_count(reader, face_element);
  if (reader.header() != header_of(vertices, faces))
    reader.fail("it is not laid out as Pliant's PLY meshes are");

  PlyMesh mesh;
  reader.read(mesh.vertices, vertices);
  if (!all_finite(mesh.vertices)) reader.fail("it is damaged: a vertex is not finite");
  reader.require(faces, sizeof(corners_per_face) + sizeof(Triangle));
  mesh.triangles.resize(faces);
  for (Triangle& triangle : mesh.triangles) {
    const auto corners = reader.read_value<std::uint8_t>();
    triangle = reader.read_value<Triangle>();
    if (corners != corners_per_face || std::ranges::max(triangle) >= vertices)
      reader.fail("it is damaged: a face is not a triangle of its vertices");
  }
  return mesh;
}

}  // namespace pliant
