#pragma once

// Assimp skips or invents what it cannot read, so a damaged file would become a wrong solid. Each function
// here throws InputError for such a file, and otherwise returns it in a plain form that Assimp reads rightly.
// Texture coordinates shape nothing, so those that are missing or damaged become zero and are never an error.

#include <filesystem>
#include <string>

namespace pliant {

inline float usable_uv(double value) { return value > -1e9 && value < 1e9 ? static_cast<float>(value) : 0; }

std::string checked_obj(const std::string& bytes, const std::filesystem::path& file, bool with_uvs);
std::string checked_stl(const std::string& bytes, const std::filesystem::path& file);
std::string checked_ply(const std::string& bytes, const std::filesystem::path& file, bool with_uvs);
std::string checked_glb(const std::string& bytes, const std::filesystem::path& file);

}  // namespace pliant
