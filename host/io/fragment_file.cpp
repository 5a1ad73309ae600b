#include "io/fragment_file.hpp"

#include <functional>

#include "io/array_checks.hpp"
#include "io/array_file.hpp"

namespace pliant {
namespace {

static_assert(sizeof(SkinFace) == 16 && sizeof(InterfaceFace) == 20);

/// Calls visit(name, array, size of one number) in the order of the file.
template <class Mesh, class Visit>
void visit_fragment_arrays(Mesh& mesh, const Visit& visit) {
  visit("vertices", mesh.vertices, sizeof(double));
  visit("skin", mesh.skin, sizeof(int));
  visit("uvs", mesh.uvs, sizeof(float));
  visit("interfaces", mesh.interfaces, sizeof(int));
  visit("centers", mesh.centers, sizeof(double));
  visit("links", mesh.links, sizeof(std::uint32_t));
}

bool is_sound(const FragmentMesh& mesh) {
  const std::size_t vertices = mesh.vertices.size(), fragments = mesh.centers.size();
  const auto is_skin = [&](const SkinFace& face) {
    return all_below(face.corners, vertices) && std::size_t(face.fragment) < fragments;
  };
  const auto is_interface = [&](const InterfaceFace& face) {
    return all_below(face.corners, vertices) && all_below(face.fragments, fragments);
  };
  const auto is_link = [&](const auto& link) { return link[0] < link[1] && link[1] < fragments; };
  return are_places(mesh.vertices) && are_places(mesh.centers) && std::ranges::all_of(mesh.skin, is_skin) &&
         std::ranges::all_of(mesh.interfaces, is_interface) && are_uvs_of(mesh.uvs, mesh.skin.size()) &&
         std::ranges::all_of(mesh.links, is_link) &&
         std::ranges::adjacent_find(mesh.links, std::greater_equal()) == mesh.links.end();
}

}  // namespace

void write_fragment_file(const std::filesystem::path& file, const FragmentMesh& mesh) {
  ArrayFileWriter writer;
  visit_fragment_arrays(mesh, [&](const auto&... array) { writer.add(array...); });
  writer.write(file);
}

FragmentMesh read_fragment_file(const std::filesystem::path& file) {
  ArrayFileReader reader(file);
  FragmentMesh mesh;
  visit_fragment_arrays(mesh, [&](auto&&... array) { reader.read(array...); });
  reader.require_sound(is_sound(mesh));
  return mesh;
}

}  // namespace pliant
