#include <fmt/core.h>

#include <algorithm>

#include "geometry/input_file.hpp"
#include "geometry/tet_formats.hpp"
#include "geometry/value_stream.hpp"

namespace pliant {
namespace {

constexpr std::size_t as_text = 0;  // the size of a value, which only binary files have

/// Each row ends in a label.
void read_medit_vertices(ValueStream& values, TetMesh& mesh) {
  for (std::int64_t left = values.written_count(); left > 0; --left) {
    mesh.vertices.push_back(values.point(as_text));
    values.integer(as_text);
  }
}

void read_medit_tets(ValueStream& values, int nodes, TetMesh& mesh) {
  for (std::int64_t left = values.written_count(); left > 0; --left) {
    for (int& vertex : mesh.tets.emplace_back()) {
      const std::int64_t number = values.integer(as_text);
      if (number < 1 || number > std::ssize(mesh.vertices)) {
        values.fail(
            fmt::format("there is no vertex {}; they run from 1 to {}", number, mesh.vertices.size()));
      }
      vertex = static_cast<int>(number - 1);
    }
    for (int place = 4; place <= nodes; ++place) values.integer(as_text);
  }
}

bool names_other_solid(const std::string& keyword) {
  return !keyword.ends_with("ordering") &&
         std::ranges::any_of(std::array{"hexahedra", "prisms", "pentahedra", "pyramids", "polyhedra"},
                             [&](const char* name) { return keyword.starts_with(name); });
}

}  // namespace

TetMesh parse_medit(std::string_view bytes, const std::filesystem::path& file) {
  const std::string text = decode_text(bytes, file);
  ValueStream values(text, false, file);
  if (!values.is_at("meshversionformatted")) {
    values.fail("this is not a Medit file, which begins with MeshVersionFormatted");
  }
  TetMesh mesh;
  while (!values.peek().empty() && !values.is_at("end")) {
    const std::string keyword = lower_case(values.word());
    if (keyword == "dimension") {
      if (values.integer(as_text) != 3) values.fail("the mesh is not three-dimensional");
    } else if (keyword == "vertices") {
      if (!mesh.vertices.empty()) values.fail("the vertices are given twice");
      read_medit_vertices(values, mesh);
    } else if (keyword == "tetrahedra" || keyword == "tetrahedrap2") {
      read_medit_tets(values, keyword == "tetrahedra" ? 4 : 10, mesh);
    } else if (keyword.starts_with("tetrahedra")) {
      values.fail(quoted_word(keyword) + " is not read; export a mesh of order 1");
    } else if (names_other_solid(keyword)) {
      if (values.written_count() > 0) values.fail(only_tets_are_read);
    } else if (keyword[0] < 'a' || keyword[0] > 'z') {
      values.fail(quoted_word(keyword) + " stands where a keyword should; a count may be wrong");
    } else {
      while (to_number(values.peek()) || values.peek().starts_with('"')) values.word();
    }
  }
  return mesh;
}

}  // namespace pliant
