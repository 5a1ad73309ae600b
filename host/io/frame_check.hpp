#pragma once

#include <filesystem>

#include "pliant/frame.hpp"

namespace pliant {

/// Throws RunError, naming the file that was to be written and the point, unless every value is finite as a
/// float. Arrays of unequal length, or an attribute's name that is not a plain word, are the caller's mistake
/// and throw std::invalid_argument.
void require_writable(const BodyFrame& frame, const std::filesystem::path& file);

}  // namespace pliant
