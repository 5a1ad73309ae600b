#include "io/writable_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "pliant/error.hpp"

namespace pliant {

void throw_write_error(const std::filesystem::path& file, std::error_code cause) {
  throw RunError("cannot write " + file.string() + ": " + cause.message());
}

void sync_to_disk(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  const int cause = descriptor < 0 || ::fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) ::close(descriptor);
  // Some file systems cannot sync a folder, and say so with EINVAL.
  if (cause != 0 && cause != ENOENT && cause != EINVAL)
    throw_write_error(path, {cause, std::generic_category()});
}

WritableFile WritableFile::create(const std::filesystem::path& file, const std::filesystem::path& shown_as) {
  ::unlink(file.c_str());
  return {file, shown_as, O_CREAT | O_EXCL};
}

WritableFile WritableFile::open_existing(const std::filesystem::path& file) { return {file, file, 0}; }

WritableFile::WritableFile(const std::filesystem::path& file, std::filesystem::path shown_as, int flags)
    : shown_as_(std::move(shown_as)),
      descriptor_(::open(file.c_str(), flags | O_WRONLY | O_NOFOLLOW | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail();
}

WritableFile::~WritableFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void WritableFile::write_at(std::size_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail();
    bytes.remove_prefix(count);
    offset += count;
  }
}

void WritableFile::truncate(std::size_t size) {
  if (::ftruncate(descriptor_, static_cast<off_t>(size)) != 0) fail();
}

void WritableFile::sync() {
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail();
}

void WritableFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail();
}

void WritableFile::fail() const { throw_write_error(shown_as_, {errno, std::generic_category()}); }

}  // namespace pliant
