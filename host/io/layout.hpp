#pragma once

// The names of the files in an output folder.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pliant {

inline constexpr std::string_view record_file_name = "run.json";
inline constexpr std::string_view statistics_file_name = "stats.csv";
inline constexpr std::string_view forces_file_name = "forces.csv";
inline constexpr std::string_view preview_folder_name = "preview";
inline constexpr std::string_view collider_folder_name = "colliders";
inline constexpr std::string_view mesh_extension = "ply";
inline constexpr std::string_view checkpoint_folder_name = "checkpoints";
inline constexpr std::string_view report_file_name = "report.html";
inline constexpr std::string_view movie_file_name = "preview.mp4";  ///< in the preview folder
inline constexpr std::string_view stage_file_name = "stage.usda";
inline constexpr std::string_view fragment_file_name = "fragments.pliant";  ///< in a body's folder
inline constexpr std::string_view rest_file_name = "rest.pliant";           ///< in a body's folder
inline constexpr std::string_view uv_file_name = "uvs.pliant";              ///< in a body's folder

inline constexpr std::string_view frame_prefix = "frame_";
inline constexpr std::string_view surface_prefix = "surface_";
inline constexpr std::string_view checkpoint_prefix = "checkpoint_";
inline constexpr std::string_view checkpoint_extension = "pliant";
inline constexpr std::string_view lock_file_name = ".pliant-lock";

/// "frame_0012.ply" from 12 and "ply".
std::string frame_file_name(int frame, std::string_view extension, std::string_view prefix = frame_prefix);

/// The inverse of frame_file_name, or nothing for a name that it would never give.
std::optional<int> frame_number(std::string_view file_name, std::string_view extension,
                                std::string_view prefix = frame_prefix);

/// The rising numbers of the frame files in a folder. A folder that is not there has none.
std::vector<int> frames_in(const std::filesystem::path& folder, std::string_view extension,
                           std::string_view prefix = frame_prefix);

std::string index_file_name(std::string_view body);

/// "colliders/2" for the third collider's mesh files. Its name would not do, as that may hold a slash.
std::filesystem::path mesh_folder(std::size_t collider);

/// The colliders, in rising order, for which an output folder has an entry under the name of mesh_folder.
std::vector<std::size_t> mesh_folders_in(const std::filesystem::path& folder);

/// Whether a body's files would stay inside the output folder and clear of the run's other files.
bool is_usable_body_name(std::string_view name);

/// The hidden name under which a file is written until it is whole.
std::string temporary_file_name(std::string_view file_name);

/// The inverse of temporary_file_name, or nothing for a name that it would never give.
std::optional<std::string> final_file_name(std::string_view temporary_name);

/// The comment near the top of every frame file and index. It marks the file as Pliant's, and the number of
/// the format follows it.
inline constexpr std::string_view signature = "Pliant output format ";

}  // namespace pliant
