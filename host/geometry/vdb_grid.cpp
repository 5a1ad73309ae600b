#include "geometry/vdb_grid.hpp"

#include <fmt/core.h>
#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>
#include <openvdb/tools/MeshToVolume.h>
#include <openvdb/tools/SignedFloodFill.h>
#include <openvdb/tools/VolumeToMesh.h>

#include <sstream>

#include "geometry/input_file.hpp"
#include "pliant/error.hpp"

namespace pliant {

struct VdbGrid::Storage {
  openvdb::FloatGrid::ConstPtr grid;
};

namespace {

template <class Vector>
Vec3d as_point(const Vector& vector) {
  return {static_cast<double>(vector[0]), static_cast<double>(vector[1]), static_cast<double>(vector[2])};
}

[[noreturn]] void fail(const std::filesystem::path& file, const std::string& cause) {
  throw InputError(file.string() + ": " + cause);
}

openvdb::GridPtrVec read_grids(const std::filesystem::path& file) {
  std::istringstream bytes(read_input_file(file));
  if (bytes.view().starts_with("version https://git-lfs")) {
    fail(file, "this is a Git LFS pointer, not the volume; run `git lfs pull`");
  }
  if (!bytes.view().starts_with(" BDV")) fail(file, "this is not an OpenVDB file");
  bytes.exceptions(std::ios::failbit | std::ios::badbit);  // OpenVDB itself reads on past the end
  try {
    return *openvdb::io::Stream(bytes, /*delayLoad=*/false).getGrids();
  } catch (const std::exception& error) {
    fail(file, bytes.eof() ? "the file is cut short"
                           : fmt::format("the file is damaged or cut short ({:.200})", error.what()));
  }
}

/// Why a grid cannot serve as a level set, or nothing if it can.
std::string objection(const openvdb::GridBase& grid) {
  if (!grid.isType<openvdb::FloatGrid>()) {
    return fmt::format("holds values of type {}, and a level set must hold float", grid.valueType());
  }
  if (grid.getGridClass() == openvdb::GRID_FOG_VOLUME) {
    return "is a fog volume, which holds densities; convert it to a level set (signed distances)";
  }
  if (!(static_cast<const openvdb::FloatGrid&>(grid).background() > 0)) {
    return "is not a level set: its background value is not positive, as a distance outside would be";
  }
  return grid.transform().isLinear() ? "" : "has a frustum transform; resample it to even voxels";
}

openvdb::GridBase::Ptr choose_grid(const std::filesystem::path& file, const std::string& name) {
  const openvdb::GridPtrVec grids = read_grids(file);
  if (grids.empty()) fail(file, "the file holds no grid");
  openvdb::GridPtrVec named, usable;
  std::string names;
  for (const openvdb::GridBase::Ptr& grid : grids) {
    names += fmt::format("{}'{}'", names.empty() ? "" : ", ", grid->getName());
    if (!name.empty() && grid->getName() != name) continue;
    named.push_back(grid);
    if (objection(*grid).empty()) usable.push_back(grid);
  }
  if (named.empty()) fail(file, fmt::format("there is no grid '{}'; the file has {}", name, names));
  if (usable.empty()) fail(file, fmt::format("grid '{}' {}", named[0]->getName(), objection(*named[0])));
  if (usable.size() > 1) {
    fail(file, fmt::format("the file has several level sets; choose one of {} with 'grid'", names));
  }
  return usable[0];
}

}  // namespace

VdbGrid VdbGrid::read(const std::filesystem::path& file, const std::string& name) {
  openvdb::initialize();
  const auto grid = std::static_pointer_cast<const openvdb::FloatGrid>(choose_grid(file, name));
  bool has_inside = false;
  for (auto value = grid->cbeginValueAll(); value; ++value) {
    if (!std::isfinite(*value)) fail(file, "a voxel is NaN or infinite");
    has_inside = has_inside || (*value < 0 && value.isValueOn() && value.isVoxelValue());
  }
  if (!has_inside) fail(file, fmt::format("grid '{}' is empty: no voxel is negative", grid->getName()));
  return VdbGrid(std::make_shared<const Storage>(Storage{grid}));
}

VdbGrid VdbGrid::around(const TriangleMesh& surface, double voxel_size, double reach,
                        const std::function<bool(const Vec3d&)>& is_inside) {
  std::vector<openvdb::Vec3s> vertices;
  vertices.reserve(surface.vertices.size());
  for (const Vec3d& vertex : surface.vertices) vertices.emplace_back(vertex.x, vertex.y, vertex.z);
  std::vector<openvdb::Vec3I> faces;
  faces.reserve(surface.faces.size());
  for (const Face& face : surface.faces) faces.emplace_back(face[0], face[1], face[2]);

  // OpenVDB's own signs would fill every cavity.
  openvdb::util::NullInterrupter never;
  const openvdb::FloatGrid::Ptr grid = openvdb::tools::meshToUnsignedDistanceField<openvdb::FloatGrid>(
      never, *openvdb::math::Transform::createLinearTransform(voxel_size), vertices, faces, {},
      static_cast<float>(reach / voxel_size));
  for (auto value = grid->beginValueOn(); value; ++value) {
    if (is_inside(voxel_size * as_point(value.getCoord()))) value.setValue(-*value);
  }
  openvdb::tools::signedFloodFill(grid->tree());
  return VdbGrid(std::make_shared<const Storage>(Storage{grid}));
}

Vec3d VdbGrid::origin() const { return as_point(storage_->grid->indexToWorld(openvdb::Vec3d(0, 0, 0))); }

Mat3d VdbGrid::steps() const {
  const auto step = [&](double i, double j, double k) {
    return as_point(storage_->grid->indexToWorld(openvdb::Vec3d(i, j, k))) - origin();
  };
  return {step(1, 0, 0), step(0, 1, 0), step(0, 0, 1)};
}

float VdbGrid::voxel(const Vec3i& index) const {
  return storage_->grid->tree().getValue({index.x, index.y, index.z});
}

float VdbGrid::background() const { return storage_->grid->background(); }

void VdbGrid::for_each_voxel(const std::function<void(const Vec3i&, float)>& visit) const {
  for (auto value = storage_->grid->cbeginValueOn(); value; ++value) {
    const openvdb::Coord index = value.getCoord();
    if (value.isVoxelValue()) visit({index.x(), index.y(), index.z()}, *value);
  }
}

void VdbGrid::for_each_crossing(const std::function<void(const Vec3d&)>& visit) const {
  const auto voxels = storage_->grid->getConstUnsafeAccessor();
  for_each_voxel([&](const Vec3i& index, float value) {
    for (int side = 0; side < 6; ++side) {
      Vec3i step{};
      step[side / 2] = side % 2 == 0 ? 1 : -1;
      const float other = voxels.getValue({index.x + step.x, index.y + step.y, index.z + step.z});
      if ((value < 0) == (other < 0)) continue;
      visit(cast<double>(index) + double{value / (value - other)} * cast<double>(step));
    }
  });
}

TriangleMesh VdbGrid::surface() const {
  std::vector<openvdb::Vec3s> vertices;
  std::vector<openvdb::Vec4I> quads;
  openvdb::tools::volumeToMesh(*storage_->grid, vertices, quads);
  TriangleMesh mesh;
  mesh.vertices.reserve(vertices.size());
  for (const openvdb::Vec3s& vertex : vertices) mesh.vertices.push_back(as_point(vertex));
  mesh.faces.reserve(2 * quads.size());
  for (const openvdb::Vec4I& quad : quads) {
    const auto vertex = [&](int place) { return static_cast<int>(quad[place]); };
    mesh.faces.push_back({vertex(0), vertex(2), vertex(1)});
    mesh.faces.push_back({vertex(0), vertex(3), vertex(2)});
  }
  return mesh;
}

}  // namespace pliant
