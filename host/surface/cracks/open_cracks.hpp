#pragma once

#include "surface/cracks/scored_mesh.hpp"

namespace pliant::surface {

/// The part of a scored mesh that shows in one frame.
struct OpenCracks {
  std::vector<int> walls;     ///< in rising order
  std::vector<bool> is_open;  ///< per joint
};

/// A crack shows once it is broken and reaches the skin or a core that has gone. Until then nothing could see
/// it, and it would count as a piece with no volume.
OpenCracks find_open_cracks(const CoreMesh& body, const Bonds& bonds, const ScoredMesh& scored, int frame);

}  // namespace pliant::surface
