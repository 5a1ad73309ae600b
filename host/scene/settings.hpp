#pragma once

#include "scene/description.hpp"
#include "scene/value.hpp"

namespace pliant {

SimulationDescription read_simulation(const Value& value);
DomainDescription read_domain(const Value& value);
OutputDescription read_output(const Value& value);

}  // namespace pliant
