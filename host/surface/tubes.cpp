#include "surface/tubes.hpp"

#include <cmath>

#include "io/polylines.hpp"
#include "physics/matrix.hpp"
#include "surface/frame_values.hpp"

namespace pliant::surface {
namespace {

constexpr std::uint32_t tube_sides = 8;

/// The cosine of half a bend, below which a mitre grows no longer: it would be a spike.
constexpr double sharpest_mitre = 0.5;

/// A straight piece of a tube.
struct TubePiece {
  Vec3d along, across;  ///< of unit length and square to each other; `across` points at the first side
};

/// Halfway between two directions, or the first if they are opposed.
Vec3d bisector(const Vec3d& a, const Vec3d& b) { return length(a + b) > 1e-6 ? normalized(a + b) : a; }

/// Turns a piece into a new direction without twisting it, by reflection in the plane of their mitre.
TubePiece carried(const TubePiece& piece, const Vec3d& along) {
  const Vec3d mitre = bisector(piece.along, along);
  const Vec3d across = piece.across - 2 * dot(piece.across, mitre) * mitre;
  return {along, normalized(across - dot(across, along) * along)};
}

/// One for each edge. An edge of no length keeps the direction of the one before.
std::vector<TubePiece> pieces_along(const BodyFrame& frame, const Polyline& line) {
  std::vector<TubePiece> pieces;
  TubePiece piece{{0, 1, 0}, {1, 0, 0}};
  for (std::size_t end = 1; end < line.size(); ++end) {
    const Vec3d step =
        three_from(frame.positions[line[end]].data()) - three_from(frame.positions[line[end - 1]].data());
    if (length(step) > 0) piece = carried(piece, normalized(step));
    pieces.push_back(piece);
  }
  return pieces;
}

/// The angle by which the sides of a loop miss themselves after one round.
double twist_around(const std::vector<TubePiece>& pieces) {
  const TubePiece& first = pieces.front();
  const Vec3d arrived = carried(pieces.back(), first.along).across;
  return std::atan2(dot(cross(arrived, first.across), first.along), dot(arrived, first.across));
}

/// Adds the vertices at which the sides of a piece meet the mitre with the piece before it.
void add_ring(const BodyFrame& frame, std::uint32_t point, const TubePiece& piece, const Vec3d& before,
              double radius, double twist, RenderMesh& mesh) {
  const Vec3d center = three_from(frame.positions[point].data());
  const Vec3d mitre = bisector(piece.along, before);
  const double slant = max(dot(mitre, piece.along), sharpest_mitre);
  for (std::uint32_t side = 0; side < tube_sides; ++side) {
    const double angle = twist + 2 * pi * side / tube_sides;
    const Vec3d outward = std::cos(angle) * piece.across + std::sin(angle) * cross(piece.along, piece.across);
    const Vec3f vertex =
        cast<float>(center + radius * (outward - (dot(outward, mitre) / slant) * piece.along));
    mesh.positions.push_back({vertex.x, vertex.y, vertex.z});
    mesh.velocities.push_back(frame.velocities[point]);
  }
}

/// Here and below, a ring is given by its first vertex.
void join_rings(std::uint32_t from, std::uint32_t to, RenderMesh& mesh) {
  for (std::uint32_t side = 0; side < tube_sides; ++side) {
    const std::uint32_t next = (side + 1) % tube_sides;
    mesh.triangles.push_back({from + side, from + next, to + next});
    mesh.triangles.push_back({from + side, to + next, to + side});
  }
}

void cap_ends(std::uint32_t first, std::uint32_t last, RenderMesh& mesh) {
  for (std::uint32_t side = 1; side + 1 < tube_sides; ++side) {
    mesh.triangles.push_back({first, first + side + 1, first + side});
    mesh.triangles.push_back({last, last + side, last + side + 1});
  }
}

void add_tube(const BodyFrame& frame, const Polyline& line, double radius, RenderMesh& mesh) {
  const std::vector<TubePiece> pieces = pieces_along(frame, line);
  const bool is_loop = line.front() == line.back();
  const double twist_per_piece = is_loop ? twist_around(pieces) / double(pieces.size()) : 0;
  const auto first = static_cast<std::uint32_t>(mesh.positions.size());
  Vec3d before = (is_loop ? pieces.back() : pieces.front()).along;
  std::uint32_t ring = first;
  for (std::size_t index = 0; index < pieces.size(); ++index, ring += tube_sides) {
    add_ring(frame, line[index], pieces[index], before, radius, double(index) * twist_per_piece, mesh);
    join_rings(ring, is_loop && index + 1 == pieces.size() ? first : ring + tube_sides, mesh);
    before = pieces[index].along;
  }
  if (is_loop) return;
  add_ring(frame, line.back(), pieces.back(), before, radius, 0, mesh);
  cap_ends(first, ring, mesh);
}

}  // namespace

RenderMesh tubes_around(const BodyFrame& frame, double radius) {
  RenderMesh mesh;
  for (const Polyline& line : polylines_of(frame)) {
    if (line.size() > 1) add_tube(frame, line, radius, mesh);
  }
  return mesh;
}

}  // namespace pliant::surface
