#pragma once

// How a probe lies to a face, a strand or a particle, and an edge to an edge.

#include "physics/segment.hpp"
#include "physics/triangle.hpp"
#include "solvers/contact/features.hpp"
#include "solvers/contact/hull.hpp"
#include "solvers/contact/points.hpp"

namespace pliant::contact {

/// Sources look for targets. They are the probes, then the thin edges, and then the particles. Targets are
/// the features, and then the particles.
template <class Executor>
struct Layout : PointView<Executor> {
  SpanOf<Executor, BodyTraits> bodies;
  SpanOf<Executor, char> tangled;
  SpanOf<Executor, Vec3f> rest;
  SpanOf<Executor, Probe> probes;
  SpanOf<Executor, Feature> features;
  SpanOf<Executor, Hull> hulls;  ///< of the features
  Vec3d origin;                  ///< of hulls and boxes
  std::uint32_t thin_edges;
  float cell_size;
  bool hair_impulses;

  PLIANT_INLINE std::size_t vertex_count() const { return rest.size(); }
  PLIANT_INLINE std::size_t first_particle_source() const { return probes.size() + thin_edges; }
  PLIANT_INLINE std::size_t source_count() const {
    return first_particle_source() + this->points.size() - vertex_count();
  }
  PLIANT_INLINE bool is_edge(std::size_t source) const {
    return source >= probes.size() && source < first_particle_source();
  }

  PLIANT_INLINE Feature target(std::size_t index) const {
    if (index < features.size()) return features[index];
    const auto point = std::uint32_t(index - features.size() + vertex_count());
    return {{point, point, point}, Kind::particle};
  }

  PLIANT_INLINE Probe probe(std::size_t source) const {
    if (source < probes.size()) return probes[source];
    const auto point = std::uint32_t(source - first_particle_source() + vertex_count());
    return {{point, point, point}, {1, 0, 0}};
  }

  PLIANT_INLINE bool are_present(const std::uint32_t* three) const {
    return min(min(this->points[three[0]].radius, this->points[three[1]].radius),
               this->points[three[2]].radius) >= 0;
  }
};

template <class Span>
PLIANT_INLINE Vec3f blend(const Span& values, const std::uint32_t* three, const Vec3f& weights) {
  return weights.x * values[three[0]].xyz + weights.y * values[three[1]].xyz +
         weights.z * values[three[2]].xyz;
}

PLIANT_INLINE Vec3f direction_of(const Vec3f& a) { return (1 / sqrt(dot(a, a) + 1e-36f)) * a; }

/// How well a solid whose surface looks `outward` can be pushed along `normal`, from 0 to 1.
PLIANT_INLINE float opposition(const Vec3f& outward, const Vec3f& normal) {
  return clamp(-5 * dot(outward, normal) - 0.5f, 0.0f, 1.0f);
}

struct Approach {
  float distance;  ///< between the nearest points
  float radii;
  float gap;      ///< between the surfaces, along the normal
  float fitness;  ///< from 0 to 1: whether this is a way in which the two can push each other
  float penalty;  ///< counts as distance in the choice of the nearest
  bool is_over;   ///< it is in front of the target, and not beside it
  Vec3f normal;   ///< from the target to the source
  Vec3f own_weights, weights;
};

/// From how far a pair is looked at.
PLIANT_INLINE float look_distance(Kind target, float radii, float reach, float cell_size) {
  return target == Kind::solid_face ? max(radii + reach, deepest * cell_size) : radii + reach;
}

template <class Executor>
class Prober {
 public:
  PLIANT_INLINE Prober(const Layout<Executor>& layout, std::size_t source)
      : probe(layout.probe(source)),
        point(layout.points[probe.points[0]]),
        traits(layout.bodies[point.body]),
        layout_(layout) {
    if (probe.points[0] != probe.points[1]) {
      point.position =
          point.position + cast<double>(probe.weights.y * layout.offset(probe.points[0], probe.points[1]) +
                                        probe.weights.z * layout.offset(probe.points[0], probe.points[2]));
    }
    if (traits.is_solid()) outward_ = direction_of(blend(layout.outward, probe.points, probe.weights));
  }

  PLIANT_INLINE bool is_grain() const { return traits.solver == SolverKind::elastons; }

  /// How far it keeps from a face.
  PLIANT_INLINE float standoff() const {
    if (is_grain()) return layout_.grains[probe.points[0]].standoff * point.radius;
    return (traits.solver == SolverKind::lagrangian ? vertex_standoff : 1) * point.radius;
  }

  PLIANT_INLINE Approach approach(const Feature& target) const {
    const Point& first = layout_.points[target.points[0]];
    const Vec3f p = cast<float>(point.position - first.position);
    Approach result{};
    result.own_weights = probe.weights;
    result.fitness = 1;
    const bool is_face = target.kind == Kind::solid_face || target.kind == Kind::sheet_face;
    result.radii = (is_face ? standoff() : point.radius) + first.radius;
    if (is_face) {
      meet_face(target, p, result);
      return result;
    }
    const Vec3f along = layout_.offset(target.points[0], target.points[1]);
    const float share = clamp(dot(p, along) / (dot(along, along) + 1e-30f), 0.0f, 1.0f);
    result.weights = {1 - share, share, 0};
    result.is_over = share > 0 && share < 1;
    result.distance = length(p - share * along);
    result.gap = result.distance - result.radii;
    result.normal = direction_of(p - share * along);
    return result;
  }

  /// False only if a face is surely beyond this gap, or beyond where a solid is seen from within. It is far
  /// quicker than `approach`, and is true of other targets.
  PLIANT_INLINE bool may_see(std::uint32_t index, float reach, float beyond) const {
    if (index >= layout_.features.size() || index < layout_.thin_edges) return true;
    const Hull& face = layout_.hulls[index];
    const Vec3f place = cast<float>(point.position - layout_.origin);
    return may_reach_face(face, place,
                          look_distance(Kind::solid_face, point.radius, reach, layout_.cell_size) + beyond +
                              rounding_of(abs(place)));
  }

  /// The line between two particles of an irregular sample is far from the normal of their bodies.
  PLIANT_INLINE void smooth(const Feature& target, Approach& found) const {
    if (target.kind != Kind::particle) return;
    const Vec4f own = layout_.outward[probe.points[0]], other = layout_.outward[target.points[0]];
    const float weight = square(own.w * own.w * own.w),
                share = weight / (weight + square(other.w * other.w * other.w) + 1e-20f);
    found.normal = direction_of(line_weight * found.normal + (1 - share) * other.xyz - share * own.xyz);
  }

  /// Whether a face of its own body is so near at rest that only the material can keep the two apart.
  PLIANT_INLINE bool is_neighbour(const Feature& face) const {
    if (is_grain()) {
      const std::uint32_t own = probe.points[0], other = face.points[0];
      return layout_.grains[own].piece == layout_.grains[other].piece &&
             length(layout_.rest[own] - layout_.rest[other]) < traits.neighbourhood;
    }
    Vec3f p{0, 0, 0};
    bool is_joined = false;
    for (int k = 0; k < 3; ++k) {
      p = p + probe.weights[k] * layout_.rest[probe.points[k]];
      is_joined = is_joined || probe.points[k] == face.points[0] || probe.points[k] == face.points[1] ||
                  probe.points[k] == face.points[2];
    }
    if (is_joined) return true;
    const Vec3f a = layout_.rest[face.points[0]], b = layout_.rest[face.points[1]],
                c = layout_.rest[face.points[2]];
    const Vec3f away = nearest_on_triangle(a, b, c, p).away;
    if (!traits.is_solid()) return length(away) < 2 * neighbouring_radii * point.radius;
    return length(away) < layout_.cell_size &&
           dot(away, direction_of(cross(b - a, c - a))) < length(away) / 2;
  }

  Probe probe;
  Point point;
  BodyTraits traits;

 private:
  PLIANT_INLINE void meet_face(const Feature& face, const Vec3f& p, Approach& result) const {
    const Vec3f e = layout_.offset(face.points[0], face.points[1]),
                f = layout_.offset(face.points[0], face.points[2]);
    const TrianglePoint<float> nearest = nearest_on_triangle({0, 0, 0}, e, f, p);
    const Vec3f front = direction_of(cross(e, f));
    const float height = dot(nearest.away, front), tolerance = rim * layout_.cell_size;
    const Vec3f aside = nearest.away - height * front;
    const bool is_within = dot(aside, aside) <= square(tolerance);
    result.weights = nearest.weights;
    result.distance = length(nearest.away);
    result.is_over = is_within;
    if (face.kind == Kind::sheet_face) {
      result.normal = direction_of(nearest.away);
    } else if (traits.is_solid()) {
      // The other body's probes see to this face's edges.
      result.normal = front;
      result.fitness = is_within ? 1 : 0;
      result.penalty = facing_penalty * layout_.cell_size * clamp(dot(outward_, front) + 0.3f, 0.0f, 1.0f);
    } else {
      result.normal = height > 0 ? direction_of(nearest.away) : front;
      result.fitness = is_within || height > 0 ? 1 : 0;
      result.penalty = height > 0 ? 0 : behind_penalty * layout_.cell_size;
    }
    if (face.kind == Kind::solid_face && height < 0) result.is_over = false;
    if (traits.is_solid()) result.fitness *= opposition(outward_, result.normal);
    result.gap = dot(nearest.away, result.normal) - result.radii;
  }

  const Layout<Executor>& layout_;
  Vec3f outward_{0, 0, 0};
};

template <class Executor>
class EdgeProber {
 public:
  PLIANT_INLINE EdgeProber(const Layout<Executor>& layout, std::size_t source)
      : edge(layout.features[source - layout.probes.size()]),
        point(layout.points[edge.points[0]]),
        along(layout.offset(edge.points[0], edge.points[1])),
        layout_(layout) {}

  PLIANT_INLINE SegmentPoints<float> nearest(const Feature& target) const {
    return nearest_on_segments(cast<float>(point.position - layout_.points[target.points[0]].position), along,
                               layout_.offset(target.points[0], target.points[1]));
  }

  PLIANT_INLINE Approach approach(const Feature& target, const SegmentPoints<float>& found) const {
    Approach result{};
    result.distance = length(found.away);
    result.radii = point.radius + layout_.points[target.points[0]].radius;
    result.gap = result.distance - result.radii;
    result.normal = direction_of(found.away);
    result.own_weights = {1 - found.first, found.first, 0};
    result.weights = {1 - found.second, found.second, 0};
    result.fitness = 1;
    // A face has the ends of these edges as corners, and probes see to those.
    if (target.kind != Kind::strand)
      result.fitness =
          min(20 * min(min(found.first, 1 - found.first), min(found.second, 1 - found.second)), 1.0f);
    if (target.kind == Kind::solid_edge)
      result.fitness *=
          opposition(direction_of(blend(layout_.outward, target.points, result.weights)), -result.normal);
    return result;
  }

  PLIANT_INLINE bool is_neighbour(const Feature& other) const {
    const std::uint32_t a = edge.points[0], b = edge.points[1], c = other.points[0], d = other.points[1];
    if (a == c || a == d || b == c || b == d) return true;
    const auto& rest = layout_.rest;
    if (edge.kind == Kind::strand && rest[a].z != rest[c].z) return false;
    return length(nearest_on_segments(rest[a] - rest[c], rest[b] - rest[a], rest[d] - rest[c]).away) <
           2 * neighbouring_radii * point.radius;
  }

  Feature edge;
  Point point;
  Vec3f along;

 private:
  const Layout<Executor>& layout_;
};

}  // namespace pliant::contact
