#include "io/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "io/layout.hpp"
#include "io/writable_file.hpp"
#include "pliant/error.hpp"

namespace pliant {

namespace fs = std::filesystem;

FolderLock::FolderLock(const fs::path& folder, const std::function<void(const std::string&)>& warn)
    : file_(folder / lock_file_name) {
  std::error_code error;
  for (fs::path part = folder; !part.empty() && !fs::exists(part, error); part = part.parent_path())
    made_.push_back(part);
  // A run that is just ending may remove the file between its opening and its locking.
  do {
    if (descriptor_ >= 0) ::close(descriptor_);
    fs::create_directories(folder, error);
    if (error) throw_write_error(folder, error);
    descriptor_ = ::open(file_.c_str(), O_CREAT | O_RDWR | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (descriptor_ < 0) throw_write_error(file_, {errno, std::generic_category()});
    if (::flock(descriptor_, LOCK_EX | LOCK_NB) == 0) continue;
    const int cause = errno;
    if (cause == EWOULDBLOCK) {
      ::close(descriptor_);
      throw InputError(fmt::format(
          "another run is writing to '{}'; wait for it, stop it, or choose another folder", folder.string()));
    }
    if (warn) {
      warn(fmt::format("cannot lock {}: {}; see that no other run uses this folder", file_.string(),
                       std::generic_category().message(cause)));
    }
    return;
  } while (!names_our_file());
}

bool FolderLock::names_our_file() const {
  struct stat opened {};
  struct stat named {};
  return ::fstat(descriptor_, &opened) == 0 && ::lstat(file_.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

FolderLock::~FolderLock() {
  if (names_our_file()) ::unlink(file_.c_str());
  ::close(descriptor_);
  for (const fs::path& folder : made_) ::rmdir(folder.c_str());
}

}  // namespace pliant
