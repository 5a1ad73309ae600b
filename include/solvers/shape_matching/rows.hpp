#pragma once

// Between the numbers of Groups and the rows and entries of the device.

#include <utility>

#include "solvers/neighbors/query.hpp"
#include "solvers/shape_matching/groups.hpp"

namespace pliant::shape_matching {

struct Rows {
  explicit Rows(const Groups& groups) : of_number(groups.size()), starts{0} {
    // Fragments are numbered along the body, so near numbers share cache lines. Within a run of those, groups
    // of like size share a slice and waste few lanes.
    constexpr std::ptrdiff_t run = 16 * slice_rows;
    const auto size_of = [&groups](std::uint32_t i) {
      return i == neighbors::none ? 1 : groups.members_of(i).size();
    };
    std::vector<std::vector<std::uint32_t>> by_color(std::size_t(std::ranges::max(groups.colors)) + 1);
    for (std::uint32_t i = 0; i < groups.size(); ++i) by_color[groups.colors[i]].push_back(i);
    for (std::vector<std::uint32_t>& color : by_color) {
      for (auto from = color.begin(); from != color.end();) {
        const auto to = from + min(run, color.end() - from);
        std::ranges::stable_sort(std::exchange(from, to), to, std::greater<>(), size_of);
      }
      color_starts.push_back(numbers.size());
      numbers.insert(numbers.end(), color.begin(), color.end());
      numbers.resize(whole_slices(numbers.size()), neighbors::none);
    }
    color_starts.push_back(numbers.size());
    for (std::size_t row = 0; row < numbers.size(); ++row) {
      if (numbers[row] != neighbors::none) of_number[numbers[row]] = std::uint32_t(row);
      if (row % slice_rows == 0) starts.push_back(starts.back() + std::uint32_t(size_of(numbers[row])));
    }
  }

  std::size_t size() const { return numbers.size(); }
  std::size_t entries() const { return slice_rows * starts.back(); }

  /// The entry that is so many before a row's own.
  std::size_t entry(std::size_t row, std::size_t before_own) const {
    return (starts[row / slice_rows + 1] - 1 - before_own) * slice_rows + row % slice_rows;
  }

  /// Calls visit(its place in Groups, its entry) for each member of each group.
  template <class Visit>
  void for_each_member(const Groups& groups, const Visit& visit) const {
    for (std::uint32_t i = 0; i < groups.size(); ++i) {
      for (std::uint32_t at = groups.starts[i]; at < groups.starts[i + 1]; ++at)
        visit(at, entry(of_number[i], groups.starts[i + 1] - 1 - at));
    }
  }

  std::vector<std::uint32_t> of_number;
  std::vector<std::uint32_t> numbers;     ///< by row; `none` for a spare one
  std::vector<std::size_t> color_starts;  ///< each colour's first row, and then the total
  std::vector<std::uint32_t> starts;      ///< as in MemberView
};

}  // namespace pliant::shape_matching
