#include "support/pieces.hpp"

#include <random>

#include "reference/linear_system.hpp"
#include "solvers/embedding/layout.hpp"

namespace pliant::contract {

Pieces::Pieces() : other(rows * width), weight(rows * width), columns(rows * embedding::column::count) {
  reference::LinearSystem system(rows);
  std::vector<Vec3d> points;
  points.reserve(rows);
  for (int i = 0; i < 256; ++i) points.push_back(cast<double>(Vec3i{i % 8, i / 8 % 8, i / 64}));
  for (int i = 0; points.size() < rows; ++i)
    points.push_back({i < 55 ? i : i < 57 ? 100.0 + i : 10.0 * i, 20, 0});
  std::mt19937 random(1);
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t first = row / slice_rows * width * slice_rows + row % slice_rows;
    for (std::size_t k = 0; k < width; ++k) other[first + k * slice_rows] = std::uint32_t(row);
    float total = 0;
    for (std::size_t j = 0, at = first; j < rows; ++j) {
      const auto w = float(1 - length(points[j] - points[row]) / 2);
      if (j == row || w <= 0) continue;
      other[at] = std::uint32_t(j);
      weight[at] = w;
      at += slice_rows;
      total += w;
      system.add(row, j, -double(w) * Eigen::Matrix3d::Identity());
    }
    columns[Columns<int, embedding::column::count>::index(row, embedding::column::link_weight)] = total;
    const float diagonal = total + embedding::embedding_inertia * (total + embedding::least_link_weight);
    right_sides.push_back(
        {{float(random() % 100) / 50 - 1, float(std::sin(points[row].x)), 0.01f}, diagonal});
    system.add(row, row, double(diagonal) * Eigen::Matrix3d::Identity());
    system.add(row, Eigen::Vector3d(right_sides[row].xyz.x, right_sides[row].xyz.y, right_sides[row].xyz.z));
  }
  for (std::size_t slice = 0; slice <= rows / slice_rows; ++slice)
    starts.push_back(std::uint32_t(slice * width));
  for (const Eigen::Vector3d& row : system.solve_directly()) solution.push_back({row.x(), row.y(), row.z()});
}

}  // namespace pliant::contract
