#include "io/ply_frame.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <span>

#include "io/atomic_file.hpp"
#include "io/frame_check.hpp"
#include "io/frame_reader.hpp"
#include "io/layout.hpp"
#include "io/ply_triangles.hpp"
#include "io/run_record.hpp"
#include "io/text.hpp"

namespace pliant {
namespace {

constexpr std::string_view ply_opening = "ply\nformat binary_little_endian 1.0\n";
constexpr std::string_view point_element = "element vertex ";
constexpr std::string_view edge_element = "element edge ";
constexpr std::string_view fixed_properties =
    "property float x\nproperty float y\nproperty float z\n"
    "property float vx\nproperty float vy\nproperty float vz\nproperty int id\n";
constexpr std::string_view float_property = "property float ";
constexpr std::string_view header_end = "end_header\n";

/// What every vertex begins with.
struct Vertex {
  std::array<float, 3> position;
  std::array<float, 3> velocity;
  std::int32_t id;
};
static_assert(sizeof(Vertex) == 28);

/// What follows the points' properties. A frame has no element for what it has none of.
std::string header_ending(std::size_t faces, std::size_t edges) {
  std::string lines = faces == 0 ? "" : ply::face_declaration(faces);
  if (edges > 0)
    lines += fmt::format("{}{}\nproperty int vertex1\nproperty int vertex2\n", edge_element, edges);
  return lines.append(header_end);
}

std::string header_of(const BodyFrame& frame, std::size_t points, double time) {
  std::string header = fmt::format("{}comment {}{}\ncomment time {}\n{}{}\n{}", ply_opening, signature,
                                   output_format, time, point_element, points, fixed_properties);
  for (const Attribute& attribute : frame.attributes) {
    for (int index = 0; index < attribute.components; ++index) {
      header +=
          fmt::format("{}{}\n", float_property, component_name(attribute.name, attribute.components, index));
    }
  }
  return header.append(header_ending(frame.faces.size(), frame.edges.size()));
}

/// The attribute, still without values, that the longest run of properties from the first one spells.
Attribute leading_attribute(std::span<const std::string_view> properties) {
  const std::string_view stem = properties[0].substr(0, properties[0].rfind('_'));
  for (int components = static_cast<int>(properties.size()); components > 1; --components) {
    int matched = 0;
    while (matched < components && properties[matched] == component_name(stem, components, matched))
      ++matched;
    if (matched == components) return {std::string(stem), components, {}};
  }
  return {std::string(properties[0]), 1, {}};
}

/// The attributes that the header's lines after the fixed properties declare.
std::vector<Attribute> declared_attributes(const FrameReader& reader, std::string_view lines) {
  std::vector<std::string_view> properties;
  const std::string ending =
      header_ending(ply::declared_counts(reader).faces, reader.count_after(edge_element));
  while (lines != ending) {
    if (!lines.starts_with(float_property)) reader.fail("it holds a property that Pliant does not write");
    const std::size_t end = lines.find('\n');
    properties.push_back(lines.substr(float_property.size(), end - float_property.size()));
    lines.remove_prefix(end + 1);
  }
  std::vector<Attribute> attributes;
  for (std::size_t next = 0; next < properties.size(); next += attributes.back().components) {
    attributes.push_back(leading_attribute(std::span(properties).subspan(next)));
  }
  return attributes;
}

void read_vertices(FrameReader& reader, std::size_t count, BodyFrame& frame) {
  std::size_t stride = sizeof(Vertex);
  for (const Attribute& attribute : frame.attributes) stride += attribute.components * sizeof(float);
  reader.require(count, stride);
  frame.positions.resize(count);
  frame.velocities.resize(count);
  frame.ids.resize(count);
  for (Attribute& attribute : frame.attributes) attribute.values.resize(count * attribute.components);

  constexpr std::size_t batch = 8192;
  std::vector<char> bytes;
  for (std::size_t first = 0; first < count; first += batch) {
    const std::size_t last = std::min(count, first + batch);
    reader.read(bytes, (last - first) * stride);
    const char* source = bytes.data();
    const auto take = [&source](void* destination, std::size_t size) {
      std::memcpy(destination, source, size);
      source += size;
    };
    for (std::size_t point = first; point < last; ++point) {
      Vertex vertex;
      take(&vertex, sizeof(vertex));
      frame.positions[point] = {vertex.position[0], vertex.position[1], vertex.position[2]};
      frame.velocities[point] = vertex.velocity;
      frame.ids[point] = vertex.id;
      for (Attribute& attribute : frame.attributes) {
        take(&attribute.values[point * attribute.components], attribute.components * sizeof(float));
      }
    }
  }
}

}  // namespace

void write_ply_frame(const std::filesystem::path& file, const FramePieces& frame, double time) {
  AtomicFile output(file);
  frame.each([&](const BodyFrame& piece, bool is_first) {
    require_writable(piece, file);
    if (is_first) output.write(header_of(piece, frame.points(), time));
    for (std::size_t point = 0; point < piece.ids.size(); ++point) {
      const auto& [x, y, z] = piece.positions[point];
      output.write_value(Vertex{{float(x), float(y), float(z)}, piece.velocities[point], piece.ids[point]});
      for (const Attribute& attribute : piece.attributes) {
        for (int index = 0; index < attribute.components; ++index) {
          output.write_value(attribute.values[point * attribute.components + index]);
        }
      }
    }
    for (const ply::Triangle& face : piece.faces) ply::write_triangle(output, face);
    output.write_array(piece.edges);
  });
  output.commit();
}

BodyFrame read_ply_frame(const std::filesystem::path& file) {
  FrameReader reader(file, header_end);
  const std::string_view header = reader.header();
  const std::size_t element = header.find(point_element);
  const std::size_t properties = header.find(fixed_properties);
  if (!header.starts_with(ply_opening) || element == header.npos || properties == header.npos) {
    reader.fail("it is not laid out as Pliant's PLY frames are");
  }
  BodyFrame frame;
  frame.attributes = declared_attributes(reader, header.substr(properties + fixed_properties.size()));
  read_vertices(reader, reader.parse_count(header.substr(element + point_element.size())), frame);
  const std::size_t faces = ply::declared_counts(reader).faces;
  reader.require(faces, ply::triangle_bytes);
  frame.faces.resize(faces);
  for (ply::Triangle& face : frame.faces) face = ply::read_triangle(reader, frame.ids.size());
  reader.read(frame.edges, reader.count_after(edge_element));
  if (!has_sound_edges(frame)) reader.fail(unsound_edges);
  return frame;
}

}  // namespace pliant
