// The "simple legacy format" of the VTK manual. From version 5.1 on, cells come as offsets and connectivity.

#include <fmt/core.h>

#include <algorithm>

#include "geometry/input_file.hpp"
#include "geometry/tet_formats.hpp"
#include "geometry/value_stream.hpp"

namespace pliant {
namespace {

/// Linear, quadratic, Lagrange and Bézier. Each lists its corners first.
constexpr std::array vtk_tet_types{10, 24, 71, 78};
/// Empty cells, points, lines and faces, of any order.
constexpr std::array vtk_flat_types{0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  21, 22,
                                    23, 28, 30, 34, 35, 36, 68, 69, 70, 75, 76, 77};

struct VtkCells {
  std::vector<std::int64_t> offsets{0};  ///< of each cell's run of points, and then of the end
  std::vector<int> points;
};

void read_vtk_points(ValueStream& values, TetMesh& mesh) {
  values.skip_past("POINTS");
  const std::int64_t count = values.written_count();
  const std::string type = lower_case(values.word());
  if (values.is_binary() && type != "float" && type != "double") {
    values.fail(fmt::format("points of type {} are not read; use float or double", quoted_word(type)));
  }
  values.begin_block();
  for (std::int64_t point = 0; point < count; ++point) {
    mesh.vertices.push_back(values.point(type == "float" ? 4 : 8));
  }
  if (to_number(values.peek())) values.fail("the file holds more points than it lists");
}

void read_vtk_indices(ValueStream& values, std::int64_t count, std::size_t size, std::int64_t point_count,
                      VtkCells& cells) {
  for (; count > 0; --count) {
    const std::int64_t point = values.integer(size);
    if (point < 0 || point >= point_count) {
      values.fail(fmt::format("there is no point {}; they run from 0 to {}", point, point_count - 1));
    }
    cells.points.push_back(static_cast<int>(point));
  }
}

/// Reads the line that begins an array of indices, and returns their size.
std::size_t begin_vtk_indices(ValueStream& values, std::string_view name) {
  values.skip_past(name);
  const std::string type = lower_case(values.word());
  const bool is_short = type == "int" || type == "vtktypeint32";
  if (values.is_binary() && !is_short && type != "vtktypeint64" && type != "long") {
    values.fail(fmt::format("indices of type {} are not read", quoted_word(type)));
  }
  values.begin_block();
  return is_short ? 4 : 8;
}

VtkCells read_vtk_cells(ValueStream& values, std::int64_t point_count) {
  values.skip_past("CELLS");
  const std::int64_t count = values.written_count(), total = values.written_count();
  VtkCells cells;
  if (!values.is_at("offsets")) {
    values.begin_block();
    for (std::int64_t cell = 0; cell < count; ++cell) {
      read_vtk_indices(values, values.count(4), 4, point_count, cells);
      cells.offsets.push_back(std::ssize(cells.points));
    }
    if (count + cells.offsets.back() != total) {
      values.fail(fmt::format("CELLS lists {} values and holds {}", total, count + cells.offsets.back()));
    }
    return cells;
  }
  const std::size_t offset_size = begin_vtk_indices(values, "OFFSETS");
  for (std::int64_t cell = 0; cell < count; ++cell) {
    const std::int64_t offset = values.integer(offset_size);
    if (offset < cells.offsets.back() || (cell == 0 && offset != 0))
      values.fail("the offsets must rise from 0");
    if (cell > 0) cells.offsets.push_back(offset);
  }
  if (cells.offsets.back() != total) {
    values.fail(fmt::format("CELLS lists {} values, and the offsets end at {}", total, cells.offsets.back()));
  }
  read_vtk_indices(values, total, begin_vtk_indices(values, "CONNECTIVITY"), point_count, cells);
  return cells;
}

void pick_vtk_tets(ValueStream& values, const VtkCells& cells, TetMesh& mesh) {
  values.skip_past("CELL_TYPES");
  const std::int64_t count = values.written_count();
  if (count != std::ssize(cells.offsets) - 1) {
    values.fail(fmt::format("there are {} types for {} cells", count, cells.offsets.size() - 1));
  }
  values.begin_block();
  for (std::int64_t cell = 0; cell < count; ++cell) {
    const std::int64_t type = values.integer(4), size = cells.offsets[cell + 1] - cells.offsets[cell];
    const bool is_tet = std::ranges::count(vtk_tet_types, type) > 0;
    if (!is_tet && std::ranges::count(vtk_flat_types, type) == 0) {
      values.fail(fmt::format("cell {} has type {}: {}", cell, type, only_tets_are_read));
    }
    // A file that is cut within its last 10 ends in a 1, the type of a single point.
    if ((is_tet && size < 4) || (type == 10 && size != 4) || (type == 1 && size != 1)) {
      values.fail(fmt::format("cell {} cannot have type {} and {} points", cell, type, size));
    }
    if (is_tet) std::copy_n(cells.points.begin() + cells.offsets[cell], 4, mesh.tets.emplace_back().begin());
  }
}

/// The third line, after the version and a title that may be anything.
std::string_view vtk_body(std::string_view bytes) {
  for (int line = 0; line < 2 && !bytes.empty(); ++line) {
    bytes.remove_prefix(std::min(bytes.find('\n'), bytes.size() - 1) + 1);
  }
  return bytes;
}

}  // namespace

TetMesh parse_vtk(std::string_view bytes, const std::filesystem::path& file) {
  const bool is_binary = ValueStream(vtk_body(bytes), true, file).is_at("binary");
  const std::string text = is_binary ? "" : decode_text(bytes, file);
  if (!is_binary) bytes = text;
  ValueStream values(bytes, is_binary, file);
  values.big_endian = true;
  if (lower_case(bytes.substr(0, 80)).find("datafile") == std::string::npos) {
    values.peek();
    values.fail("this is not a legacy VTK file, which begins with '# vtk DataFile Version'");
  }
  values.skip_past(is_binary ? "BINARY" : "ASCII");
  values.skip_past("DATASET");
  if (!values.is_at("unstructured_grid")) {
    values.fail(
        fmt::format("the data set is {}; tetrahedra need an UNSTRUCTURED_GRID", quoted_word(values.word())));
  }
  TetMesh mesh;
  read_vtk_points(values, mesh);
  pick_vtk_tets(values, read_vtk_cells(values, std::ssize(mesh.vertices)), mesh);
  return mesh;
}

}  // namespace pliant
