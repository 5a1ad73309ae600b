#include "surface/ellipsoid_field.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "surface/binned_points.hpp"
#include "surface/field_mesh.hpp"
#include "surface/velocity_fit.hpp"

namespace pliant::surface {
namespace {

constexpr float material_level = 0.5F;

/// With this value in its middle, a single layer or row of pieces, or a lone one, encloses its own volume at
/// the level ½, each within 4%.
constexpr float least_core = 0.7F;

float cubed(float value) { return value * value * value; }

float box_volume(const Vec3f& widths) { return widths.x * widths.y * widths.z; }

/// The height at which a kernel holds just its piece's volume. Over the unit ball, ∫ (1 - r²)³ = 64π/315.
float own_height(const EllipsoidKernel& kernel) {
  return 315 / (64 * std::numbers::pi_v<float>)*box_volume(kernel.widths) /
         box_volume(EllipsoidKernel::reach * kernel.widened());
}

/// 1 for a piece that must make a surface by itself, and 0 for a sliver that lies on a solid, where the field
/// of the `others` is near ½. A crumb needs less of it, or it would be a knob on the solid's corner.
float exposure(const EllipsoidKernel& kernel, float others, float spacing) {
  const float support = others / square(std::min(kernel.widths.x / spacing, 1.0F));
  return std::clamp((0.35F - support) / 0.15F, 0.0F, 1.0F);
}

/// The share of each width that is not material, if the kernel holds `gain` times its piece's volume. Narrow
/// pieces that lie side by side fill each other's kernels, and so have little gain and little excess.
Vec3f excess_of(const EllipsoidKernel& kernel, float gain, float least_thickness) {
  // What least_core asks of a layer and of a row that were not widened.
  constexpr float sheet_gain = 1.06F, rod_gain = 1.68F;
  const Vec3f widened = kernel.widened();
  Vec3f widening{};  // logarithms, in rising order as the widths fall
  for (int axis = 0; axis < 3; ++axis) widening[axis] = std::log(widened[axis] / kernel.widths[axis]);
  if (widening.z <= 0) return {};
  const float plain_gain = std::lerp(sheet_gain, rod_gain, widening.y / widening.z);
  const float undone = std::clamp(std::log(gain / plain_gain) / sum(widening), 0.0F, 1.0F);
  Vec3f excess{};
  for (int axis = 0; axis < 3; ++axis)
    excess[axis] = 1 - std::clamp(least_thickness / widened[axis], std::exp(-undone * widening[axis]), 1.0F);
  return excess;
}

/// `corner` is the first of the values' voxels.
void subtract_kernel(BlockValues& values, const Vec3d& corner, const EllipsoidKernel& kernel, float height) {
  const Mat3f& to_ball = kernel.to_ball;
  const auto offset = [&](int axis, int voxel) { return float(corner[axis] + voxel - kernel.center[axis]); };
  BlockValues::Row along_z;
  for (int z = 0; z < BlockValues::padded_side; ++z) along_z[z] = to_ball.z.z * offset(2, z);
  for (int x = 0; x < BlockValues::side; ++x) {
    const Vec3f plane = offset(0, x) * to_ball.x;
    if (square(plane.x) >= 1) continue;
    for (int y = 0; y < BlockValues::side; ++y) {
      const Vec3f row = plane + offset(1, y) * to_ball.y;
      const float room = 1 - square(row.x) - square(row.y);
      if (room <= 0 || row.z + along_z.front() >= 1 || row.z + along_z.back() <= -1) continue;
#pragma GCC unroll 4
      for (int z = 0; z < BlockValues::padded_side; ++z)
        values.rows[x][y][z] -= height * cubed(positive_part(room - square(row.z + along_z[z])));
    }
  }
}

}  // namespace

template <class Visit>
void EllipsoidField::for_each_near(const Vec3d& place, const Visit& visit) const {
  for (const std::uint32_t index : bins_.reaching(BinnedPoints::block_of(place))) {
    const Vec3f offset = cast<float>(place - kernels_[index].center);
    const float depth = kernels_[index].depth_at(offset);
    if (depth > 0) visit(index, offset, depth);
  }
}

EllipsoidField::EllipsoidField(std::vector<EllipsoidKernel> kernels, double spacing, double least_thickness)
    : kernels_(std::move(kernels)), bins_(kernels_), spacing_(spacing) {
  weigh_kernels();
  excesses_.reserve(kernels_.size());
  for (std::size_t index = 0; index < kernels_.size(); ++index) {
    const EllipsoidKernel& kernel = kernels_[index];
    excesses_.push_back(excess_of(kernel, heights_[index] / own_height(kernel), float(least_thickness)));
  }
}

// Where a thin rod meets a solid or a sheet, it must not count on their field, which ends a little further on
// and would leave it a neck. So an exposed piece is filled out to its kernel's widths before it is compared
// with others, and it counts them only as far as its own kernel reaches them.
void EllipsoidField::weigh_kernels() {
  heights_.resize(kernels_.size());
  std::ranges::transform(kernels_, heights_.begin(), own_height);
  std::vector<float> exposures(kernels_.size());
  const std::vector<float> plain = values_at_centers(exposures);
  for (std::size_t index = 0; index < kernels_.size(); ++index) {
    const EllipsoidKernel& kernel = kernels_[index];
    exposures[index] = exposure(kernel, plain[index] - heights_[index], float(spacing_));
    heights_[index] *=
        std::lerp(1.0F, box_volume(kernel.widened()) / box_volume(kernel.widths), exposures[index]);
  }
  const std::vector<float> cores = values_at_centers(exposures);
  for (std::size_t index = 0; index < kernels_.size(); ++index)
    heights_[index] = std::max(own_height(kernels_[index]), heights_[index] * least_core / cores[index]);
}

std::vector<float> EllipsoidField::values_at_centers(const std::vector<float>& exposures) const {
  std::vector<float> values(kernels_.size());
  tbb::parallel_for(std::size_t{0}, values.size(), [&](std::size_t index) {
    for_each_near(kernels_[index].center, [&](std::uint32_t other, const Vec3f& offset, float depth) {
      const float mutual = std::clamp(kernels_[index].depth_at(offset), 0.0F, depth);
      values[index] += heights_[other] * cubed(depth + exposures[index] * (mutual - depth));
    });
  });
  return values;
}

BlockValues EllipsoidField::level_set(const BlockKey& block) const {
  BlockValues values;
  for (auto& plane : values.rows) {
    for (BlockValues::Row& row : plane) row.fill(material_level);
  }
  for (const std::uint32_t index : bins_.reaching(block))
    subtract_kernel(values, first_voxel(block) - splat(1.0), kernels_[index], heights_[index]);
  return values;
}

std::vector<BlockKey> EllipsoidField::surface_blocks() const { return crossed_blocks(bins_.blocks(), *this); }

FieldSample EllipsoidField::sample(const Vec3d& place) const {
  FieldSample result{material_level, {}};
  for_each_near(place, [&](std::uint32_t index, const Vec3f& offset, float depth) {
    const Mat3f& to_ball = kernels_[index].to_ball;
    result.value -= heights_[index] * cubed(depth);
    result.gradient =
        result.gradient + (6 * heights_[index] * square(depth)) * (transpose(to_ball) * (to_ball * offset));
  });
  return result;
}

Vec3d EllipsoidField::thinned(const Vec3d& place) const {
  float total = 0;
  Vec3f shift{};
  for_each_near(place, [&](std::uint32_t index, const Vec3f& offset, float depth) {
    const Mat3f& axes = kernels_[index].axes;
    const float weight = heights_[index] * cubed(depth);
    total += weight;
    shift = shift + weight * (axes * times(excesses_[index], transpose(axes) * offset));
  });
  return total > 0 ? place - (1.0 / total) * cast<double>(shift) : place;
}

Vec3f EllipsoidField::velocity(const Vec3d& place) const {
  VelocityFit fit;
  for_each_near(place, [&](std::uint32_t index, const Vec3f& offset, float depth) {
    fit.add(heights_[index] * cubed(depth), (1 / spacing_) * cast<double>(offset), kernels_[index].velocity);
  });
  return fit.velocity();
}

}  // namespace pliant::surface
