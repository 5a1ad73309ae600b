#include "io/ply_triangles.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/layout.hpp"
#include "io/run_record.hpp"

namespace pliant::ply {
namespace {

constexpr std::string_view vertex_element = "element vertex ";
constexpr std::string_view face_element = "element face ";
constexpr std::uint8_t corners_per_face = 3;

}  // namespace

std::string face_declaration(std::size_t faces) {
  return fmt::format("{}{}\nproperty list uchar int vertex_indices\n", face_element, faces);
}

std::string mesh_header(const MeshCounts& counts, std::string_view vertex_properties,
                        std::string_view face_properties) {
  return fmt::format(
      "ply\nformat binary_little_endian 1.0\ncomment {}{}\n"
      "{}{}\nproperty float x\nproperty float y\nproperty float z\n{}"
      "{}{}{}",
      signature, output_format, vertex_element, counts.vertices, vertex_properties,
      face_declaration(counts.faces), face_properties, header_end);
}

MeshCounts declared_counts(const FrameReader& reader) {
  return {reader.count_after(vertex_element), reader.count_after(face_element)};
}

void write_triangle(AtomicFile& output, const Triangle& triangle) {
  output.write_value(corners_per_face);
  output.write_value(triangle);
}

Triangle read_triangle(FrameReader& reader, std::size_t vertices) {
  const auto corners = reader.read_value<std::uint8_t>();
  const auto triangle = reader.read_value<Triangle>();
  if (corners != corners_per_face || std::ranges::max(triangle) >= vertices)
    reader.fail("it is damaged: a face is not a triangle of its vertices");
  return triangle;
}

}  // namespace pliant::ply
