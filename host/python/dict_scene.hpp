#pragma once

#include <pybind11/pybind11.h>

#include "scene/value.hpp"

namespace pliant::python {

/// A scene's dict as the scene reader takes it. Each location is the Python expression for that item. Throws
/// InputError for whatever a scene file could not hold.
Value read_dict(const pybind11::handle& scene);

/// Anything that NumPy reads as N × 3 numbers. Throws InputError at `location`.
std::vector<Vec3d> read_point_array(const pybind11::handle& points, const std::string& location);

}  // namespace pliant::python
