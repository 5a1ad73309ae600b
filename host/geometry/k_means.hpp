#pragma once

#include <cstdint>

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// Shares the tetrahedra out among round clusters of about equal volume, each of which is joined through
/// faces (Choi 2014, section 5). Returns each tetrahedron's cluster, numbered from 0 with none left out.
/// Separate pieces of the mesh share `count` by their volumes, and each has at least one cluster.
std::vector<int> cluster_tets(const TetMesh& mesh, const std::vector<std::array<int, 4>>& neighbors,
                              std::size_t count, std::uint64_t seed);

}  // namespace pliant
