#include "io/rest_file.hpp"

#include "io/array_checks.hpp"
#include "io/array_file.hpp"

namespace pliant {
namespace {

/// What a RestShape does not hold as arrays.
struct RestExtras {
  std::vector<Vec3d> placement;  ///< the centre and the three axes
  std::vector<std::uint8_t> is_box;
  std::vector<char> remark;
};

/// Calls visit(name, array, size of one number) in the order of the file.
template <class Rest, class Visit>
void visit_rest_arrays(Rest& shape, RestExtras& extras, const Visit& visit) {
  visit("points", shape.points, sizeof(double));
  visit("tets", shape.tets, sizeof(int));
  visit("skin_vertices", shape.skin.mesh.vertices, sizeof(double));
  visit("skin_faces", shape.skin.mesh.faces, sizeof(int));
  visit("uvs", shape.skin.uvs, sizeof(float));
  visit("placement", extras.placement, sizeof(double));
  visit("is_box", extras.is_box, 1);
  visit("remark", extras.remark, 1);
}

template <class Cell>
bool are_cells_of(const std::vector<Cell>& cells, std::size_t vertices) {
  return std::ranges::all_of(cells, [&](Cell cell) {
    std::ranges::sort(cell);
    return all_below(cell, vertices) && std::ranges::adjacent_find(cell) == cell.end();
  });
}

bool is_sound(const RestShape& shape) {
  const TriangleMesh& skin = shape.skin.mesh;
  const bool is_boundary = skin.vertices.empty();
  return !shape.points.empty() && !skin.faces.empty() && !(is_boundary && shape.tets.empty()) &&
         are_places(shape.points) && are_places(skin.vertices) &&
         are_cells_of(shape.tets, shape.points.size()) &&
         are_cells_of(skin.faces, is_boundary ? shape.points.size() : skin.vertices.size()) &&
         are_uvs_of(shape.skin.uvs, skin.faces.size());
}

}  // namespace

void write_rest_file(const std::filesystem::path& file, const RestShape& shape) {
  RestExtras extras{{shape.center, shape.axes.x, shape.axes.y, shape.axes.z},
                    {std::uint8_t(shape.is_box)},
                    {shape.remark.begin(), shape.remark.end()}};
  ArrayFileWriter writer;
  visit_rest_arrays(shape, extras, [&](const auto&... array) { writer.add(array...); });
  writer.write(file);
}

RestShape read_rest_file(const std::filesystem::path& file) {
  ArrayFileReader reader(file);
  RestShape shape;
  RestExtras extras;
  visit_rest_arrays(shape, extras, [&](auto&&... array) { reader.read(array...); });
  const std::vector<Vec3d>& placement = extras.placement;
  reader.require_sound(is_sound(shape) && placement.size() == 4 && are_places(placement) &&
                       extras.is_box.size() == 1);
  shape.center = placement[0];
  shape.axes = {placement[1], placement[2], placement[3]};
  shape.is_box = extras.is_box[0] != 0;
  shape.remark.assign(extras.remark.begin(), extras.remark.end());
  return shape;
}

}  // namespace pliant
