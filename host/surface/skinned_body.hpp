#pragma once

#include <utility>

#include "surface/crack_edges.hpp"
#include "surface/particle_maps.hpp"
#include "surface/visual_mesh.hpp"

namespace pliant::surface {

/// A shape-matching body's visual mesh on a device. Frames must come in the order of time, though any may be
/// skipped. One that does not fit the body is an InputError, after which the mesh is of no use.
template <class Executor>
class SkinnedBody {
 public:
  /// The executor must outlive this.
  SkinnedBody(Executor& executor, FragmentMesh rest)
      : executor_(executor), mesh_(std::move(rest)), skinning_(executor, mesh_.tables()) {}

  /// Takes in the links that have broken, and moves the vertices. They stay on the device, as three Columns.
  SpanOf<Executor, float> skin(const BodyFrame& frame) {
    const std::span<const std::uint32_t> changed = mesh_.update(frame.ids, frame.edges);
    skinning_.refresh(executor_, mesh_.tables(), changed);
    set_position_maps(frame, mesh_.centers(), maps_);
    skinning_.blend(executor_, maps_, positions_);
    return positions_.span();
  }

  /// Does that too, and gives the whole mesh as it is written to a file.
  RenderMesh surface(const BodyFrame& frame) {
    skin(frame);
    set_velocity_maps(frame, mesh_.centers(), maps_);
    skinning_.blend(executor_, maps_, velocities_);
    RenderMesh mesh = mesh_.assemble(download_all<Executor, float>(executor_, positions_.span()),
                                     download_all<Executor, float>(executor_, velocities_.span()));
    divide_crowded_edges(mesh);
    return mesh;
  }

 private:
  Executor& executor_;
  VisualMesh mesh_;
  shape_matching::Skinning<Executor> skinning_;
  shape_matching::SkinMaps maps_;
  BufferOf<Executor, float> positions_, velocities_;
};

}  // namespace pliant::surface
