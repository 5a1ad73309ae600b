#pragma once

// One small mesh in every format that is read: the unit cube as six tetrahedra, after one triangle.

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

#include "geometry/tet_mesh.hpp"

namespace pliant::test {

inline TetMesh cube_tets() {
  TetMesh mesh;
  for (int index = 0; index < 8; ++index) mesh.vertices.push_back(corner({{}, splat(1.0)}, index));
  mesh.tets = {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}};
  return mesh;
}

enum class Encoding { text, little_endian, big_endian };

/// Writes rows of values as words or as bytes.
struct RowWriter {
  Encoding encoding;
  std::string bytes;

  template <class T>
  void row(std::initializer_list<T> values) {
    for (const T value : values) {
      std::string raw(sizeof value, '\0');
      std::memcpy(raw.data(), &value, sizeof value);
      if (encoding == Encoding::big_endian) std::ranges::reverse(raw);
      bytes += encoding == Encoding::text ? fmt::format("{} ", value) : raw;
    }
  }

  void end_row() { bytes += encoding == Encoding::text ? "\n" : ""; }

  void line(const std::string& text) {
    bytes += (bytes.empty() || bytes.ends_with('\n') ? "" : "\n") + text + "\n";
  }
};

inline RowWriter begin_gmsh(const char* version, Encoding encoding) {
  RowWriter out{encoding};
  out.line(fmt::format("$MeshFormat\n{} {} 8", version, int(encoding != Encoding::text)));
  if (encoding != Encoding::text) out.row({1});
  out.line("$EndMeshFormat\n$PhysicalNames\n1\n3 1 \"part #1\"\n$EndPhysicalNames");
  return out;
}

/// Node tags leave gaps.
inline int gmsh_tag(int vertex) { return 10 + 3 * vertex; }

inline std::string gmsh_2_file(Encoding encoding) {
  const TetMesh mesh = cube_tets();
  const bool is_text = encoding == Encoding::text;
  RowWriter out = begin_gmsh("2.2", encoding);
  out.line("$Nodes\n8");
  for (int index = 0; index < 8; ++index) {
    out.row({gmsh_tag(index)});
    out.row({mesh.vertices[index].x, mesh.vertices[index].y, mesh.vertices[index].z});
    out.end_row();
  }
  out.line("$EndNodes\n$Elements\n7");
  is_text ? out.row({1, 2, 0, 10, 13, 16}) : out.row({2, 1, 0, 1, 10, 13, 16});
  out.end_row();
  if (!is_text) out.row({4, 6, 2});
  for (int index = 0; index < 6; ++index) {
    is_text ? out.row({index + 2, 4, 2, 1, 1}) : out.row({index + 2, 1, 1});
    for (const int vertex : mesh.tets[index]) out.row({gmsh_tag(vertex)});
    out.end_row();
  }
  out.line("$EndElements");
  return out.bytes;
}

inline std::string gmsh_4_file(Encoding encoding) {
  const TetMesh mesh = cube_tets();
  RowWriter out = begin_gmsh("4.1", encoding);
  const auto wide = [&](std::initializer_list<std::int64_t> values) {
    out.row(values);
    out.end_row();
  };
  out.line("$Nodes");
  wide({2, 8, 10, 31});
  for (const int first : {4, 0}) {
    const bool is_parametric = first == 0;
    out.row({2, 1, int(is_parametric)});
    wide({4});
    for (int index = first; index < first + 4; ++index) wide({gmsh_tag(index)});
    for (int index = first; index < first + 4; ++index) {
      out.row({mesh.vertices[index].x, mesh.vertices[index].y, mesh.vertices[index].z});
      if (is_parametric) out.row({0.25, 0.75});
      out.end_row();
    }
  }
  out.line("$EndNodes\n$Elements");
  wide({2, 7, 1, 7});
  out.row({2, 1, 2});
  wide({1});
  wide({1, 10, 13, 16});
  out.row({3, 1, 4});
  wide({6});
  for (int index = 0; index < 6; ++index) {
    const auto [a, b, c, d] = mesh.tets[index];
    wide({index + 2, gmsh_tag(a), gmsh_tag(b), gmsh_tag(c), gmsh_tag(d)});
  }
  out.line("$EndElements");
  return out.bytes;
}

inline std::string vtk_file(bool has_offsets, Encoding encoding) {
  const TetMesh mesh = cube_tets();
  RowWriter out{encoding};
  out.line(fmt::format("# vtk DataFile Version {}\n{}\n{}\nDATASET UNSTRUCTURED_GRID\nPOINTS 8 float",
                       has_offsets ? "5.1" : "4.2", has_offsets ? "" : "ASCII or BINARY POINTS",
                       encoding == Encoding::text ? "ASCII" : "BINARY"));
  for (const Vec3d& vertex : mesh.vertices) out.row({float(vertex.x), float(vertex.y), float(vertex.z)});
  if (has_offsets) {
    out.line("METADATA\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 2 0 1.7\n");
    out.line("CELLS 8 27\nOFFSETS vtktypeint64");
    out.row<std::int64_t>({0, 3, 7, 11, 15, 19, 23, 27});
    out.line("CONNECTIVITY vtktypeint64");
    out.row<std::int64_t>({0, 1, 2});
    for (const auto& [a, b, c, d] : mesh.tets) out.row<std::int64_t>({a, b, c, d});
  } else {
    out.line("CELLS 7 34");
    out.row({3, 0, 1, 2});
    for (const auto& [a, b, c, d] : mesh.tets) out.row({4, a, b, c, d});
  }
  out.line("CELL_TYPES 7");
  out.row({5, 10, 10, 10, 10, 10, 10});
  return out.bytes;
}

inline std::string medit_file(const TetMesh& mesh = cube_tets()) {
  std::string text =
      fmt::format("MeshVersionFormatted 2\nDimension\n3\nVertices\n{}\n", mesh.vertices.size());
  for (const Vec3d& vertex : mesh.vertices) text += fmt::format("{} {} {} 0\n", vertex.x, vertex.y, vertex.z);
  text += fmt::format("Triangles\n1\n1 2 3 0\nTetrahedra\n{}\n", mesh.tets.size());
  for (const auto& [a, b, c, d] : mesh.tets)
    text += fmt::format("{} {} {} {} 1\n", a + 1, b + 1, c + 1, d + 1);
  return text + "End\n";
}

inline std::string node_file(int base) {
  std::string text = "# a cube\n8 3 0 1\n";
  for (const Vec3d& at : cube_tets().vertices)
    text += fmt::format("{} {} {} {} 1\n", base++, at.x, at.y, at.z);
  return text;
}

inline std::string ele_file(int base) {
  std::string text = "6 4 0\n";
  int number = base;
  for (const auto& [a, b, c, d] : cube_tets().tets) {
    text += fmt::format("{} {} {} {} {}\n", number++, a + base, b + base, c + base, d + base);
  }
  return text;
}

struct TetFixture {
  std::string name, bytes;
};

/// Those that are one file each.
inline std::vector<TetFixture> tet_fixtures() {
  std::vector<TetFixture> all{{"cube.mesh", medit_file()}};
  for (const Encoding encoding : {Encoding::text, Encoding::little_endian, Encoding::big_endian}) {
    const std::string name = std::array{"text", "little", "big"}[int(encoding)];
    all.push_back({name + "_2.msh", gmsh_2_file(encoding)});
    all.push_back({name + "_4.msh", gmsh_4_file(encoding)});
    if (encoding == Encoding::little_endian) continue;
    all.push_back({name + "_4.vtk", vtk_file(false, encoding)});
    all.push_back({name + "_5.vtk", vtk_file(true, encoding)});
  }
  return all;
}

}  // namespace pliant::test
