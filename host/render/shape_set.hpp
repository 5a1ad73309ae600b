#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "render/bounds.hpp"
#include "render/ray.hpp"

struct RTCDeviceTy;
struct RTCSceneTy;

namespace pliant::render {

using Triangle = std::array<std::uint32_t, 3>;

/// Spheres of one size.
struct SphereGroup {
  std::span<const Vec3f> centers;
  float radius = 0;
};

/// A point on a chain of round segments.
struct Knot {
  Vec3f center;
  float radius;
};

struct ShapeHit {
  double distance = 0;
  std::size_t group = 0;
  Vec3d normal{};
  std::size_t element = 0;  ///< which sphere of the group, or which triangle or segment
  Vec3d weights{};          ///< of a triangle's corners; a segment's second end has the weight y
};

/// Finds where rays meet many spheres, triangles or round segments, through Embree. It works in floats, so
/// they should lie around the origin. The constructors throw RunError if memory gives out.
class ShapeSet {
 public:
  ShapeSet() = default;

  explicit ShapeSet(std::span<const SphereGroup> groups);
  ShapeSet(std::span<const Vec3f> vertices, std::span<const Triangle> triangles);
  /// Each segment is given by its first knot, and goes to the next.
  ShapeSet(std::span<const Knot> knots, std::span<const std::uint32_t> segments);

  const Bounds& bounds() const { return bounds_; }

  std::optional<ShapeHit> nearest(const Ray& ray, double reach) const;
  bool blocks(const Ray& ray, double reach) const;

 private:
  struct Release {
    void operator()(RTCDeviceTy* device) const;
    void operator()(RTCSceneTy* scene) const;
  };

  void open_scene();
  template <class Vertex, class Element>
  void commit_alone(std::span<const Vertex> vertices, std::span<const Element> elements);
  void add(const SphereGroup& group, unsigned id);
  void check_device() const;
  bool may_meet(const Ray& ray, double reach) const;

  std::unique_ptr<RTCDeviceTy, Release> device_;
  std::unique_ptr<RTCSceneTy, Release> scene_;
  Bounds bounds_;
};

}  // namespace pliant::render
