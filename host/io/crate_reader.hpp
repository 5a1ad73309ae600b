#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/frame_reader.hpp"
#include "io/usd_prim.hpp"

namespace pliant {

/// Reads the arrays of a file that write_crate wrote. Every failure is an InputError that names the file.
class CrateReader {
 public:
  struct Property {
    std::string name;
    CrateValue value{};
    std::size_t element_size = 1;
  };

  explicit CrateReader(const std::filesystem::path& file);

  /// In the order in which they were written.
  const std::vector<Property>& properties() const { return properties_; }

  bool has(std::string_view name) const;

  /// The array's bytes as values of T, each of which may be an element, part of one or several.
  template <class T>
  std::vector<T> read(std::string_view name, const UsdArrayType& type) {
    const std::size_t bytes = seek_elements(name, type);
    if (bytes % sizeof(T) != 0) fail_as_damaged();
    std::vector<T> values;
    file_.read(values, bytes / sizeof(T));
    return values;
  }

  [[noreturn]] void fail_as_damaged() const;

 private:
  /// Moves to the array's first element, and gives the size of them all in bytes.
  std::size_t seek_elements(std::string_view name, const UsdArrayType& type);

  /// Moves into a section, and gives the count that it begins with.
  std::size_t enter(std::string_view section);
  std::string read_block();
  std::string read_unpacked();
  std::vector<std::int32_t> read_integers(std::size_t count);
  std::vector<std::string> read_tokens();
  void read_properties();

  FrameReader file_;
  std::vector<CrateSection> sections_;
  std::vector<Property> properties_;
};

}  // namespace pliant
