#include "geometry/tet_budget.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "pliant/error.hpp"

namespace pliant {

double most_tets() {
  constexpr double peak_bytes_per_tet = 400;  // TetGen's, with room to spare
  const double memory =
      static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE));
  return std::min(5e7, memory / peak_bytes_per_tet);
}

void check_tet_count(double count, double edge_length) {
  if (edge_length > 0 && count <= most_tets()) return;
  throw InputError(
      fmt::format("edges of {:g} m would make {:.2g} tetrahedra or more, and the limit here is {:.2g}; raise "
                  "`spacing`, or set `scale` if the shape is not in metres",
                  edge_length, count, most_tets()));
}

}  // namespace pliant
