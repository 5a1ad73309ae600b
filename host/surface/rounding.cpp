#include "surface/rounding.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace pliant::surface {
namespace {

constexpr float sharp_turn_cosine = 0.85F;  // 32°

class Rounder {
 public:
  Rounder(QuadMesh& mesh, const std::vector<Vec3f>& normals) : mesh_(mesh), normals_(normals) {}

  void add_quad(const Quad& quad) {
    const auto [a, b, c, d] = from_shorter_diagonal(mesh_, quad);
    if (is_sharp(a, b) || is_sharp(b, c) || is_sharp(c, d) || is_sharp(d, a)) {
      add_triangle(a, b, c);
      add_triangle(a, c, d);
    } else {
      mesh_.quads.push_back(quad);
    }
  }

 private:
  /// A new vertex has no normal, so no edge is halved twice.
  bool is_sharp(std::uint32_t a, std::uint32_t b) const {
    return std::max(a, b) < normals_.size() && dot(normals_[a], normals_[b]) < sharp_turn_cosine;
  }

  /// Halves the most sharply turning edge first, which leaves the fewest slivers.
  void add_triangle(std::uint32_t a, std::uint32_t b, std::uint32_t c) {
    const auto straightness = [&](std::uint32_t from, std::uint32_t to) {
      return is_sharp(from, to) ? dot(normals_[from], normals_[to]) : 1;
    };
    if (straightness(a, b) > std::min(straightness(b, c), straightness(c, a))) return add_triangle(b, c, a);
    if (!is_sharp(a, b)) return mesh_.quads.push_back({a, b, c, c});
    const std::uint32_t middle = middle_of(std::min(a, b), std::max(a, b));
    add_triangle(a, middle, c);
    add_triangle(middle, b, c);
  }

  /// An arc that turns by θ rises above its chord by tan(θ/4) of half the chord.
  std::uint32_t middle_of(std::uint32_t a, std::uint32_t b) {
    const auto [entry, is_new] =
        middles_.try_emplace(std::uint64_t{a} << 32 | b, static_cast<std::uint32_t>(mesh_.vertices.size()));
    if (!is_new) return entry->second;
    const Vec3d chord = mesh_.vertices[b] - mesh_.vertices[a];
    const Vec3d outward = cast<double>(normals_[a] + normals_[b]);
    const double cosine = length(outward) / 2;  // of θ/2
    const double rise = dot(chord, cast<double>(normals_[b] - normals_[a])) / (4 * (1 + cosine));
    mesh_.vertices.push_back(mesh_.vertices[a] + 0.5 * chord + (rise / std::max(2 * cosine, 0.5)) * outward);
    return entry->second;
  }

  QuadMesh& mesh_;
  const std::vector<Vec3f>& normals_;
  std::unordered_map<std::uint64_t, std::uint32_t> middles_;  ///< by the two ends of each halved edge
};

}  // namespace

void round_off(QuadMesh& mesh, const std::vector<Vec3f>& normals) {
  Rounder rounder(mesh, normals);
  for (const Quad& quad : std::exchange(mesh.quads, {})) rounder.add_quad(quad);
}

}  // namespace pliant::surface
