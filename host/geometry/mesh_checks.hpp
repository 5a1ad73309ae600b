#pragma once

// Assimp skips or invents what it cannot read, so a damaged file would become a wrong solid. Each function
// here throws InputError for such a file, and otherwise returns it in a plain form that Assimp reads rightly.

#include <filesystem>
#include <string>

namespace pliant {

std::string checked_obj(const std::string& bytes, const std::filesystem::path& file);
std::string checked_stl(const std::string& bytes, const std::filesystem::path& file);
std::string checked_ply(const std::string& bytes, const std::filesystem::path& file);
std::string checked_glb(const std::string& bytes, const std::filesystem::path& file);

}  // namespace pliant
