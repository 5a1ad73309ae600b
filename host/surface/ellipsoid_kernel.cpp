#include "surface/ellipsoid_kernel.hpp"

#include <fmt/core.h>

#include <cmath>

#include "physics/svd.hpp"
#include "surface/binned_points.hpp"
#include "surface/frame_values.hpp"

namespace pliant::surface {
namespace {

/// In spacings³, with no side counted as less than a spacing. Time and memory grow with it.
constexpr double largest_piece = 1000;

/// In voxels. It gives a flat piece some volume.
constexpr float thinnest_piece = 1e-3F;

/// The lower triangular L for which Lᵀ L is the given matrix.
Mat3d lower_factor(const Sym3<double>& matrix) {
  const double zz = std::sqrt(matrix.zz), zy = matrix.yz / zz, zx = matrix.xz / zz;
  const double yy = std::sqrt(matrix.yy - zy * zy), yx = (matrix.xy - zx * zy) / yy;
  return {{std::sqrt(matrix.xx - yx * yx - zx * zx), yx, zx}, {0, yy, zy}, {0, 0, zz}};
}

/// The axes and the sides, in spacings, of the box with an ellipsoid's second moments: w²/12 = r²/5.
Svd<float> box_like(const float* rows, double spacing, std::int32_t id) {
  const Mat3d box = (std::sqrt(12.0 / 5) / spacing) *
                    transpose(Mat3d{three_from(rows), three_from(rows + 3), three_from(rows + 6)});
  if (!std::isfinite(squared_norm(box)))
    throw InputError(fmt::format("the ellipsoid of point {} is not finite", id));
  if (squared_norm(box) < square(2 * largest_piece)) {
    Svd<float> parts = svd(cast<float>(box));
    parts.sigma = abs(parts.sigma);
    if (determinant(diagonal(max(parts.sigma, splat(1.0F)))) <= largest_piece) return parts;
  }
  throw InputError(fmt::format("the ellipsoid of point {} is far too large for the body's spacing of {:g} m",
                               id, spacing));
}

}  // namespace

std::vector<EllipsoidKernel> kernels_of(const BodyFrame& frame, double spacing, double voxel_size) {
  const float* ellipsoids = values_named(frame, "ellipsoid", 9);
  std::vector<EllipsoidKernel> kernels(frame.ids.size());
  for (std::size_t point = 0; point < kernels.size(); ++point) {
    EllipsoidKernel& kernel = kernels[point];
    kernel.center = place_of_point(frame, point, voxel_size);
    kernel.velocity = velocity_of_point(frame, point);
    const Svd<float> box = box_like(ellipsoids + 9 * point, spacing, frame.ids[point]);
    kernel.axes = box.u;
    kernel.widths = max(float(spacing / voxel_size) * box.sigma, splat(thinnest_piece));
    const Vec3d radii = cast<double>(EllipsoidKernel::reach * kernel.widened());
    const Vec3d curvatures{1 / square(radii.x), 1 / square(radii.y), 1 / square(radii.z)};
    kernel.to_ball = cast<float>(lower_factor(from_principal(cast<double>(kernel.axes), curvatures)));
  }
  return kernels;
}

}  // namespace pliant::surface
