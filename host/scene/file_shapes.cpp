#include "scene/file_shapes.hpp"

#include <fmt/core.h>

#include <utility>

#include "geometry/cloud_spacing.hpp"
#include "geometry/file_sequence.hpp"
#include "geometry/level_set_collider.hpp"
#include "geometry/mesh_collider.hpp"
#include "geometry/mesh_file.hpp"
#include "geometry/point_file.hpp"
#include "geometry/sheet.hpp"
#include "geometry/weld.hpp"
#include "scene/shapes.hpp"

namespace pliant {
namespace {

constexpr double tolerated_loss = 0.05;  // sharp edges alone lose less of a level set's surface

/// The table of a shape that has a `file`.
class FileShape {
 public:
  FileShape(const Table& owner, const SceneDescription& scene, const Names& keys)
      : table(owner.require("shape"), shape_title(owner, read_shape_type(owner).text), keys),
        file(table.require("file")),
        path(scene.file.parent_path() / as_text(file)),
        transform(read_transform(owner)),
        owner_(owner) {
    if (file.text.empty()) file.fail("'file' is empty");
    if (file.text.find_first_of(std::string_view("\0\b\t\n\f\r", 6)) != std::string::npos) {
      file.fail(
          "'file' holds a control character; use / in paths, since in double quotes a backslash begins an "
          "escape");
    }
  }

  /// Adds the place in the scene to the errors of `action`.
  template <class Action>
  auto load(const Action& action) const {
    try {
      return action();
    } catch (const InputError& error) {
      file.fail(fmt::format("{}: {}", owner_.title(), error.what()));
    }
  }

  std::string grid_name() const {
    const Value* grid = table.find("grid");
    if (grid != nullptr && as_text(*grid).empty()) grid->fail("'grid' is empty");
    return grid != nullptr ? grid->text : "";
  }

  Table table;
  const Value& file;
  std::filesystem::path path;
  Transform transform;

 private:
  const Table& owner_;
};

std::vector<Vec3d> read_points(const Table& owner, const SceneDescription& scene) {
  const Names keys{"type", "file", "positions"};
  const Table table(owner.require("shape"), shape_title(owner, "points"), keys);
  if (const Value* positions = table.find("positions")) {
    table.refuse({"file"}, *positions, "cannot go with 'positions'");
    return as_points(*positions);
  }
  const FileShape source(owner, scene, keys);
  return source.load([&] { return read_point_file(source.path); });
}

}  // namespace

Shape read_mesh_body(const Table& owner, const SceneDescription& scene) {
  const FileShape source(owner, scene, {"type", "file"});
  if (names_sequence(source.path)) {
    source.file.fail(
        fmt::format("{}: {}: no such file; # stands for a frame number only in a collider's mesh",
                    owner.title(), source.path.string()));
  }
  const double thickness = owner.number("thickness", positive, 0);
  Shape shape = source.load([&] {
    return thickness > 0 ? load_shell_shape(source.path, thickness, source.transform)
                         : load_mesh_shape(source.path, source.transform);
  });
  check_size(owner, shape);
  if (volume(shape) == 0) {
    source.file.fail(
        fmt::format("{} is empty: '{}' encloses no volume, like a flat sheet; give the body a "
                    "`thickness` in metres to fill a shell around it",
                    owner.title(), source.file.text));
  }
  return shape;
}

Shape read_volume_body(const Table& owner, const SceneDescription& scene) {
  const FileShape source(owner, scene, {"type", "file", "grid"});
  const std::string grid = source.grid_name();
  Shape shape = source.load([&] { return load_volume_shape(source.path, grid, source.transform); });
  check_size(owner, shape);
  return shape;
}

Shape read_tets_body(const Table& owner, const SceneDescription& scene) {
  const FileShape source(owner, scene, {"type", "file"});
  Shape shape = source.load([&] { return load_tets_shape(source.path, source.transform); });
  check_size(owner, shape);
  return shape;
}

void read_points_body(const Table& owner, const SceneDescription& scene, BodyDescription& body) {
  owner.refuse({"sampling", "interior_spacing"}, read_shape_type(owner),
               "is not used by a list of points, which are taken as they are");
  std::vector<Vec3d> points = read_points(owner, scene);
  points = placed_points(std::move(points), read_transform(owner));
  body.measured_spacing = owner.find("spacing") == nullptr;
  if (body.measured_spacing) body.spacing = estimate_spacing(points).value_or(body.spacing);
  body.shape = cloud_shape(std::move(points), body.spacing);
  check_size(owner, body.shape);
}

std::vector<Polyline> read_strands_file(const Table& owner, const SceneDescription& scene) {
  const FileShape source(owner, scene, {"type", "file"});
  return source.load([&] { return load_strands(source.path, source.transform); });
}

TexturedMesh read_sheet_file(const Table& owner, const SceneDescription& scene) {
  const FileShape source(owner, scene, {"type", "file"});
  return source.load([&] { return load_sheet(source.path, source.transform); });
}

TriangleMesh read_mesh_surface(const Table& owner, const SceneDescription& scene) {
  const FileShape source(owner, scene, {"type", "file"});
  TriangleMesh mesh = source.load([&] { return weld(read_mesh_file(source.path)); });
  for (Vec3d& vertex : mesh.vertices)
    vertex = source.transform.rotation * times(source.transform.scale, vertex) + source.transform.translation;
  return mesh;
}

TriangleMesh read_scalp(const Table& owner, const SceneDescription& scene) {
  const std::string& type = read_shape_type(owner).text;
  if (type == "mesh") return read_mesh_surface(owner, scene);
  const Shape shape = type == "tets"     ? read_tets_body(owner, scene)
                      : type == "volume" ? read_volume_body(owner, scene)
                                         : read_primitive_body(owner);
  return world_surface(shape, largest(extent(own_bounds(shape))) / 40);
}

void read_mesh_collider(const Table& owner, const SceneDescription& scene, ColliderDescription& collider) {
  const FileShape source(owner, scene, {"type", "file", "fps"});
  const bool deforms = names_sequence(source.path);
  if (!deforms) {
    source.table.refuse({"fps"}, source.file,
                        "is used only by a sequence of files, such as 'cloth_####.obj'");
  }
  const double fps = source.table.number("fps", positive, scene.simulation.fps);
  const double thickness = owner.number("thickness", not_negative, 0);
  if (const Value* hollow = owner.find("hollow")) collider.hollow = as_boolean(*hollow);

  MeshCollider loaded = source.load([&] {
    return load_mesh_collider(deforms ? list_sequence(source.path) : std::vector{source.path},
                              source.transform, thickness);
  });
  check_size(owner, loaded.box);
  loaded.surface.fps = fps;
  collider.shape = loaded.box;
  collider.mesh = std::make_shared<const MeshSurface>(std::move(loaded.surface));
}

void read_tets_collider(const Table& owner, const SceneDescription& scene, ColliderDescription& collider) {
  const FileShape source(owner, scene, {"type", "file"});
  MeshCollider loaded = source.load([&] { return load_tets_collider(source.path, source.transform); });
  check_size(owner, loaded.box);
  collider.shape = loaded.box;
  collider.mesh = std::make_shared<const MeshSurface>(std::move(loaded.surface));
}

void read_volume_collider(const Table& owner, SceneDescription& scene, ColliderDescription& collider) {
  const FileShape source(owner, scene, {"type", "file", "grid"});
  const std::string grid = source.grid_name();
  LevelSetCollider loaded = source.load([&] {
    return load_level_set_collider(source.path, grid, source.transform, scene.simulation.cell_size);
  });
  check_size(owner, loaded.box);
  if (loaded.lost_share > tolerated_loss) {
    scene.warnings.push_back(fmt::format(
        "{}: {} is too thin for voxels of {:g} m over {:.0f}% of its surface, where it may leak; "
        "lower cell_size, or use a mesh, which holds at any thickness",
        source.file.location, owner.title(), loaded.level_set.voxel_size, 100 * loaded.lost_share));
  }
  collider.shape = loaded.box;
  collider.level_set = std::make_shared<const LevelSet>(std::move(loaded.level_set));
}

}  // namespace pliant
