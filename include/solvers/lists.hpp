#pragma once

#include <cstdint>
#include <numeric>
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

  /// `list(add)` calls add(index, item) for every item. It runs twice, and must do the same both times. The
  /// order within each list is kept.
  template <class List>
  Lists(std::size_t count, const List& list) : starts(count + 2) {
    list([this](std::size_t index, const T& /*item*/) { ++starts[index + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    items.resize(starts.back());
    list([this](std::size_t index, const T& item) { items[starts[index + 1]++] = item; });
    starts.pop_back();
  }

  Lists(std::size_t count, const std::vector<std::pair<std::uint32_t, T>>& entries)
      : Lists(count, [&entries](const auto& add) {
          for (const auto& [index, item] : entries) add(index, item);
        }) {}

  std::span<T> operator[](std::size_t i) { return {items.data() + starts[i], items.data() + starts[i + 1]}; }
  std::span<const T> operator[](std::size_t i) const {
    return {items.data() + starts[i], items.data() + starts[i + 1]};
  }
};

}  // namespace pliant
