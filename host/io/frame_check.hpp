#pragma once

#include <filesystem>
#include <string_view>

#include "pliant/frame.hpp"

namespace pliant {

/// Whether the edges join points of the frame, the lower first, in rising order.
bool has_sound_edges(const BodyFrame& frame);

/// What a reader says if they do not.
inline constexpr std::string_view unsound_edges =
    "it is damaged: its edges are not pairs of its points in order";

/// Whether the faces' corners are points of the frame.
bool has_sound_faces(const BodyFrame& frame);

/// Throws RunError, naming the file that was to be written and the point, unless every value is finite as a
/// float. Arrays of unequal length, unsound edges or faces, or an attribute's name that is not a plain word,
/// are the caller's mistake and throw std::invalid_argument.
void require_writable(const BodyFrame& frame, const std::filesystem::path& file);

}  // namespace pliant
