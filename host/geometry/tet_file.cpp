#include "geometry/tet_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "geometry/input_file.hpp"
#include "geometry/tet_formats.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

/// Each key with the position of its tetrahedron in the file. After sorting, equal keys are together.
template <class Key>
using Keyed = std::vector<std::pair<Key, int>>;

/// The positions of those that are not flat, less repeats: Gmsh 2.2 writes one for each physical group.
std::vector<int> find_useful_tets(const TetMesh& mesh) {
  Keyed<Tet> keys;
  for (int index = 0; index < std::ssize(mesh.tets); ++index) {
    if (is_flat(mesh, mesh.tets[index])) continue;
    std::ranges::sort(keys.emplace_back(mesh.tets[index], index).first);
  }
  std::ranges::sort(keys);
  std::vector<int> useful;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    if (k == 0 || keys[k].first != keys[k - 1].first) useful.push_back(keys[k].second);
  }
  std::ranges::sort(useful);
  return useful;
}

/// Of three at one face, two must be on the same side too.
void check_sides(const TetMesh& mesh, const std::vector<int>& useful, const std::filesystem::path& file) {
  Keyed<Face> sides;
  sides.reserve(4 * useful.size());
  for (const int index : useful) {
    for (int corner = 0; corner < 4; ++corner) {
      sides.emplace_back(canonical_face(face_of(mesh.tets[index], corner)), index);
    }
  }
  std::ranges::sort(sides);
  const auto clash = std::ranges::adjacent_find(sides, {}, &Keyed<Face>::value_type::first);
  if (clash == sides.end()) return;
  const Vec3d place = centroid(mesh.triangle(clash->first));
  throw InputError(fmt::format(
      "{}: tetrahedra {} and {}, counted from 1, overlap: both lie on one side of the face at ({:g}, {:g}, "
      "{:g}), so the mesh is tangled or an index is wrong",
      file.string(), clash[0].second + 1, clash[1].second + 1, place.x, place.y, place.z));
}

}  // namespace

TetMesh mended(TetMesh mesh, const std::filesystem::path& file) {
  if (mesh.tets.empty()) {
    throw InputError(file.string() +
                     ": the file holds no tetrahedra; it may be a surface alone, or cut short");
  }
  for (Tet& tet : mesh.tets) {
    if (mesh.volume_of(tet) < 0) std::swap(tet[2], tet[3]);
  }
  const std::vector<int> useful = find_useful_tets(mesh);
  if (useful.empty()) throw InputError(file.string() + ": every tetrahedron is flat");
  check_sides(mesh, useful, file);
  for (std::size_t k = 0; k < useful.size(); ++k) mesh.tets[k] = mesh.tets[useful[k]];
  mesh.tets.resize(useful.size());
  drop_unused_vertices(mesh);
  return mesh;
}

std::vector<std::filesystem::path> files_of_tet_mesh(const std::filesystem::path& file) {
  const std::string given = file.extension().string(), extension = lower_case(given);
  const auto partner = [&](const char* lower, const char* upper) {
    return std::filesystem::path(file).replace_extension(given == ".NODE" || given == ".ELE" ? upper : lower);
  };
  if (extension == ".node") return {file, partner(".ele", ".ELE")};
  if (extension == ".ele") return {partner(".node", ".NODE"), file};
  return {file};
}

TetMesh read_tet_file(const std::filesystem::path& file) {
  const std::vector<std::filesystem::path> files = files_of_tet_mesh(file);
  const std::string extension = lower_case(file.extension().string()), bytes = read_mesh_bytes(files[0]);
  if (files.size() == 2) {
    return mended(parse_tetgen(bytes, files[0], read_mesh_bytes(files[1]), files[1]), files[1]);
  }
  if (extension == ".msh") return mended(parse_gmsh(bytes, file), file);
  if (extension == ".mesh") return mended(parse_medit(bytes, file), file);
  if (extension == ".vtk") return mended(parse_vtk(bytes, file), file);
  throw InputError(file.string() +
                   ": a file of tetrahedra must end in .msh, .node, .ele, .mesh or .vtk; a surface needs "
                   "type = 'mesh'");
}

}  // namespace pliant
