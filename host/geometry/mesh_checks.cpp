#include "geometry/mesh_checks.hpp"

#include <fmt/format.h>

#include <cstring>
#include <iterator>

#include "geometry/input_file.hpp"
#include "geometry/word_lines.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

std::uint32_t unsigned_at(const std::string& bytes, std::size_t offset) {
  std::uint32_t value = 0;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

/// The three numbers after a line's keyword.
std::string coordinates(const WordLines& lines) {
  const std::vector<std::string_view>& words = lines.words();
  for (std::size_t index = 1; index < words.size(); ++index) lines.number(words[index]);
  if (words.size() < 4) lines.fail("a vertex needs three coordinates; the file may be cut short");
  return fmt::format("{:.9g} {:.9g} {:.9g}", lines.number(words[1]), lines.number(words[2]),
                     lines.number(words[3]));
}

std::string checked_text_stl(const std::string& text, const std::filesystem::path& file) {
  std::string plain = "solid mesh\n";
  std::size_t vertices = 0;
  bool ended = false;
  WordLines lines(text, file);
  while (lines.next()) {
    const std::string keyword = lower_case(lines.words()[0]);
    ended = keyword.starts_with("endsolid");
    if (keyword == "endfacet" && vertices % 3 != 0) lines.fail("a facet needs three vertices");
    if (keyword != "vertex") continue;
    if (vertices % 3 == 0) plain += "facet normal 0 0 0\nouter loop\n";
    plain += "vertex " + coordinates(lines) + "\n";
    if (++vertices % 3 == 0) plain += "endloop\nendfacet\n";
  }
  if (!ended || vertices % 3 != 0) lines.fail("the file is cut short: it ends before 'endsolid'");
  if (vertices == 0) throw InputError(file.string() + ": the file holds no faces");
  return plain + "endsolid mesh\n";
}

/// The texture coordinates of an OBJ file, after a first that stands for those that are missing.
class ObjUvs {
 public:
  ObjUvs() = default;

  ObjUvs(const std::string& text, const std::filesystem::path& file) {
    for (WordLines lines(text, file); lines.next();) {
      const std::vector<std::string_view>& words = lines.words();
      if (lower_case(words[0]) != "vt") continue;
      const auto value = [&](std::size_t at) {
        return at < words.size() ? to_number(words[at]).value_or(0) : 0;
      };
      fmt::format_to(std::back_inserter(lines_), "vt {:.9g} {:.9g}\n", usable_uv(value(1)),
                     usable_uv(value(2)));
      ++count_;
    }
  }

  /// Notes that the reader has passed one more, from which negative indices count back.
  void pass() { ++passed_; }

  /// What follows the vertex in the plain form of a face's corner.
  std::string suffix(std::string_view corner) const {
    if (count_ == 0) return {};
    corner.remove_prefix(std::min(corner.find('/'), corner.size() - 1) + 1);
    const std::int64_t given = to_integer(corner.substr(0, corner.find('/'))).value_or(0);
    const std::int64_t index = given < 0 ? passed_ + 1 + given : given;
    return fmt::format("/{}", index >= 1 && index <= count_ ? index + 1 : 1);
  }

  std::string text() const { return count_ > 0 ? "vt 0 0\n" + lines_ : ""; }

 private:
  std::string lines_;
  std::int64_t count_ = 0, passed_ = 0;
};

}  // namespace

std::string checked_obj(const std::string& bytes, const std::filesystem::path& file, bool with_uvs) {
  const std::string text = decode_text(bytes, file);
  ObjUvs uvs = with_uvs ? ObjUvs(text, file) : ObjUvs();
  std::string vertices, faces;
  std::int64_t vertex_count = 0, highest_used = 0;
  for (WordLines lines(text, file); lines.next();) {
    const std::vector<std::string_view>& words = lines.words();
    const std::string keyword = lower_case(words[0]);
    if (keyword == "v") {
      vertices += "v " + coordinates(lines) + "\n";
      ++vertex_count;
    } else if (keyword == "vt") {
      uvs.pass();
    } else if (keyword == "f") {
      if (words.size() < 4) lines.fail("a face needs three vertices; the file may be cut short");
      faces += 'f';
      for (std::size_t place = 1; place < words.size(); ++place) {
        const std::int64_t given = lines.integer(words[place].substr(0, words[place].find('/')));
        const std::int64_t index = given < 0 ? vertex_count + 1 + given : given;
        if (index < 1) lines.fail(fmt::format("there is no vertex {}; they are numbered from 1", given));
        highest_used = std::max(highest_used, index);
        fmt::format_to(std::back_inserter(faces), " {}{}", index, uvs.suffix(words[place]));
      }
      faces += '\n';
    } else if (keyword.find_first_of(",;") == 1) {
      lines.fail("the values of an OBJ file are parted by spaces, not by commas or semicolons");
    }
  }
  if (faces.empty()) throw InputError(file.string() + ": the file holds no faces; it may be cut short");
  if (highest_used > vertex_count) {
    throw InputError(fmt::format("{}: a face uses vertex {} of only {}; the file may be cut short",
                                 file.string(), highest_used, vertex_count));
  }
  return vertices + uvs.text() + faces;
}

std::string checked_stl(const std::string& bytes, const std::filesystem::path& file) {
  constexpr std::size_t header_size = 84, triangle_size = 50;
  // A binary file's header may begin with "solid" too, so the size decides. Text there means over 7 GB.
  const std::size_t triangles = bytes.size() < header_size ? 0 : unsigned_at(bytes, header_size - 4);
  const std::size_t size = header_size + triangle_size * triangles;
  if (triangles > 0 && bytes.size() == size) return bytes;

  const bool maybe_wide = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ||
                          bytes.substr(0, 12).find(std::string_view("o\0l\0i", 5)) != std::string::npos;
  if (maybe_wide || bytes.find('\0') == std::string::npos)
    return checked_text_stl(decode_text(bytes, file), file);
  if (bytes.size() < size) {
    throw InputError(fmt::format("{}: the file is cut short: it has {} bytes, and its {} triangles need {}",
                                 file.string(), bytes.size(), triangles, size));
  }
  if (triangles == 0) throw InputError(file.string() + ": the file holds no faces");
  return bytes.substr(0, size);
}

std::string checked_glb(const std::string& bytes, const std::filesystem::path& file) {
  constexpr std::size_t header_size = 12;
  if (!bytes.starts_with("glTF")) throw InputError(file.string() + ": this is not a GLB file");
  if (bytes.size() < header_size || bytes.size() < unsigned_at(bytes, header_size - 4)) {
    throw InputError(file.string() + ": the file is cut short");
  }
  return bytes;
}

}  // namespace pliant
