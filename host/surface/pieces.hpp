#pragma once

#include "surface/quad_mesh.hpp"
#include "surface/surfacer.hpp"

namespace pliant::surface {

/// Drops the pieces that enclose less than `min_piece`, and fills the bubbles smaller than either minimum,
/// together with whatever floats in them. The minima and the tally are in m³, with `voxel_volume` to a voxel.
Tally remove_small_pieces(QuadMesh& mesh, double voxel_volume, double min_piece, double min_bubble);

}  // namespace pliant::surface
