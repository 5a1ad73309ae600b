#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "io/checkpoint_file.hpp"

namespace pliant {

/// The checkpoints of an output folder, numbered in the order of writing. It keeps the last two good ones.
class CheckpointStore {
 public:
  explicit CheckpointStore(const std::filesystem::path& output_folder);

  /// The newest that is sound, or nothing if there are none at all. It warns of each damaged one, and throws
  /// InputError if all are.
  std::optional<CheckpointReader> open_newest(const std::function<void(const std::string&)>& warn);

  /// Older ones are removed only when the new one is on the disk. Throws RunError.
  void add(const std::function<void(Archive&)>& save);

 private:
  std::filesystem::path file(int number) const;

  std::filesystem::path folder_;
  std::optional<int> last_good_;
};

}  // namespace pliant
