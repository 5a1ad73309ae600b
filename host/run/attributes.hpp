#pragma once

#include <string>
#include <vector>

#include "solvers/mpm/model.hpp"

namespace pliant {

/// The named output attributes of one body's points, made from the solver's state arrays. `rest` is the body
/// as it was sampled; its positions are needed only for "rest_position".
std::vector<Attribute> read_attributes(Solver& solver, std::size_t body, const mpm::Body& rest,
                                       const std::vector<std::int32_t>& ids,
                                       const std::vector<std::string>& names);

}  // namespace pliant
