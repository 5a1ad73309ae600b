#pragma once

#include <array>
#include <vector>

#include "io/render_mesh.hpp"
#include "io/uv_file.hpp"
#include "pliant/frame.hpp"

namespace pliant::surface {

/// Makes a mesh of the faces that a body's frames hold, without the points that no face uses.
class FaceSurfacer {
 public:
  /// For a body without UVs.
  FaceSurfacer() = default;
  explicit FaceSurfacer(const FaceUvs& rest);

  /// Throws InputError if the body has UVs, but none for one of the frame's faces.
  RenderMesh surface(const BodyFrame& frame) const;

 private:
  using Ids = std::array<int, 3>;
  struct TexturedFace {
    Ids ids;  ///< turned so that the lowest is first
    std::array<std::array<float, 2>, 3> uvs;
  };

  void add_uvs(Ids ids, RenderMesh& mesh) const;

  std::vector<TexturedFace> textured_;  ///< in order of their ids
};

}  // namespace pliant::surface
