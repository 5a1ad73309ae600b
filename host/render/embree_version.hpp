#pragma once

// All that differs between Embree 3 and Embree 4.

#if PLIANT_EMBREE_VERSION >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

namespace pliant::render {

#if PLIANT_EMBREE_VERSION >= 4

inline void trace_nearest(RTCScene scene, RTCRayHit& query) { rtcIntersect1(scene, &query); }

inline void trace_any(RTCScene scene, RTCRay& query) { rtcOccluded1(scene, &query); }

#else

inline void trace_nearest(RTCScene scene, RTCRayHit& query) {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  rtcIntersect1(scene, &context, &query);
}

inline void trace_any(RTCScene scene, RTCRay& query) {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  rtcOccluded1(scene, &context, &query);
}

#endif

}  // namespace pliant::render
