#include "geometry/tet_formats.hpp"

#include <fmt/core.h>

#include "geometry/input_file.hpp"
#include "geometry/word_lines.hpp"

namespace pliant {
namespace {

/// The first line gives the number of rows, then the number of values that matter in each.
struct TetgenHeader {
  std::int64_t rows, width;
};

TetgenHeader read_tetgen_header(WordLines& lines, std::int64_t usual_width) {
  if (!lines.next()) lines.fail("the file holds no data");
  const std::vector<std::string_view>& words = lines.words();
  const TetgenHeader header{lines.integer(words[0]),
                            words.size() > 1 ? lines.integer(words[1]) : usual_width};
  if (header.rows < 1) lines.fail(fmt::format("the header lists {} rows", header.rows));
  return header;
}

template <class Visit>
void for_each_tetgen_row(WordLines& lines, const TetgenHeader& header, const Visit& visit) {
  for (std::int64_t row = 0; row < header.rows; ++row) {
    if (!lines.next()) {
      lines.fail(fmt::format("the file is cut short: it holds {} of its {} rows", row, header.rows));
    }
    if (std::ssize(lines.words()) <= header.width) {
      lines.fail(
          fmt::format("a row needs its number and {} values; the file may be cut short", header.width));
    }
    visit(row, lines.words());
  }
  if (lines.next())
    lines.fail(fmt::format("the file holds more than the {} rows that it lists", header.rows));
}

/// Returns the number of the first node.
std::int64_t read_tetgen_nodes(WordLines lines, std::vector<Vec3d>& vertices) {
  const TetgenHeader header = read_tetgen_header(lines, 3);
  if (header.width != 3) lines.fail(fmt::format("the nodes have {} coordinates, not 3", header.width));
  std::int64_t base = 0;
  for_each_tetgen_row(lines, header, [&](std::int64_t row, const std::vector<std::string_view>& words) {
    const std::int64_t number = lines.integer(words[0]);
    if (row == 0 && number == 1) base = 1;
    if (number != base + row) {
      lines.fail(fmt::format("node {} is out of order; nodes are numbered in turn from 0 or 1", number));
    }
    vertices.push_back({lines.number(words[1]), lines.number(words[2]), lines.number(words[3])});
  });
  return base;
}

void read_tetgen_elements(WordLines lines, std::int64_t base, TetMesh& mesh) {
  const TetgenHeader header = read_tetgen_header(lines, 4);
  if (header.width != 4 && header.width != 10) {
    lines.fail(fmt::format("the elements have {} nodes, and a tetrahedron has 4 or 10", header.width));
  }
  const std::int64_t last = base + std::ssize(mesh.vertices) - 1;
  for_each_tetgen_row(lines, header, [&](std::int64_t, const std::vector<std::string_view>& words) {
    Tet& tet = mesh.tets.emplace_back();
    for (int corner = 0; corner < 4; ++corner) {
      const std::int64_t node = lines.integer(words[1 + corner]);
      if (node < base || node > last) {
        lines.fail(fmt::format("there is no node {}; they run from {} to {}", node, base, last));
      }
      tet[corner] = static_cast<int>(node - base);
    }
  });
}

}  // namespace

TetMesh parse_tetgen(std::string_view node_bytes, const std::filesystem::path& node_file,
                     std::string_view element_bytes, const std::filesystem::path& element_file) {
  TetMesh mesh;
  const std::int64_t base = read_tetgen_nodes({decode_text(node_bytes, node_file), node_file}, mesh.vertices);
  read_tetgen_elements({decode_text(element_bytes, element_file), element_file}, base, mesh);
  return mesh;
}

}  // namespace pliant
