#pragma once

// Between the numbers of a Snapshot and the rows of the device.

#include "solvers/embedding/rules.hpp"
#include "solvers/neighbors/query.hpp"

namespace pliant::embedding {

struct Numbering {
  explicit Numbering(const Model& model) {
    for (const Body& body : model.bodies) {
      first_numbers.push_back(rows.size());
      first_rows.push_back(numbers.size());
      rows.resize(rows.size() + body.positions.size());
      for (const auto& [key, id] : in_morton_order(body.positions)) {
        rows[first_numbers.back() + id] = std::uint32_t(numbers.size());
        numbers.push_back(std::uint32_t(first_numbers.back() + id));
      }
      numbers.resize(whole_slices(numbers.size()), neighbors::none);
    }
    first_numbers.push_back(rows.size());
    first_rows.push_back(numbers.size());
  }

  /// Each id's row, from the body's first.
  std::vector<std::uint32_t> rows_within(std::size_t body) const {
    std::vector<std::uint32_t> within(first_numbers[body + 1] - first_numbers[body]);
    for (std::size_t id = 0; id < within.size(); ++id)
      within[id] = rows[first_numbers[body] + id] - std::uint32_t(first_rows[body]);
    return within;
  }

  std::vector<std::uint32_t> rows;                     ///< by number
  std::vector<std::uint32_t> numbers;                  ///< by row; `none` for a spare one
  std::vector<std::size_t> first_numbers, first_rows;  ///< by body, and then the totals

 private:
  static std::vector<std::pair<std::uint64_t, std::uint32_t>> in_morton_order(
      const std::vector<Vec3d>& points) {
    Vec3d low = splat(unlimited), high = splat(-unlimited);
    for (const Vec3d& point : points) {
      low = min(low, point);
      high = max(high, point);
    }
    const double scale = 1 / max(largest(high - low), 1e-300);
    std::vector<std::pair<std::uint64_t, std::uint32_t>> order;
    order.reserve(points.size());
    for (const Vec3d& point : points)
      order.emplace_back(neighbors::morton_key(cast<float>(scale * (point - low))), order.size());
    std::ranges::sort(order);
    return order;
  }
};

}  // namespace pliant::embedding
