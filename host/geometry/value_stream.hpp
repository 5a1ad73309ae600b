#pragma once

#include "geometry/word_lines.hpp"
#include "physics/vector.hpp"

namespace pliant {

/// The values of a file in turn: all of them words, or lines of words with binary blocks between. Errors name
/// the line, or the byte of a binary file. Every read uses up input, so no count in a file can make a loop
/// outlast the file.
class ValueStream {
 public:
  /// Text is decoded already.
  ValueStream(std::string_view bytes, bool is_binary, const std::filesystem::path& file)
      : lines_(is_binary ? "" : bytes, file), bytes_(bytes), is_binary_(is_binary), file_(file.string()) {}

  bool is_binary() const { return is_binary_; }
  bool big_endian = false;

  /// The next word, which stays unread. Empty at the end of the file.
  std::string_view peek();
  std::string_view word();
  /// Whether the next word is this one, in any letter case. `keyword` is in lower case.
  bool is_at(std::string_view keyword);
  void expect(std::string_view keyword);
  /// Reads past the next line that begins with this word.
  void skip_past(std::string_view keyword);
  /// A word that is a whole number and not negative.
  std::int64_t written_count();

  /// Goes from a line's last word to the binary block that follows it.
  void begin_block();

  // Values of a block. `size` is in bytes, in a binary file.
  std::int64_t integer(std::size_t size);
  std::int64_t count(std::size_t size);
  double number(std::size_t size);
  Vec3d point(std::size_t size) { return {number(size), number(size), number(size)}; }

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::uint64_t bits(std::size_t size);
  std::int64_t checked_count(std::int64_t count) const;

  WordLines lines_;
  std::size_t word_ = 0;  ///< in the line
  std::string_view bytes_;
  std::size_t offset_ = 0;
  bool is_binary_;
  std::string file_;
};

/// The start of a word in quotes, fit to be shown in a message.
std::string quoted_word(std::string_view word);

}  // namespace pliant
