#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace pliant {

/// A text file of a header, a growing list of entries and a fixed footer, complete after every append. It is
/// open only while it is written, so a scene may have more bodies than a process may have open files.
class GrowingFile {
 public:
  GrowingFile(std::filesystem::path file, std::string_view header, std::string footer = {});

  /// Adds all of the entries, or throws RunError and adds none.
  void append(std::string_view entries);

  /// Whether the file is still as long as this left it.
  bool is_intact() const;

  const std::filesystem::path& path() const { return file_; }

 private:
  std::filesystem::path file_;
  std::string footer_;
  std::size_t footer_offset_;
};

}  // namespace pliant
