#include "io/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace pliant {
namespace {

constexpr std::string_view index_suffix = ".pvd";
constexpr std::string_view temporary_suffix = ".partial";

}  // namespace

std::string frame_file_name(int frame, std::string_view extension, std::string_view prefix) {
  return fmt::format("{}{:04}.{}", prefix, frame, extension);
}

std::optional<int> frame_number(std::string_view file_name, std::string_view extension,
                                std::string_view prefix) {
  if (!file_name.starts_with(prefix)) return std::nullopt;
  int frame = -1;
  std::from_chars(file_name.data() + prefix.size(), file_name.data() + file_name.size(), frame);
  if (frame < 0 || file_name != frame_file_name(frame, extension, prefix)) return std::nullopt;
  return frame;
}

std::vector<int> frames_in(const std::filesystem::path& folder, std::string_view extension,
                           std::string_view prefix) {
  std::vector<int> frames;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
    if (const auto frame = frame_number(entry.path().filename().string(), extension, prefix))
      frames.push_back(*frame);
  }
  std::ranges::sort(frames);
  return frames;
}

std::string index_file_name(std::string_view body) { return fmt::format("{}{}", body, index_suffix); }

std::filesystem::path mesh_folder(std::size_t collider) {
  return std::filesystem::path(collider_folder_name) / std::to_string(collider);
}

std::vector<std::size_t> mesh_folders_in(const std::filesystem::path& folder) {
  std::vector<std::size_t> colliders;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder / collider_folder_name, absent)) {
    const std::string name = entry.path().filename().string();
    std::size_t collider = 0;
    std::from_chars(name.data(), name.data() + name.size(), collider);
    if (name == std::to_string(collider)) colliders.push_back(collider);
  }
  std::ranges::sort(colliders);
  return colliders;
}

bool is_usable_body_name(std::string_view name) {
  const auto forbidden = [](unsigned char letter) { return letter < ' ' || letter == '/' || letter == '\\'; };
  return !name.empty() && name != "." && name != ".." && std::ranges::none_of(name, forbidden) &&
         name != record_file_name && name != statistics_file_name && name != forces_file_name &&
         name != collider_folder_name && name != checkpoint_folder_name && name != preview_folder_name &&
         name != report_file_name && name != lock_file_name && !name.ends_with(index_suffix) &&
         !final_file_name(name);
}

std::string temporary_file_name(std::string_view file_name) {
  return fmt::format(".{}{}", file_name, temporary_suffix);
}

std::optional<std::string> final_file_name(std::string_view temporary_name) {
  if (!temporary_name.ends_with(temporary_suffix)) return std::nullopt;
  temporary_name.remove_suffix(temporary_suffix.size());
  if (!temporary_name.starts_with('.')) return std::nullopt;
  return std::string(temporary_name.substr(1));
}

}  // namespace pliant
