#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace pliant::surface {

/// A list of values for each key from 0, all in one array.
template <class T>
class Grouped {
 public:
  Grouped() = default;

  /// `list(add)` calls add(key, value) for every value. It runs twice, and must do the same both times.
  template <class List>
  Grouped(std::size_t keys, const List& list) : starts_(keys + 2) {
    list([this](std::size_t key, const T& /*value*/) { ++starts_[key + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    values_.resize(starts_.back());
    list([this](std::size_t key, const T& value) { values_[starts_[key + 1]++] = value; });
  }

  std::span<T> operator[](std::size_t key) { return {values_.data() + starts_[key], size_of(key)}; }
  std::span<const T> operator[](std::size_t key) const {
    return {values_.data() + starts_[key], size_of(key)};
  }

 private:
  std::size_t size_of(std::size_t key) const { return starts_[key + 1] - starts_[key]; }

  std::vector<std::uint32_t> starts_;
  std::vector<T> values_;
};

}  // namespace pliant::surface
