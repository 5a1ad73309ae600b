#include <fmt/core.h>

#include "geometry/random.hpp"
#include "geometry/strand_roots.hpp"
#include "geometry/strands.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

constexpr double widest_curl_step = 2 * pi / 8;

/// Stops a slip of units before it takes all the memory.
void check_strand_points(double count, const char* remedy) {
  constexpr double limit = 1e8;
  if (count <= limit) return;
  throw InputError(
      fmt::format("the strands would have {:.3g} points, and the limit is {:.0f}; {}", count, limit, remedy));
}

void check_growth(const Growth& recipe) {
  const auto require = [](bool holds, const char* cause) {
    if (!holds) throw InputError(std::string("cannot grow strands: ") + cause);
  };
  const auto positive = [](double value) { return value > 0 && std::isfinite(value); };
  require(recipe.count > 0, "'count' must be at least 1");
  require(positive(recipe.length), "'length' must be positive");
  require(positive(recipe.segment_length), "'segment_length' must be positive");
  require(recipe.curl_radius == 0 || positive(recipe.curl_radius), "'curl_radius' must be zero or positive");
  require(recipe.curl_radius == 0 || positive(recipe.curl_pitch),
          "curls need a positive 'curl_pitch', or their turns would lie on each other");
  require(positive(length(recipe.towards)), "'towards' must be finite and not zero");
  require(recipe.spread >= 0 && recipe.spread <= 180, "'spread' must be from 0 to 180 degrees");
  require(!recipe.direction || positive(length(*recipe.direction)),
          "'direction' must be finite and not zero");
}

/// The distance between two points of the full helix that are `angle` apart about its axis.
double curl_chord(const Growth& recipe, double angle) {
  return std::hypot(2 * recipe.curl_radius * std::sin(angle / 2), recipe.curl_pitch * angle / (2 * pi));
}

/// The angle whose chord this is, by bisection.
double curl_angle(const Growth& recipe, double chord) {
  double low = 0, high = widest_curl_step;
  for (int round = 0; round < 100; ++round) {
    const double angle = 0.5 * (low + high);
    (curl_chord(recipe, angle) < chord ? low : high) = angle;
  }
  return low;
}

int strand_segment_count(const Growth& recipe) {
  double segments = max(2.0, std::round(recipe.length / recipe.segment_length));
  if (recipe.curl_radius > 0)
    segments = max(segments, std::ceil(recipe.length / curl_chord(recipe, widest_curl_step)));
  check_strand_points((segments + 1) * static_cast<double>(recipe.count),
                      "use fewer strands, longer segments or wider curls");
  return static_cast<int>(segments);
}

/// The shape that all strands share, from the origin along y. At the angle θ about the axis, a curl's radius
/// is R sin(θ/2) until it reaches R. Each segment spends on the axis what its sideways step leaves of its
/// length. That makes segments equal, and holds the strand within 30° of its axis as seen from the root, so
/// it clears the surface at any pitch.
std::vector<Vec3d> upright_strand(const Growth& recipe) {
  const int segments = strand_segment_count(recipe);
  const double chord = recipe.length / segments,
               step = recipe.curl_radius > 0 ? curl_angle(recipe, chord) : 0;
  std::vector<Vec3d> points(segments + 1);
  for (int index = 1; index <= segments; ++index) {
    const double angle = index * step, radius = recipe.curl_radius * std::sin(min(angle, pi) / 2);
    const Vec3d& last = points[index - 1];
    Vec3d point{radius * std::sin(angle), last.y, radius * std::cos(angle)};
    point.y += sqrt(max(0.0, square(chord) - dot(point - last, point - last)));
    points[index] = point;
  }
  return points;
}

}  // namespace

std::vector<Polyline> grow_strands(const TriangleMesh& surface, const Growth& recipe, std::uint64_t seed) {
  check_growth(recipe);
  const std::vector<Vec3d> upright = upright_strand(recipe);
  std::mt19937_64 engine(seed);
  const std::vector<RootSite> roots =
      scatter_roots(surface, recipe.count, normalized(recipe.towards), recipe.spread, engine);

  std::vector<Polyline> strands;
  strands.reserve(roots.size());
  for (const RootSite& root : roots) {
    const double phase = 2 * pi * random_in_unit_cube(engine).x;
    const Mat3d spin{
        {std::cos(phase), 0, -std::sin(phase)}, {0, 1, 0}, {std::sin(phase), 0, std::cos(phase)}};
    const Mat3d axes = frame_around(normalized(recipe.direction.value_or(root.normal))) * spin;
    Polyline& strand = strands.emplace_back(Polyline{upright});
    for (Vec3d& point : strand.points) point = root.position + axes * point;
  }
  return strands;
}

void subdivide(Polyline& line, double spacing) {
  if (!(spacing > 0)) throw InputError("the spacing of a strand's points must be positive");
  const std::vector<Vec3d>& given = line.points;
  if (given.size() < 2) return;
  const std::size_t segments = given.size() - (line.closed ? 0 : 1);
  const auto span_of = [&](std::size_t segment) {
    return given[(segment + 1) % given.size()] - given[segment];
  };
  const auto pieces_of = [&](std::size_t segment) {
    return max(1.0, std::round(length(span_of(segment)) / spacing));
  };
  double total = 1;
  for (std::size_t segment = 0; segment < segments; ++segment) total += pieces_of(segment);
  check_strand_points(total, "use longer segments");

  std::vector<Vec3d> points;
  points.reserve(static_cast<std::size_t>(total));
  for (std::size_t segment = 0; segment < segments; ++segment) {
    const double pieces = pieces_of(segment);
    for (int piece = 0; piece < pieces; ++piece)
      points.push_back(given[segment] + (piece / pieces) * span_of(segment));
  }
  if (!line.closed) points.push_back(given.back());
  line.points = std::move(points);
}

}  // namespace pliant
