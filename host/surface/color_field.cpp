#include "surface/color_field.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <numbers>
#include <utility>

#include "surface/field_mesh.hpp"
#include "surface/velocity_fit.hpp"

namespace pliant::surface {
namespace {

/// The spline falls to the surface's level at about 0.59 knots.
constexpr double knots_per_radius = 1.7;

/// At the flat face of a continuum the colour is ∫ dρ/ρ from ½ to 1 = ln 2, whatever the kernel. Separate
/// points count themselves in ρ, which lowers it; the factor is fitted to the volumes of sampled solids.
double surface_level(double knot_in_spacings) { return std::numbers::ln2 - 0.075 / square(knot_in_spacings); }

/// Four at 0, and zero from 2.
inline float spline(float t) {
  const float outer = positive_part(2 - std::abs(t)), inner = positive_part(1 - std::abs(t));
  return outer * outer * outer - 4 * inner * inner * inner;
}

inline float spline_slope(float t) {
  const float outer = positive_part(2 - std::abs(t)), inner = positive_part(1 - std::abs(t));
  return std::copysign(3 * outer * outer - 12 * inner * inner, -t);
}

inline Vec3f splines(const Vec3f& t) { return {spline(t.x), spline(t.y), spline(t.z)}; }

/// Through the 27 nearest voxels. Linear interpolation would cut a lone point's peak by up to a sixth, and
/// its droplet would pulse as it crossed the grid.
float interpolate_quadratic(const BlockValues& values, const Vec3f& place) {
  Vec3i nearest{};
  std::array<std::array<float, 3>, 3> weights{};
  for (int axis = 0; axis < 3; ++axis) {
    nearest[axis] = std::clamp(static_cast<int>(std::lround(place[axis])), 0, block_side - 1);
    const float t = place[axis] - float(nearest[axis]);
    weights[axis] = {t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2};
  }
  float value = 0;
  for (int node = 0; node < 27; ++node) {
    const Vec3i step{node / 9, node / 3 % 3, node % 3};
    value +=
        weights[0][step.x] * weights[1][step.y] * weights[2][step.z] * values.at(nearest + step - splat(1));
  }
  return value;
}

}  // namespace

ColorField::ColorField(BinnedPoints points, double radius, double spacing)
    : points_(std::move(points)),
      knot_(static_cast<float>(knots_per_radius * radius)),
      reach_(2 * knot_),
      level_(static_cast<float>(surface_level(knot_ / spacing))) {
  weigh_points();
}

void ColorField::weigh_points() {
  const std::vector<BlockKey>& blocks = points_.blocks();
  std::vector<std::vector<float>> densities(blocks.size());
  tbb::parallel_for(std::size_t{0}, blocks.size(), [&](std::size_t block) {
    const BlockValues values = weighted_sum(blocks[block]);
    for (const BinnedPoint& point : points_.in_block(block))
      densities[block].push_back(interpolate_quadratic(values, point.place));
  });
  const float own_share = spline(0) * spline(0) * spline(0);
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    auto density = densities[block].begin();
    for (BinnedPoint& point : points_.in_block(block)) point.weight = 1 / std::max(*density++, own_share);
  }
}

BlockValues ColorField::weighted_sum(const BlockKey& block) const {
  BlockValues values;
  const Vec3d low = first_voxel(block) - splat(1.0);
  const Vec3d high = low + splat(BlockValues::side - 1.0);
  // Slightly more than the reach, so that rounding never decides whether a point counts.
  const float margin = reach_ + 0.01F;
  const float per_knot = 1 / knot_;
  const auto add_block = [&](const Vec3d& origin, std::span<const BinnedPoint> points) {
    const Vec3f corner = cast<float>(low - origin);
    for (const BinnedPoint& point : points) {
      const Vec3f place = point.place - corner;
      if (smallest(place) < -margin || largest(place) > BlockValues::side - 1 + margin) continue;
      std::array<BlockValues::Row, 3> along;
      for (int axis = 0; axis < 3; ++axis) {
        const float first = corner[axis], center = point.place[axis];
        for (int voxel = 0; voxel < BlockValues::padded_side; ++voxel)
          along[axis][voxel] = spline((first + float(voxel) - center) * per_knot);
      }
      const Vec3i begin = max(cast<int>(place - splat(margin - 1)), splat(0));
      const Vec3i end = min(cast<int>(place + splat(margin + 1)), splat(BlockValues::side));
      for (int x = begin.x; x < end.x; ++x) {
        for (int y = begin.y; y < end.y; ++y) {
          const float factor = point.weight * along[0][x] * along[1][y];
#pragma GCC unroll 4
          for (int z = 0; z < BlockValues::padded_side; ++z) values.rows[x][y][z] += factor * along[2][z];
        }
      }
    }
  };
  points_.for_each_block(low - splat<double>(margin), high + splat<double>(margin), add_block);
  return values;
}

BlockValues ColorField::level_set(const BlockKey& block) const {
  BlockValues values = weighted_sum(block);
  for (auto& plane : values.rows) {
    for (BlockValues::Row& row : plane) {
      for (float& value : row) value = level_ - value;
    }
  }
  return values;
}

std::vector<BlockKey> ColorField::surface_blocks() const {
  std::vector<BlockKey> reached;
  for (std::size_t block = 0; block < points_.blocks().size(); ++block) {
    Vec3f low = splat<float>(block_side), high = splat(-1.0F);
    for (const BinnedPoint& point : points_.in_block(block)) {
      low = min(low, point.place);
      high = max(high, point.place);
    }
    const Vec3d origin = first_voxel(points_.blocks()[block]);
    const BlockKey first = BinnedPoints::block_of(origin + cast<double>(low - splat(reach_ + 1)));
    const BlockKey last = BinnedPoints::block_of(origin + cast<double>(high + splat(reach_ + 1)));
    for (std::int64_t x = first[0]; x <= last[0]; ++x) {
      for (std::int64_t y = first[1]; y <= last[1]; ++y) {
        for (std::int64_t z = first[2]; z <= last[2]; ++z) reached.push_back({x, y, z});
      }
    }
  }
  std::ranges::sort(reached);
  reached.erase(std::unique(reached.begin(), reached.end()), reached.end());
  return crossed_blocks(reached, *this);
}

template <class Visit>
void ColorField::for_each_near(const Vec3d& place, const Visit& visit) const {
  const auto visit_block = [&](const Vec3d& origin, std::span<const BinnedPoint> points) {
    const Vec3f local = cast<float>(place - origin);
    for (const BinnedPoint& point : points) {
      const Vec3f offset = local - point.place;
      if (largest(abs(offset)) < reach_) visit(point, (1 / knot_) * offset);
    }
  };
  points_.for_each_block(place - splat<double>(reach_), place + splat<double>(reach_), visit_block);
}

FieldSample ColorField::sample(const Vec3d& place) const {
  FieldSample result{level_, {}};
  for_each_near(place, [&](const BinnedPoint& point, const Vec3f& t) {
    const Vec3f w = splines(t);
    const Vec3f slope{spline_slope(t.x) * w.y * w.z, w.x * spline_slope(t.y) * w.z,
                      w.x * w.y * spline_slope(t.z)};
    result.value -= point.weight * w.x * w.y * w.z;
    result.gradient = result.gradient - (point.weight / knot_) * slope;
  });
  return result;
}

Vec3f ColorField::velocity(const Vec3d& place) const {
  VelocityFit fit;
  for_each_near(place, [&](const BinnedPoint& point, const Vec3f& t) {
    const Vec3f w = splines(t);
    fit.add(w.x * w.y * w.z, cast<double>(t), point.velocity);
  });
  return fit.velocity();
}

}  // namespace pliant::surface
