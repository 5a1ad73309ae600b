#pragma once

#include <cstddef>
#include <filesystem>
#include <string_view>
#include <system_error>

namespace pliant {

/// Throws a RunError that names the file and the cause.
[[noreturn]] void throw_write_error(const std::filesystem::path& file, std::error_code cause);

/// Returns once a file, or a folder's list of names, would outlast a power cut. One that has been moved away
/// is no error. Throws RunError.
void sync_to_disk(const std::filesystem::path& path);

/// An open file, unbuffered, whose every failure is a RunError. It never writes through a symbolic link.
class WritableFile {
 public:
  /// Makes an empty file in place of whatever had that name. Messages call it `shown_as`.
  static WritableFile create(const std::filesystem::path& file, const std::filesystem::path& shown_as);
  static WritableFile open_existing(const std::filesystem::path& file);

  WritableFile(const WritableFile&) = delete;
  WritableFile& operator=(const WritableFile&) = delete;
  ~WritableFile();

  void write_at(std::size_t offset, std::string_view bytes);
  void truncate(std::size_t size);
  void sync();

  /// Network file systems may report a full disk only here.
  void close();

 private:
  WritableFile(const std::filesystem::path& file, std::filesystem::path shown_as, int flags);
  [[noreturn]] void fail() const;

  std::filesystem::path shown_as_;
  int descriptor_;
};

}  // namespace pliant
