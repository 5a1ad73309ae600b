#pragma once

// Each kind of part as pieces of about the spacing, in the world. Every piece has some volume.

#include "geometry/piece_graph.hpp"
#include "geometry/strands.hpp"

namespace pliant {

/// How many equal lengths come nearest to the spacing.
inline double piece_count(double span, double spacing) { return max(std::round(span / spacing), 1.0); }

/// The cells of a lattice that fits the shape's own box, or the points of a cloud.
PieceGraph solid_pieces(const Shape& shape, double spacing);
double estimate_solid_pieces(const Shape& shape, double spacing);

/// Tiles, which are joined only through the mesh's edges.
PieceGraph sheet_pieces(const TriangleMesh& mesh, double thickness, double spacing);

/// Equal lengths of each strand. An end that touches a strand is joined to it.
PieceGraph strand_pieces(const std::vector<Polyline>& strands, double radius, double spacing);
double count_strand_pieces(const std::vector<Polyline>& strands, double spacing);

}  // namespace pliant
