#include "io/checkpoint_store.hpp"

#include <fmt/format.h>

#include <vector>

#include "io/layout.hpp"

namespace pliant {

CheckpointStore::CheckpointStore(const std::filesystem::path& output_folder)
    : folder_(output_folder / checkpoint_folder_name) {}

std::filesystem::path CheckpointStore::file(int number) const {
  return folder_ / frame_file_name(number, checkpoint_extension, checkpoint_prefix);
}

std::optional<CheckpointReader> CheckpointStore::open_newest(
    const std::function<void(const std::string&)>& warn) {
  const std::vector<int> numbers = frames_in(folder_, checkpoint_extension, checkpoint_prefix);
  std::vector<std::string> damage;
  for (auto number = numbers.rbegin(); number != numbers.rend(); ++number) {
    try {
      CheckpointReader reader(file(*number));
      for (const std::string& message : damage) {
        if (warn) warn(fmt::format("{}; going back to {}", message, reader.path().filename().string()));
      }
      last_good_ = *number;
      return reader;
    } catch (const DamagedCheckpoint& error) {
      damage.emplace_back(error.what());
    }
  }
  if (damage.empty()) return std::nullopt;
  throw InputError(fmt::format("{}. No other is left; put back a copy, or start again with --overwrite",
                               fmt::join(damage, "; ")));
}

void CheckpointStore::add(const std::function<void(Archive&)>& save) {
  std::error_code error;
  if (std::filesystem::create_directory(folder_, error)) sync_to_disk(folder_.parent_path());
  if (error) throw_write_error(folder_, error);
  const std::vector<int> older = frames_in(folder_, checkpoint_extension, checkpoint_prefix);
  const int number = older.empty() ? 0 : older.back() + 1;

  CheckpointWriter writer(file(number));
  save(writer);
  writer.commit();
  for (const int old : older) {
    if (old != last_good_) std::filesystem::remove(file(old), error);
  }
  last_good_ = number;
}

}  // namespace pliant
