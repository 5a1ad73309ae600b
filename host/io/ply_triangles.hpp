#pragma once

// What the PLY files of colliders, surfaces and frames have in common.

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "io/atomic_file.hpp"
#include "io/frame_reader.hpp"

namespace pliant::ply {

using Triangle = std::array<std::uint32_t, 3>;

inline constexpr std::string_view header_end = "end_header\n";
inline constexpr std::size_t triangle_bytes = sizeof(std::uint8_t) + sizeof(Triangle);

struct MeshCounts {
  std::size_t vertices = 0;
  std::size_t faces = 0;
};

/// The header of a mesh with float x y z and triangles, each followed by any further `property` lines.
std::string mesh_header(const MeshCounts& counts, std::string_view vertex_properties = {},
                        std::string_view face_properties = {});

/// The lines of a header that declare this many triangles.
std::string face_declaration(std::size_t faces);

MeshCounts declared_counts(const FrameReader& reader);

void write_triangle(AtomicFile& output, const Triangle& triangle);
Triangle read_triangle(FrameReader& reader, std::size_t vertices);

}  // namespace pliant::ply
