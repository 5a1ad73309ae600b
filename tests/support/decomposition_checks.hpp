#pragma once

// What every back end's batched SVD and polar decomposition must do.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <vector>

#include "physics/svd.hpp"
#include "support/materials.hpp"

namespace pliant::test {

/// All 48 signed permutations, which are the exact turns by 90 and 180 degrees and their reflections, each
/// times singular values that are distinct, repeated or zero.
inline std::vector<Mat3f> special_matrices() {
  const std::vector<Vec3d> values{{1, 1, 1},
                                  {3, 2, 1},
                                  {2, 2, 1},
                                  {2, 1, 1},
                                  {1, 1, 0},
                                  {2, 1, 0},
                                  {1, 0, 0},
                                  {0, 0, 0},
                                  {1, 1e-4, 1e-8},
                                  {1, 1e-20, 0},
                                  {1, 1 - 1e-7, 1 + 1e-7}};
  std::vector<Mat3f> matrices;
  Random random(1);
  std::array<int, 3> axes{0, 1, 2};
  do {
    for (int signs = 0; signs < 8; ++signs) {
      Mat3d turn{};
      for (int k = 0; k < 3; ++k) turn(axes[k], k) = (signs >> k & 1) != 0 ? -1 : 1;
      for (const Vec3d& sigma : values) {
        matrices.push_back(cast<float>(turn * diagonal(sigma)));
        matrices.push_back(cast<float>(random.rotation() * turn * diagonal(sigma) * random.rotation()));
      }
    }
  } while (std::next_permutation(axes.begin(), axes.end()));
  return matrices;
}

/// In turn: any entries; near a rotation; badly conditioned; and any entries at scales from 1e-30 to 1e30.
inline std::vector<Mat3f> seeded_matrices(int count) {
  Random random(2);
  std::vector<Mat3f> matrices;
  for (int i = 0; i < count; ++i) {
    const double share = random.between(0, 1);
    matrices.push_back(cast<float>(i % 4 == 0   ? random.matrix(1)
                                   : i % 4 == 1 ? random.deformation(std::pow(1e-8, share))
                                   : i % 4 == 2 ? random.deformation(10 * share)
                                                : std::pow(10.0, 60 * share - 30) * random.matrix(1)));
  }
  return matrices;
}

/// Zero for a rotation, and large for a reflection.
inline double rotation_error(const Mat3f& m) {
  const Mat3d r = cast<double>(m);
  return std::max(largest_entry(transpose(r) * r - identity<double>()), determinant(r) > 0 ? 0.0 : 2.0);
}

inline double relative_error(const Mat3d& product, const Mat3f& matrix) {
  return largest_entry(product - cast<double>(matrix)) / std::max(largest_entry(matrix), 1e-300);
}

inline void expect_svds(const std::vector<Mat3f>& matrices, const std::vector<Svd<float>>& results) {
  ASSERT_EQ(matrices.size(), results.size());
  double reconstruction = 0, orthogonality = 0;
  for (std::size_t i = 0; i < matrices.size(); ++i) {
    const auto& [u, sigma, v] = results[i];
    ASSERT_TRUE(sigma.x >= sigma.y && sigma.y >= std::abs(sigma.z)) << "matrix " << i;
    const Mat3d product = cast<double>(u) * diagonal(cast<double>(sigma)) * transpose(cast<double>(v));
    reconstruction = std::max(reconstruction, relative_error(product, matrices[i]));
    orthogonality = std::max({orthogonality, rotation_error(u), rotation_error(v)});
  }
  ::testing::Test::RecordProperty("reconstruction", ::testing::PrintToString(reconstruction));
  ::testing::Test::RecordProperty("orthogonality", ::testing::PrintToString(orthogonality));
  EXPECT_LT(reconstruction, 1e-5);
  EXPECT_LT(orthogonality, 1e-5);
}

inline void expect_polars(const std::vector<Mat3f>& matrices, const std::vector<Polar<float>>& results) {
  ASSERT_EQ(matrices.size(), results.size());
  for (std::size_t i = 0; i < matrices.size(); ++i) {
    const Mat3d stretch = cast<double>(full(results[i].stretch));
    ASSERT_LT(relative_error(cast<double>(results[i].rotation) * stretch, matrices[i]), 1e-5)
        << "matrix " << i;
    ASSERT_LT(rotation_error(results[i].rotation), 1e-5) << "matrix " << i;
    // The nearest rotation leaves no two principal stretches with a negative sum.
    const Mat3d pairs = trace(stretch) * identity<double>() - stretch;
    ASSERT_GE(smallest(Vec3d{pairs.x.x, pairs.y.y, pairs.z.z}), -1e-5 * largest_entry(stretch))
        << "matrix " << i;
  }
}

}  // namespace pliant::test
