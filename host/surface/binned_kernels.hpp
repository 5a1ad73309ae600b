#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "surface/ellipsoid_kernel.hpp"
#include "surface/voxel_block.hpp"

namespace pliant::surface {

/// Which kernels reach each block. They differ too much in size to be found from their centres.
class BinnedKernels {
 public:
  explicit BinnedKernels(std::span<const EllipsoidKernel> kernels);

  /// Those that any kernel may reach, in rising order.
  const std::vector<BlockKey>& blocks() const { return blocks_; }

  /// The indices, in rising order, of all the kernels that reach a block's BlockValues, and of a few more.
  std::span<const std::uint32_t> reaching(const BlockKey& block) const;

 private:
  std::vector<BlockKey> blocks_;
  std::vector<std::size_t> starts_;  ///< each block's first index, and then the number of indices
  std::vector<std::uint32_t> indices_;
};

}  // namespace pliant::surface
