#pragma once

#include <bit>
#include <cstddef>
#include <cstring>
#include <filesystem>
#include <string_view>
#include <type_traits>
#include <vector>

#include "io/writable_file.hpp"

namespace pliant {

static_assert(std::endian::native == std::endian::little, "frame files hold numbers as they lie in memory");

/// A file that appears whole or not at all. It is written through a small buffer under a temporary name, and
/// commit() renames it. Every failure is a RunError.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path file);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);

  template <class T>
  void write_value(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    if (buffer_.size() - buffered_ < sizeof(T)) flush();
    std::memcpy(buffer_.data() + buffered_, &value, sizeof(T));
    buffered_ += sizeof(T);
  }

  template <class T>
  void write_array(const std::vector<T>& values) {
    static_assert(std::is_trivially_copyable_v<T>);
    write({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)});
  }

  /// Leaves room that `fill` writes to later, and returns where it begins.
  std::size_t reserve(std::size_t bytes);
  void fill(std::size_t at, std::string_view bytes) { output_.write_at(at, bytes); }

  void commit();
  /// As commit(), and returns once the file would outlast a power cut.
  void commit_to_disk();

 private:
  void flush();

  std::filesystem::path file_;
  std::filesystem::path temporary_;
  std::vector<char> buffer_;
  WritableFile output_;
  std::size_t buffered_ = 0;
  std::size_t written_ = 0;
  bool committed_ = false;
};

/// Replaces a file's contents whole or not at all.
void write_atomically(const std::filesystem::path& file, std::string_view bytes);

}  // namespace pliant
