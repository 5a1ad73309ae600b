#include "render/shape_set.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <type_traits>

#include "pliant/error.hpp"
#include "render/chord.hpp"
#include "render/embree_version.hpp"

namespace pliant::render {
namespace {

RTCRay embree_ray(const Ray& ray, double reach) {
  RTCRay query{};
  query.org_x = float(ray.origin.x);
  query.org_y = float(ray.origin.y);
  query.org_z = float(ray.origin.z);
  query.dir_x = float(ray.direction.x);
  query.dir_y = float(ray.direction.y);
  query.dir_z = float(ray.direction.z);
  query.tfar = float(reach);
  query.mask = ~0U;
  return query;
}

}  // namespace

void ShapeSet::Release::operator()(RTCDeviceTy* device) const { rtcReleaseDevice(device); }

void ShapeSet::Release::operator()(RTCSceneTy* scene) const { rtcReleaseScene(scene); }

ShapeSet::ShapeSet(std::span<const SphereGroup> groups) {
  open_scene();
  for (std::size_t index = 0; index < groups.size(); ++index) {
    if (!groups[index].centers.empty()) add(groups[index], static_cast<unsigned>(index));
  }
  rtcCommitScene(scene_.get());
  check_device();
}

/// Makes the scene of just these triangles or segments.
template <class Vertex, class Element>
void ShapeSet::commit_alone(std::span<const Vertex> vertices, std::span<const Element> elements) {
  constexpr bool is_mesh = std::is_same_v<Element, Triangle>;
  open_scene();
  rtcSetSceneFlags(scene_.get(), RTC_SCENE_FLAG_ROBUST);  // no ray slips between two neighbours
  RTCGeometry geometry = rtcNewGeometry(
      device_.get(), is_mesh ? RTC_GEOMETRY_TYPE_TRIANGLE : RTC_GEOMETRY_TYPE_ROUND_LINEAR_CURVE);
  check_device();
  rtcAttachGeometry(scene_.get(), geometry);
  rtcReleaseGeometry(geometry);
  void* vertex_buffer = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0,
                                                is_mesh ? RTC_FORMAT_FLOAT3 : RTC_FORMAT_FLOAT4,
                                                sizeof(Vertex), vertices.size());
  void* index_buffer =
      rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0,
                              is_mesh ? RTC_FORMAT_UINT3 : RTC_FORMAT_UINT, sizeof(Element), elements.size());
  check_device();
  std::ranges::copy(vertices, static_cast<Vertex*>(vertex_buffer));
  std::ranges::copy(elements, static_cast<Element*>(index_buffer));
  rtcCommitGeometry(geometry);
  rtcCommitScene(scene_.get());
  check_device();
}

ShapeSet::ShapeSet(std::span<const Vec3f> vertices, std::span<const Triangle> triangles) {
  if (triangles.empty()) return;
  commit_alone(vertices, triangles);
  for (const Vec3f& vertex : vertices) bounds_.add(cast<double>(vertex));
}

ShapeSet::ShapeSet(std::span<const Knot> knots, std::span<const std::uint32_t> segments) {
  if (segments.empty()) return;
  commit_alone(knots, segments);
  for (const auto& [center, radius] : knots) {
    bounds_.add(cast<double>(center - splat(radius)));
    bounds_.add(cast<double>(center + splat(radius)));
  }
}

void ShapeSet::open_scene() {
  device_.reset(rtcNewDevice(nullptr));
  check_device();
  scene_.reset(rtcNewScene(device_.get()));
  check_device();
}

void ShapeSet::add(const SphereGroup& group, unsigned id) {
  using Sphere = std::array<float, 4>;
  RTCGeometry geometry = rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_SPHERE_POINT);
  check_device();
  rtcAttachGeometryByID(scene_.get(), geometry, id);
  rtcReleaseGeometry(geometry);  // the scene keeps it alive
  check_device();
  auto* spheres = static_cast<Sphere*>(rtcSetNewGeometryBuffer(
      geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT4, sizeof(Sphere), group.centers.size()));
  check_device();

  Bounds centers;
  for (const Vec3f& center : group.centers) {
    *spheres++ = {center.x, center.y, center.z, group.radius};
    centers.add(cast<double>(center));
  }
  rtcCommitGeometry(geometry);
  bounds_.add(centers.grown(group.radius).low);
  bounds_.add(centers.grown(group.radius).high);
}

void ShapeSet::check_device() const {
  const RTCError error = rtcGetDeviceError(device_.get());
  if (error == RTC_ERROR_NONE) return;
  if (error == RTC_ERROR_OUT_OF_MEMORY)
    throw RunError("there is not enough memory to draw this many points or triangles");
  throw RunError("the ray tracer Embree failed with error " + std::to_string(error));
}

// Most rays of a picture pass well clear of the material, and this test is cheaper than a call to Embree.
bool ShapeSet::may_meet(const Ray& ray, double reach) const {
  if (bounds_.empty()) return false;
  const Chord chord = chord_through(bounds_, ray);
  return !chord.empty() && chord.leave > 0 && chord.enter < reach;
}

std::optional<ShapeHit> ShapeSet::nearest(const Ray& ray, double reach) const {
  if (!may_meet(ray, reach)) return std::nullopt;
  RTCRayHit query{embree_ray(ray, reach), {}};
  query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
  trace_nearest(scene_.get(), query);
  if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
  const Vec3d outward{query.hit.Ng_x, query.hit.Ng_y, query.hit.Ng_z};
  return ShapeHit{query.ray.tfar,
                  query.hit.geomID,
                  length(outward) > 0 ? normalized(outward) : -ray.direction,
                  query.hit.primID,
                  {1.0 - query.hit.u - query.hit.v, query.hit.u, query.hit.v}};
}

bool ShapeSet::blocks(const Ray& ray, double reach) const {
  if (!may_meet(ray, reach)) return false;
  RTCRay query = embree_ray(ray, reach);
  trace_any(scene_.get(), query);
  return query.tfar < 0;
}

}  // namespace pliant::render
