#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "physics/vector.hpp"

namespace pliant::surface {

/// An edge, a face or a tetrahedron, which is the same for every order of its vertices.
class Simplex {
 public:
  Simplex(int a, int b, int c = none, int d = none) : vertices_{a, b, c, d} {
    std::ranges::sort(vertices_, std::greater());
  }

  std::size_t size() const { return 4 - std::ranges::count(vertices_, none); }
  std::span<const int> vertices() const { return std::span(vertices_).first(size()); }

  Vec3d middle(const std::vector<Vec3d>& places) const {
    Vec3d total{};
    for (const int vertex : vertices()) total = total + places[vertex];
    return (1.0 / double(size())) * total;
  }

  bool operator==(const Simplex&) const = default;

  struct Hash {
    std::size_t operator()(const Simplex& simplex) const {
      std::uint64_t hash = 0;
      for (const int vertex : simplex.vertices_) hash = hash * 0x9E3779B97F4A7C15 + std::uint32_t(vertex);
      return hash;
    }
  };

 private:
  static constexpr int none = -1;

  std::array<int, 4> vertices_;
};

/// Numbers simplices from 0, in the order in which they are first named.
class SimplexNumbers {
 public:
  int add(const Simplex& simplex) {
    const auto [entry, is_new] = numbers_.emplace(simplex, int(list_.size()));
    if (is_new) list_.push_back(simplex);
    return entry->second;
  }

  /// Or -1.
  int find(const Simplex& simplex) const {
    const auto entry = numbers_.find(simplex);
    return entry == numbers_.end() ? -1 : entry->second;
  }

  const std::vector<Simplex>& list() const { return list_; }

 private:
  std::unordered_map<Simplex, int, Simplex::Hash> numbers_;
  std::vector<Simplex> list_;
};

}  // namespace pliant::surface
