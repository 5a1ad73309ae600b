#pragma once

// What a simulation shows, as the keyword arguments of the classes in pliant/_readings.py.

#include <pybind11/pybind11.h>

#include "pliant/simulation.hpp"

namespace pliant::python {

/// The arrays take over the frame's memory.
pybind11::dict fields_of(BodyFrame frame);
pybind11::dict fields_of(const BodyStatistics& body);
pybind11::dict fields_of(const Effort& effort);
/// By name.
pybind11::dict fields_of(const std::vector<Force>& forces);

}  // namespace pliant::python
