#include "io/vtu_frame.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "io/atomic_file.hpp"
#include "io/frame_check.hpp"
#include "io/frame_reader.hpp"
#include "io/layout.hpp"
#include "io/run_record.hpp"

// The appended arrays lie in the reverse of the order in which the XML lists them. meshio rewrites each
// offset as it walks the data and finds the next array by searching the XML from the top, so in the usual
// order it takes the wrong array whenever a rewritten offset equals a later one.

namespace pliant {
namespace {

constexpr std::string_view header_layout = R"(<?xml version="1.0"?>
<!-- {signature}{format} -->
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <UnstructuredGrid>
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{time}</DataArray>
    </FieldData>
    <Piece NumberOfPoints="{point_count}" NumberOfCells="{cell_count}">
      <Cells>
{cells}      </Cells>
      <PointData Vectors="velocity">
{point_data}      </PointData>
      <Points>
{points}      </Points>
    </Piece>
  </UnstructuredGrid>
)";
constexpr std::string_view array_layout =
    "        <DataArray type=\"{}\" Name=\"{}\"{} format=\"appended\" offset=\"{}\"/>\n";
constexpr std::string_view vtu_header_end = "  <AppendedData encoding=\"raw\">\n_";
constexpr std::string_view vtu_footer = "\n  </AppendedData>\n</VTKFile>\n";

constexpr std::uint8_t vertex_cell = 1;
constexpr std::uint8_t poly_vertex_cell = 2;
constexpr std::uint8_t line_cell = 3;
constexpr std::uint8_t triangle_cell = 5;
using ByteCount = std::uint64_t;  ///< comes before each appended array

/// A frame's cells, in the order of the file.
struct CellCounts {
  std::size_t points, edges, faces;

  /// A vertex for each point, unless there are faces, which ParaView would show dotted with them.
  std::size_t vertices() const { return faces > 0 ? 0 : points; }
  /// meshio fails on a grid with no cells, so an empty frame has one cell of no points.
  std::size_t placeholders() const { return points == 0 ? 1 : 0; }

  std::size_t total() const { return placeholders() + vertices() + edges + faces; }
  std::size_t corners() const { return vertices() + 2 * edges + 3 * faces; }

  std::vector<std::uint8_t> types() const {
    std::vector<std::uint8_t> all(placeholders(), poly_vertex_cell);
    all.resize(all.size() + vertices(), vertex_cell);
    all.resize(all.size() + edges, line_cell);
    all.resize(all.size() + faces, triangle_cell);
    return all;
  }
};

/// Lists arrays in the XML, given in the order of their data.
class ArrayList {
 public:
  void add(std::string& section, std::string_view type, std::string_view name, int components,
           std::size_t bytes) {
    const std::string shape = components > 1 ? fmt::format(" NumberOfComponents=\"{}\"", components) : "";
    section.insert(0, fmt::format(array_layout, type, name, shape, offset_));
    offset_ += sizeof(ByteCount) + bytes;
  }

 private:
  std::size_t offset_ = 0;
};

template <class T>
std::string_view bytes_in(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

/// One of the arrays with a value for each point, as far as a piece holds it.
struct PointArray {
  std::string_view type, name;
  int components;
  std::string_view bytes;

  std::size_t size_for(std::size_t points) const { return points * components * (type == "Float64" ? 8 : 4); }
};

/// In the order of the file.
std::vector<PointArray> point_arrays(const BodyFrame& piece) {
  std::vector<PointArray> arrays{{"Float64", "Points", 3, bytes_in(piece.positions)},
                                 {"Float32", "velocity", 3, bytes_in(piece.velocities)},
                                 {"Int32", "id", 1, bytes_in(piece.ids)}};
  for (const Attribute& attribute : piece.attributes)
    arrays.push_back({"Float32", attribute.name, attribute.components, bytes_in(attribute.values)});
  return arrays;
}

std::string vtu_header(const std::vector<PointArray>& per_point, const CellCounts& counts, double time) {
  const std::size_t count = counts.points;
  std::string points, point_data, cells;
  ArrayList arrays;
  for (const PointArray& array : per_point) {
    arrays.add(points.empty() ? points : point_data, array.type, array.name, array.components,
               array.size_for(count));
  }
  arrays.add(cells, "Int32", "connectivity", 1, counts.corners() * sizeof(std::int32_t));
  arrays.add(cells, "Int32", "offsets", 1, counts.total() * sizeof(std::int32_t));
  arrays.add(cells, "UInt8", "types", 1, counts.total());
  return fmt::format(header_layout, fmt::arg("signature", signature), fmt::arg("format", output_format),
                     fmt::arg("time", time), fmt::arg("point_count", count),
                     fmt::arg("cell_count", counts.total()), fmt::arg("cells", cells),
                     fmt::arg("point_data", point_data), fmt::arg("points", points))
      .append(vtu_header_end);
}

/// Writes first, first + step, and so on.
void write_sequence(AtomicFile& output, std::size_t count, std::size_t first, std::size_t step) {
  for (std::size_t index = 0; index < count; ++index)
    output.write_value(static_cast<std::int32_t>(first + index * step));
}

/// Connectivity, offsets and types.
void write_cells(AtomicFile& output, const CellCounts& cells, const BodyFrame& frame) {
  output.write_value(ByteCount{cells.corners() * sizeof(std::int32_t)});
  write_sequence(output, cells.vertices(), 0, 1);
  output.write_array(frame.edges);
  output.write_array(frame.faces);
  output.write_value(ByteCount{cells.total() * sizeof(std::int32_t)});
  write_sequence(output, cells.placeholders(), 0, 0);
  write_sequence(output, cells.vertices(), 1, 1);
  write_sequence(output, cells.edges, cells.vertices() + 2, 2);
  write_sequence(output, cells.faces, cells.vertices() + 2 * cells.edges + 3, 3);
  output.write_value(ByteCount{cells.total()});
  output.write_array(cells.types());
}

/// What lies between the first `opening` and the next `closing`, or nothing.
std::string_view between(std::string_view text, std::string_view opening, std::string_view closing) {
  const std::size_t start = text.find(opening);
  if (start == text.npos) return {};
  text.remove_prefix(start + opening.size());
  return text.substr(0, text.find(closing));
}

/// The attributes, still without values, in the order of their data.
std::vector<Attribute> declared_attributes(const FrameReader& reader) {
  constexpr std::size_t most_components = 1024;
  std::vector<Attribute> attributes;
  std::string_view section = between(reader.header(), "<PointData", "</PointData>");
  for (std::size_t start = 0; (start = section.rfind("<DataArray")) != section.npos;) {
    const std::string_view element = section.substr(start);
    section = section.substr(0, start);
    const std::string_view name = between(element, "Name=\"", "\"");
    if (name == "velocity" || name == "id") continue;
    const std::string_view shape = between(element, "NumberOfComponents=\"", "\"");
    const std::size_t components = shape.empty() ? 1 : reader.parse_count(shape);
    if (components == 0 || components > most_components) reader.fail("its header is damaged");
    attributes.push_back({std::string(name), static_cast<int>(components), {}});
  }
  return attributes;
}

void expect_array(FrameReader& reader, std::size_t bytes) {
  if (reader.read_value<ByteCount>() != bytes) reader.fail("an array's length does not match its header");
}

template <class T>
void read_array(FrameReader& reader, std::vector<T>& values, std::size_t count) {
  expect_array(reader, count * sizeof(T));
  reader.read(values, count);
}

/// The types, which come last, say how the connectivity is divided.
void read_cells(FrameReader& reader, BodyFrame& frame) {
  const std::size_t total = reader.parse_count(between(reader.header(), "NumberOfCells=\"", "\""));
  std::vector<std::uint32_t> corners;
  reader.read(corners, reader.read_value<ByteCount>() / sizeof(std::uint32_t));
  expect_array(reader, total * sizeof(std::int32_t));
  reader.skip(total * sizeof(std::int32_t));
  std::vector<std::uint8_t> types;
  read_array(reader, types, total);
  const CellCounts cells{frame.ids.size(), static_cast<std::size_t>(std::ranges::count(types, line_cell)),
                         static_cast<std::size_t>(std::ranges::count(types, triangle_cell))};
  if (types != cells.types() || corners.size() != cells.corners())
    reader.fail("it is damaged: its cells are not those that Pliant writes");

  std::size_t next = cells.vertices();
  const auto fill = [&](auto& list, std::size_t count) {
    list.resize(count);
    for (auto& cell : list) {
      for (std::uint32_t& corner : cell) corner = corners[next++];
    }
  };
  fill(frame.edges, cells.edges);
  fill(frame.faces, cells.faces);
  if (!has_sound_edges(frame)) reader.fail(unsound_edges);
  if (!has_sound_faces(frame)) reader.fail("it is damaged: a face is not a triangle of its points");
}

}  // namespace

void write_vtu_frame(const std::filesystem::path& file, const FramePieces& frame, double time) {
  AtomicFile output(file);
  std::vector<std::size_t> places;
  frame.each([&](const BodyFrame& piece, bool is_first) {
    require_writable(piece, file);
    const std::vector<PointArray> arrays = point_arrays(piece);
    if (is_first) {
      const CellCounts cells{frame.points(), piece.edges.size(), piece.faces.size()};
      output.write(vtu_header(arrays, cells, time));
      for (const PointArray& array : arrays) {
        output.write_value(ByteCount{array.size_for(cells.points)});
        places.push_back(output.reserve(array.size_for(cells.points)));
      }
      write_cells(output, cells, piece);
      output.write(vtu_footer);
    }
    for (std::size_t k = 0; k < arrays.size(); ++k) {
      output.fill(places.at(k), arrays[k].bytes);
      places[k] += arrays[k].bytes.size();
    }
  });
  output.commit();
}

BodyFrame read_vtu_frame(const std::filesystem::path& file) {
  FrameReader reader(file, vtu_header_end);
  const std::size_t count = reader.parse_count(between(reader.header(), "NumberOfPoints=\"", "\""));
  BodyFrame frame;
  frame.attributes = declared_attributes(reader);
  read_array(reader, frame.positions, count);
  read_array(reader, frame.velocities, count);
  read_array(reader, frame.ids, count);
  for (Attribute& attribute : frame.attributes)
    read_array(reader, attribute.values, count * attribute.components);
  read_cells(reader, frame);
  reader.skip(vtu_footer.size());
  return frame;
}

}  // namespace pliant
