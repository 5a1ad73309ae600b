#pragma once

// The shape at rest of a body that can crack. docs/output.md gives the layout.

#include <filesystem>

#include "geometry/rest_shape.hpp"

namespace pliant {

/// Writes the file whole or not at all. Throws RunError.
void write_rest_file(const std::filesystem::path& file, const RestShape& shape);

/// Reads what write_rest_file wrote. Throws InputError, naming the file, for anything else.
RestShape read_rest_file(const std::filesystem::path& file);

}  // namespace pliant
