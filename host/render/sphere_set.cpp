#include "render/sphere_set.hpp"

#include <array>
#include <string>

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

void SphereSet::Release::operator()(RTCDeviceTy* device) const { rtcReleaseDevice(device); }

void SphereSet::Release::operator()(RTCSceneTy* scene) const { rtcReleaseScene(scene); }

SphereSet::SphereSet(std::span<const SphereGroup> groups) : device_(rtcNewDevice(nullptr)) {
  check_device();
  scene_.reset(rtcNewScene(device_.get()));
  check_device();
  for (std::size_t index = 0; index < groups.size(); ++index) {
    if (!groups[index].centers.empty()) add(groups[index], static_cast<unsigned>(index));
  }
  rtcCommitScene(scene_.get());
  check_device();
}

void SphereSet::add(const SphereGroup& group, unsigned id) {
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

void SphereSet::check_device() const {
  const RTCError error = rtcGetDeviceError(device_.get());
  if (error == RTC_ERROR_NONE) return;
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw RunError("there is not enough memory to draw this many points");
  throw RunError("the ray tracer Embree failed with error " + std::to_string(error));
}

// Most rays of a picture pass well clear of the material, and this test is cheaper than a call to Embree.
bool SphereSet::may_meet(const Ray& ray, double reach) const {
  if (bounds_.empty()) return false;
  const Chord chord = chord_through(bounds_, ray);
  return !chord.empty() && chord.leave > 0 && chord.enter < reach;
}

std::optional<SphereHit> SphereSet::nearest(const Ray& ray, double reach) const {
  if (!may_meet(ray, reach)) return std::nullopt;
  RTCRayHit query{embree_ray(ray, reach), {}};
  query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
  trace_nearest(scene_.get(), query);
  if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
  const Vec3d outward{query.hit.Ng_x, query.hit.Ng_y, query.hit.Ng_z};
  return SphereHit{query.ray.tfar, query.hit.geomID,
                   length(outward) > 0 ? normalized(outward) : -ray.direction};
}

bool SphereSet::blocks(const Ray& ray, double reach) const {
  if (!may_meet(ray, reach)) return false;
  RTCRay query = embree_ray(ray, reach);
  trace_any(scene_.get(), query);
  return query.tfar < 0;
}

}  // namespace pliant::render
