// The neighbour search on a GPU: one warp to a point. Its 32 lanes test the 32 children of a node or the 32
// points of a leaf in one coalesced load, and hold the 32 nearest so far in order. So there is no heap, no
// stack and no shared memory, and lanes never diverge.

#include "warp.cuh"

namespace pliant::PLIANT_CUDA_TARGET {
namespace {

using NeighborQuery = neighbors::Query<DeviceExecutor>;

constexpr int search_threads = 128;
static_assert(neighbors::list_size == warp_lanes && DeviceExecutor::fan_out == warp_lanes);

class WarpSearch {
 public:
  __device__ __forceinline__ WarpSearch(const NeighborQuery& query, std::uint32_t self, const Vec4f& point)
      : query_(query),
        lane_(threadIdx.x % warp_lanes),
        self_(self),
        place_(point.xyz),
        best_(key_of(max(point.w, 0.0f), neighbors::none)),
        worst_(best_) {}

  /// The point's own leaf goes first, as it brings the bound down the most.
  __device__ __forceinline__ void run(std::size_t own_leaf) {
    visit(own_leaf);
    const int top = int(query_.level_starts.size()) - 1;
    std::size_t node = 0;
    unsigned left = all_lanes;  // the children not yet seen
    for (int level = top;;) {
      const float gap = squared_gap(level, node);
      left &= within_bound(gap);
      while (level == 0 && left != 0) {
        const std::size_t leaf = node * warp_lanes + __ffs(int(left)) - 1;
        if (leaf != own_leaf) visit(leaf);
        left &= (left - 1) & within_bound(gap);
      }
      if (left != 0) {
        node = node * warp_lanes + __ffs(int(left)) - 1;
        left = all_lanes;
        --level;
      } else if (level < top) {
        left = 0xfffffffeU << (node % warp_lanes);
        node /= warp_lanes;
        ++level;
      } else {
        return;
      }
    }
  }

  __device__ __forceinline__ void store() const {
    query_.lists.store(std::size_t(self_) * warp_lanes + lane_, std::uint32_t(best_));
    if (lane_ == 0) query_.cutoffs.store(self_, bound());
  }

 private:
  /// Sorts by distance and then by index.
  __device__ __forceinline__ static std::uint64_t key_of(float squared_distance, std::uint32_t index) {
    return std::uint64_t(__float_as_uint(squared_distance)) << 32 | index;
  }

  __device__ __forceinline__ float bound() const { return __uint_as_float(unsigned(worst_ >> 32)); }

  __device__ __forceinline__ unsigned within_bound(float gap) const {
    return __ballot_sync(all_lanes, gap <= neighbors::box_slack * bound());
  }

  __device__ __forceinline__ float squared_gap(int level, std::size_t node) const {
    const std::size_t first = query_.node_index(level, node, 0) + lane_;
    Vec3f gap{};
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      const float low = query_.nodes[first + axis * warp_lanes],
                  high = query_.nodes[first + (3 + axis) * warp_lanes];
      gap[axis] = max(max(low - place_[axis], place_[axis] - high), 0.0f);
    }
    return dot(gap, gap);
  }

  __device__ __forceinline__ void visit(std::size_t leaf) {
    Vec3f offset{};
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis)
      offset[axis] = query_.leaves[NeighborQuery::leaf_index(leaf, axis) + lane_] - place_[axis];
    const std::uint32_t index = query_.order[leaf * warp_lanes + lane_];
    const std::uint64_t key = key_of(dot(offset, offset), index);
    unsigned nearer = __ballot_sync(all_lanes, index != self_ && key < worst_);
    if (nearer == 0) return;
    // One that is no longer near enough when its turn comes falls off the end.
    for (; nearer != 0; nearer &= nearer - 1) {
      const std::uint64_t entering = __shfl_sync(all_lanes, key, __ffs(int(nearer)) - 1);
      const std::uint64_t before = __shfl_up_sync(all_lanes, best_, 1);
      if (best_ > entering) best_ = lane_ > 0 && before > entering ? before : entering;
    }
    worst_ = __shfl_sync(all_lanes, best_, warp_lanes - 1);
  }

  const NeighborQuery& query_;
  unsigned lane_;
  std::uint32_t self_;
  Vec3f place_;
  std::uint64_t best_;   ///< this lane's place in the list
  std::uint64_t worst_;  ///< the last lane's
};

__global__ void __launch_bounds__(search_threads) search_kernel(const __grid_constant__ NeighborQuery query) {
  const std::size_t sorted = (std::size_t(blockIdx.x) * search_threads + threadIdx.x) / warp_lanes;
  const std::uint32_t index = query.order[sorted];
  if (index >= query.points.size()) return;
  const Vec4f point = query.points[index];
  WarpSearch search(query, index, point);
  if (point.w >= 0) search.run(sorted / warp_lanes);
  search.store();
}

}  // namespace

void find_nearest(DeviceExecutor& executor, const NeighborQuery& query) {
  executor.launch(search_kernel, query.order.size() * warp_lanes / search_threads, search_threads, query);
}

}  // namespace pliant::PLIANT_CUDA_TARGET
