#pragma once

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

namespace pliant {

/// A frame file opened for reading: a text header, then binary data. Every failure is an InputError that
/// names the file.
class FrameReader {
 public:
  /// Reads up to the first `header_end`, and checks that Pliant wrote the file in a format that it knows.
  FrameReader(std::filesystem::path file, std::string_view header_end);

  const std::string& header() const { return header_; }

  /// Checks that `count` items of `size` bytes follow, so that a damaged count never sizes an array.
  void require(std::size_t count, std::size_t size) const;

  template <class T>
  void read(std::vector<T>& values, std::size_t count) {
    require(count, sizeof(T));
    values.resize(count);
    read_bytes(values.data(), count * sizeof(T));
  }

  template <class T>
  T read_value() {
    T value;
    read_bytes(&value, sizeof(T));
    return value;
  }

  void skip(std::size_t bytes);

  /// Moves to this many bytes from the start of the file.
  void seek(std::size_t offset);

  /// The whole number that `text` begins with.
  std::size_t parse_count(std::string_view text) const;

  /// The whole number that follows `label` in the header, or 0 if there is no such label.
  std::size_t count_after(std::string_view label) const;

  /// How many bytes have not been read.
  std::size_t remaining() const { return remaining_; }

  [[noreturn]] void fail(std::string_view problem) const;

 private:
  void read_bytes(void* destination, std::size_t bytes);

  std::filesystem::path file_;
  std::ifstream stream_;
  std::string header_;
  std::size_t size_ = 0;
  std::size_t remaining_ = 0;
};

}  // namespace pliant
