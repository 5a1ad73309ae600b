#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace pliant {

/// A list for each of some things, one after another.
template <class T>
struct Lists {
  std::vector<std::uint32_t> starts;
  std::vector<T> items;

  Lists() = default;

  /// Keeps the order within each list.
  Lists(std::size_t count, const std::vector<std::pair<std::uint32_t, T>>& entries)
      : starts(count + 2), items(entries.size()) {
    for (const auto& entry : entries) starts[entry.first + 2] += 1;
    for (std::size_t i = 1; i < starts.size(); ++i) starts[i] += starts[i - 1];
    for (const auto& entry : entries) items[starts[entry.first + 1]++] = entry.second;
    starts.pop_back();
  }

  std::span<const T> operator[](std::size_t i) const {
    return {items.data() + starts[i], items.data() + starts[i + 1]};
  }
};

}  // namespace pliant
