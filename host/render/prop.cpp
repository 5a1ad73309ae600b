#include "render/prop.hpp"

namespace pliant::render {

PlacedProp Prop::at(double time) const {
  return {moved(shape, motion, time), finish,
          deforming_mesh ? std::make_shared<const TracedMesh>(*deforming_mesh, time) : rigid_mesh};
}

Prop prop_of(const ColliderRecord& collider) {
  Prop prop{collider.shape, collider.motion};
  if (!collider.mesh) return prop;
  if (collider.mesh->frames.size() > 1) {
    prop.deforming_mesh = collider.mesh;
  } else {
    prop.rigid_mesh = std::make_shared<const TracedMesh>(*collider.mesh, 0);
  }
  return prop;
}

}  // namespace pliant::render
