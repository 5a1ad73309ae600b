#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>

#include "render/bounds.hpp"
#include "render/ray.hpp"

struct RTCDeviceTy;
struct RTCSceneTy;

namespace pliant::render {

/// Spheres of one size.
struct SphereGroup {
  std::span<const Vec3f> centers;
  float radius = 0;
};

struct SphereHit {
  double distance = 0;
  std::size_t group = 0;
  Vec3d normal{};
};

/// Finds where rays meet many spheres, through Embree. It works in floats, so coordinates should be near 1.
class SphereSet {
 public:
  SphereSet() = default;

  /// Throws RunError if memory gives out.
  explicit SphereSet(std::span<const SphereGroup> groups);

  std::optional<SphereHit> nearest(const Ray& ray, double reach) const;
  bool blocks(const Ray& ray, double reach) const;

 private:
  struct Release {
    void operator()(RTCDeviceTy* device) const;
    void operator()(RTCSceneTy* scene) const;
  };

  void add(const SphereGroup& group, unsigned id);
  void check_device() const;
  bool may_meet(const Ray& ray, double reach) const;

  std::unique_ptr<RTCDeviceTy, Release> device_;
  std::unique_ptr<RTCSceneTy, Release> scene_;
  Bounds bounds_;
};

}  // namespace pliant::render
