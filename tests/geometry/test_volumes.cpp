#include "geometry/test_volumes.hpp"

#include <openvdb/openvdb.h>

namespace pliant::test {
namespace {

openvdb::GridBase::Ptr make_grid(const TestGrid& source) {
  if (source.kind == TestGrid::Kind::vectors) return openvdb::GridBase::createGrid("Tree_vec3s_5_4_3");
  const auto band = static_cast<float>(3 * source.voxel_size);
  const openvdb::FloatGrid::Ptr grid = openvdb::FloatGrid::create(band);
  grid->setGridClass(source.kind == TestGrid::Kind::fog ? openvdb::GRID_FOG_VOLUME : openvdb::GRID_LEVEL_SET);
  if (source.kind == TestGrid::Kind::fog) return grid;

  grid->setTransform(openvdb::math::Transform::createLinearTransform(source.voxel_size));
  const int reach = static_cast<int>(1.2 / source.voxel_size) + 4;
  for (const openvdb::Coord index : openvdb::CoordBBox(openvdb::Coord(-reach), openvdb::Coord(reach))) {
    const double value =
        source.distance(source.voxel_size * cast<double>(Vec3i{index.x(), index.y(), index.z()}));
    if (value <= -band) {
      grid->tree().setValueOff(index, -band);
    } else if (!(value >= band)) {
      grid->tree().setValueOn(index, static_cast<float>(value));
    }
  }
  return grid;
}

}  // namespace

std::filesystem::path write_vdb(const std::filesystem::path& file, const std::vector<TestGrid>& grids) {
  openvdb::initialize();
  openvdb::GridCPtrVec written;
  for (const TestGrid& source : grids) {
    const openvdb::GridBase::Ptr grid = make_grid(source);
    grid->setName(source.name);
    written.push_back(grid);
  }
  openvdb::io::File(file.string()).write(written);
  return file;
}

}  // namespace pliant::test
