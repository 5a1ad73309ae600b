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

struct ShapeHit {
  double distance = 0;
  std::size_t group = 0;
  Vec3d normal{};
  std::size_t element = 0;  ///< which sphere of the group, or which triangle
  Vec3d weights{};          ///< of a triangle's corners
};

/// Finds where rays meet many spheres or triangles, through Embree. It works in floats, so they should lie
/// around the origin. The constructors throw RunError if memory gives out.
class ShapeSet {
 public:
  ShapeSet() = default;

  explicit ShapeSet(std::span<const SphereGroup> groups);
  ShapeSet(std::span<const Vec3f> vertices, std::span<const Triangle> triangles);

  const Bounds& bounds() const { return bounds_; }

  std::optional<ShapeHit> nearest(const Ray& ray, double reach) const;
  bool blocks(const Ray& ray, double reach) const;

 private:
  struct Release {
    void operator()(RTCDeviceTy* device) const;
    void operator()(RTCSceneTy* scene) const;
  };

  void open_scene();
  void add(const SphereGroup& group, unsigned id);
  void check_device() const;
  bool may_meet(const Ray& ray, double reach) const;

  std::unique_ptr<RTCDeviceTy, Release> device_;
  std::unique_ptr<RTCSceneTy, Release> scene_;
  Bounds bounds_;
};

}  // namespace pliant::render
