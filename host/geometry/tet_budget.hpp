#pragma once

namespace pliant {

/// As many tetrahedra as one shape may be given: a fixed limit, or fewer if this machine has little memory.
double most_tets();

/// Throws InputError, with advice, if `count` is over that.
void check_tet_count(double count, double edge_length);

}  // namespace pliant
