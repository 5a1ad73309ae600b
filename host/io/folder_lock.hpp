#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace pliant {

/// Keeps other runs out of an output folder, which it makes if need be. The system lets go of the lock
/// however the process ends, so none is ever stale.
class FolderLock {
 public:
  /// Throws InputError if another run has the folder. Warns if the file system has no locks.
  FolderLock(const std::filesystem::path& folder, const std::function<void(const std::string&)>& warn);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  /// Also removes the folders that it made, if they are still empty.
  ~FolderLock();

 private:
  bool names_our_file() const;

  std::filesystem::path file_;
  std::vector<std::filesystem::path> made_;  ///< the deepest first
  int descriptor_ = -1;
};

}  // namespace pliant
