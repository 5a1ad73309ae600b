#include "geometry/input_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <optional>
#include <system_error>

#include "pliant/error.hpp"

namespace pliant {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

/// The existing file that a path names if letter case is ignored and backslashes part folders, as on Windows.
std::optional<fs::path> find_lookalike(const fs::path& file) {
  std::string text = file.string();
  std::ranges::replace(text, '\\', '/');
  fs::path found;
  std::error_code error;
  for (const fs::path& step : fs::path(text)) {
    fs::path next = found / step;
    if (!fs::exists(next, error)) {
      for (const fs::directory_entry& entry : fs::directory_iterator(found.empty() ? "." : found, error)) {
        const fs::path name = entry.path().filename();
        if (lower_case(name.string()) == lower_case(step.string())) next = found / name;
      }
    }
    found = next;
  }
  return fs::exists(found, error) ? std::optional(found) : std::nullopt;
}

struct WideEncoding {
  std::size_t width;  ///< bytes per code unit
  bool big_endian;
};

/// By the byte-order mark, or without one by the zero bytes beside the first two ASCII characters.
std::optional<WideEncoding> detect_wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return WideEncoding{4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return WideEncoding{4, true};
  if (bytes.starts_with("\xFF\xFE")) return WideEncoding{2, false};
  if (bytes.starts_with("\xFE\xFF")) return WideEncoding{2, true};
  if (bytes.size() < 4) return std::nullopt;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return WideEncoding{2, false};
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return WideEncoding{2, true};
  return std::nullopt;
}

void append_utf8(std::string& text, char32_t code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[tail] | code >> (6 * tail));
  for (int index = tail - 1; index >= 0; --index)
    text += static_cast<char>(0x80 | (code >> (6 * index) & 0x3F));
}

std::string to_utf8(std::string_view bytes, const WideEncoding& encoding, const fs::path& file) {
  const auto broken = [&] {
    return InputError(
        fmt::format("{}: the UTF-{} text is damaged or cut short", file.string(), 8 * encoding.width));
  };
  const auto next_unit = [&] {
    if (bytes.size() < encoding.width) throw broken();
    char32_t unit = 0;
    for (std::size_t index = 0; index < encoding.width; ++index) {
      unit = unit << 8 |
             static_cast<unsigned char>(bytes[encoding.big_endian ? index : encoding.width - 1 - index]);
    }
    bytes.remove_prefix(encoding.width);
    return unit;
  };
  std::string text;
  while (!bytes.empty()) {
    char32_t code = next_unit();
    if (code >= 0xD800 && code < 0xDC00) {
      const char32_t low = next_unit();
      if (low < 0xDC00 || low >= 0xE000) throw broken();
      code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
    }
    if (code > 0x10FFFF) throw broken();
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string read_input_file(const fs::path& file) {
  const auto failure = [&](const std::string& cause) { return InputError(file.string() + ": " + cause); };
  std::error_code error;
  if (fs::is_directory(file, error)) throw failure("this is a folder, not a file");
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    const int cause = errno;
    if (cause != ENOENT) throw failure("cannot open the file: " + std::generic_category().message(cause));
    const std::optional<fs::path> lookalike = find_lookalike(file);
    if (!lookalike) throw failure("no such file");
    throw failure(fmt::format("no such file; did you mean '{}'? Letter case matters, and / parts folders",
                              lookalike->string()));
  }
  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  while (stream.read(chunk.data(), chunk.size()) || stream.gcount() > 0)
    bytes.append(chunk.data(), stream.gcount());
  if (stream.bad()) throw failure("cannot read the file");
  if (bytes.empty()) throw failure("the file is empty");
  return bytes;
}

std::string read_mesh_bytes(const fs::path& file) {
  std::string bytes = read_input_file(file);
  if (bytes.starts_with("version https://git-lfs")) {
    throw InputError(file.string() + ": this is a Git LFS pointer, not the mesh; run `git lfs pull`");
  }
  return bytes;
}

std::string decode_text(std::string_view bytes, const fs::path& file) {
  std::string converted;
  if (const std::optional<WideEncoding> encoding = detect_wide_encoding(bytes)) {
    converted = to_utf8(bytes, *encoding, file);
    bytes = converted;
  }
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  if (bytes.ends_with('\x1A')) bytes.remove_suffix(1);  // the end-of-file mark of DOS

  std::string text;
  text.reserve(bytes.size());
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    if (bytes[index] != '\r') {
      text += bytes[index];
    } else if (!bytes.substr(index).starts_with("\r\n") && !bytes.substr(index).starts_with("\r\r\n")) {
      text += '\n';
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& letter : lowered) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lowered;
}

}  // namespace pliant
