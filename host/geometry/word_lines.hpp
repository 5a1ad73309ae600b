#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pliant {

/// A whole word as a number, or nothing if it is not one.
std::optional<double> to_number(std::string_view word);
std::optional<std::int64_t> to_integer(std::string_view word);

/// Reads decoded text as lines of words, and throws errors that name the file and the line.
class WordLines {
 public:
  /// A `#` begins a comment, and a backslash at the end of a line continues it.
  WordLines(std::string_view text, const std::filesystem::path& file) : rest_(text), file_(file.string()) {}

  /// Moves to the next line that holds a word. False at the end of the text.
  bool next();

  const std::vector<std::string_view>& words() const { return words_; }

  /// A word of this line as a finite number that a float can hold.
  double number(std::string_view word) const;
  std::int64_t integer(std::string_view word) const;

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::string_view rest_;
  std::string file_;
  std::size_t line_ = 0;
  std::vector<std::string_view> words_;
};

}  // namespace pliant
