#include "geometry/nano_grid.hpp"

#include <nanovdb/util/GridBuilder.h>

namespace pliant {

std::vector<std::byte> to_nano_grid(const VdbGrid& grid) {
  nanovdb::GridBuilder<float> builder(grid.background(), nanovdb::GridClass::LevelSet);
  auto voxels = builder.getAccessor();
  grid.for_each_voxel([&](const Vec3i& index, float value) {
    voxels.setValue(nanovdb::Coord(index.x, index.y, index.z), value);
  });
  builder.sdfToLevelSet();
  const auto handle = builder.getHandle(grid.steps().x.x);
  const auto* bytes = reinterpret_cast<const std::byte*>(handle.data());
  return {bytes, bytes + handle.size()};
}

}  // namespace pliant
