#pragma once

// A file of named arrays: a text header with their lengths, the packed arrays, and a checksum of it all.
// docs/output.md gives the layout.

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/frame_reader.hpp"

namespace pliant {

class ArrayFileWriter {
 public:
  /// `width` is the size of one of the numbers that an item is made of.
  template <class T>
  void add(std::string_view name, const std::vector<T>& items, std::size_t width) {
    add_bytes(name, items.size(), {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)},
              width);
  }

  /// Writes the file whole or not at all. Throws RunError.
  void write(const std::filesystem::path& file) const;

 private:
  void add_bytes(std::string_view name, std::size_t count, std::span<const char> bytes, std::size_t width);

  std::string lengths_, arrays_;
};

/// Every failure is an InputError that names the file.
class ArrayFileReader {
 public:
  explicit ArrayFileReader(const std::filesystem::path& file);

  /// Arrays must be read in the order in which they were added.
  template <class T>
  void read(std::string_view name, std::vector<T>& items, std::size_t width) {
    items.resize(load(name, sizeof(T)));
    unpack(name, {reinterpret_cast<char*>(items.data()), items.size() * sizeof(T)}, width);
  }

  /// For what the caller finds when it checks the arrays against each other.
  void require_sound(bool is_sound) const;

 private:
  /// Returns the number of items.
  std::size_t load(std::string_view name, std::size_t item_size);
  void unpack(std::string_view name, std::span<char> bytes, std::size_t width) const;

  FrameReader reader_;
  std::vector<char> packed_;
};

}  // namespace pliant
