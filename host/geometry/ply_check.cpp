#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <iterator>
#include <optional>

#include "geometry/input_file.hpp"
#include "geometry/mesh_checks.hpp"
#include "geometry/point_file.hpp"
#include "geometry/word_lines.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

struct NumberType {
  std::string_view name, other_name;
  std::size_t size;
  bool is_signed, is_float;
};

constexpr std::array<NumberType, 8> number_types{{{"char", "int8", 1, true, false},
                                                  {"uchar", "uint8", 1, false, false},
                                                  {"short", "int16", 2, true, false},
                                                  {"ushort", "uint16", 2, false, false},
                                                  {"int", "int32", 4, true, false},
                                                  {"uint", "uint32", 4, false, false},
                                                  {"float", "float32", 4, true, true},
                                                  {"double", "float64", 8, true, true}}};

struct Property {
  std::string name;
  NumberType type;
  std::optional<NumberType> length_type;  ///< of a list
};

struct Element {
  std::string name;
  std::int64_t count;
  std::vector<Property> properties;
};

struct Header {
  std::string format;
  std::vector<Element> elements;
};

NumberType number_type(const WordLines& lines, std::string_view word) {
  const std::string name = lower_case(word);
  for (const NumberType& type : number_types) {
    if (name == type.name || name == type.other_name) return type;
  }
  lines.fail(fmt::format("'{}' is not a PLY number type", word));
}

Header read_header(WordLines& lines) {
  if (!lines.next() || lower_case(lines.words()[0]) != "ply") lines.fail("this is not a PLY file");
  Header header;
  while (lines.next()) {
    const std::vector<std::string_view>& words = lines.words();
    const std::string keyword = lower_case(words[0]);
    if (keyword == "end_header") return header;
    if (keyword == "format" && words.size() > 1) header.format = lower_case(words[1]);
    if (keyword == "element" && words.size() == 3) {
      header.elements.push_back({lower_case(words[1]), lines.integer(words[2]), {}});
    } else if (keyword == "property" && !header.elements.empty() &&
               (words.size() == 3 || words.size() == 5)) {
      Property property{lower_case(words.back()), number_type(lines, words[words.size() - 2]), {}};
      if (words.size() == 5) property.length_type = number_type(lines, words[2]);
      header.elements.back().properties.push_back(property);
    } else if (keyword == "element" || keyword == "property") {
      lines.fail("this header line is damaged or cut short");
    }
  }
  lines.fail("the file is cut short: it ends before 'end_header'");
}

/// The values after the header, one by one. Those that are not `needed` may be anything.
class Values {
 public:
  Values(WordLines& lines, std::string_view binary, const std::string& format,
         const std::filesystem::path& file)
      : lines_(lines),
        binary_(binary),
        is_text_(format == "ascii"),
        big_endian_(format == "binary_big_endian"),
        word_(lines.words().size()),
        file_(file.string()) {
    if (!is_text_ && !big_endian_ && format != "binary_little_endian") fail("the PLY format is unknown");
  }

  double next(const NumberType& type, bool needed) {
    return is_text_ ? next_word(needed) : next_binary(type);
  }

  [[noreturn]] void fail(const std::string& cause) const {
    if (is_text_) lines_.fail(cause);
    throw InputError(file_ + ": " + cause);
  }

 private:
  static constexpr const char* cut_short = "the file is cut short: it holds less than its header lists";

  double next_word(bool needed) {
    if (word_ == lines_.words().size()) {
      if (!lines_.next()) fail(cut_short);
      word_ = 0;
    }
    const std::string_view word = lines_.words()[word_++];
    return needed ? lines_.number(word) : 0;
  }

  double next_binary(const NumberType& type) {
    if (binary_.size() < type.size) fail(cut_short);
    std::uint64_t bits = 0;
    for (std::size_t index = 0; index < type.size; ++index) {
      bits = bits << 8 | static_cast<unsigned char>(binary_[big_endian_ ? index : type.size - 1 - index]);
    }
    binary_.remove_prefix(type.size);
    if (type.size == 8) return std::bit_cast<double>(bits);
    if (type.is_float) return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    const double range = std::ldexp(1, static_cast<int>(8 * type.size)), value = static_cast<double>(bits);
    return type.is_signed && value >= range / 2 ? value - range : value;
  }

  WordLines& lines_;
  std::string_view binary_;
  bool is_text_, big_endian_;
  std::size_t word_;
  std::string file_;
};

struct Contents {
  std::vector<Vec3d> vertices;
  std::string faces;  ///< as the lines of a text PLY file
  std::int64_t vertex_count = 0, face_count = 0;
};

void copy_list(Values& values, const NumberType& length_type, const NumberType& type, bool is_face,
               Contents& contents) {
  const double length = values.next(length_type, true);
  if (length < 0 || length > 1e9) values.fail("a list has an impossible length");
  const bool needed = is_face && length >= 3;
  if (needed) fmt::format_to(std::back_inserter(contents.faces), "{}", static_cast<int>(length));
  for (int place = 0; place < static_cast<int>(length); ++place) {
    const double index = values.next(type, needed);
    if (!needed) continue;
    if (!(index >= 0 && index < static_cast<double>(contents.vertex_count))) {
      values.fail(fmt::format("a face uses vertex {} of only {}", index, contents.vertex_count));
    }
    fmt::format_to(std::back_inserter(contents.faces), " {}", static_cast<std::int64_t>(index));
  }
  if (!needed) return;
  contents.faces += '\n';
  ++contents.face_count;
}

void copy_element(Values& values, const Element& element, Contents& contents) {
  const bool is_vertex = element.name == "vertex";
  for (std::int64_t item = 0; item < element.count && !element.properties.empty(); ++item) {
    std::array<double, 3> position{};
    for (const auto& [name, type, length_type] : element.properties) {
      if (length_type) {
        copy_list(values, *length_type, type, element.name == "face" && name.starts_with("vertex_ind"),
                  contents);
      } else if (is_vertex && (name == "x" || name == "y" || name == "z")) {
        position[name[0] - 'x'] = values.next(type, true);
      } else {
        values.next(type, false);
      }
    }
    if (!is_vertex) continue;
    if (!std::isfinite(position[0] + position[1] + position[2])) {
      values.fail(fmt::format("a vertex is NaN or infinite (number {}, counted from 0)", item));
    }
    contents.vertices.push_back({position[0], position[1], position[2]});
  }
}

Contents read_contents(const std::string& bytes, const std::filesystem::path& file) {
  const std::size_t header_end = bytes.find('\n', bytes.find("end_header"));
  const bool is_binary = header_end != std::string::npos && bytes.find("format binary") < header_end;
  const std::size_t text_size = is_binary ? header_end + 1 : bytes.size();
  const std::string text = decode_text(std::string_view(bytes).substr(0, text_size), file);

  WordLines lines(text, file);
  const Header header = read_header(lines);
  Values values(lines, std::string_view(bytes).substr(text_size), header.format, file);
  Contents contents;
  const auto vertex = std::ranges::find(header.elements, "vertex", &Element::name);
  if (vertex != header.elements.end()) {
    contents.vertex_count = vertex->count;
    for (const char* name : {"x", "y", "z"}) {
      if (std::ranges::find(vertex->properties, name, &Property::name) != vertex->properties.end()) continue;
      lines.fail(fmt::format("the header gives the vertices no property '{}'", name));
    }
  }
  for (const Element& element : header.elements) copy_element(values, element, contents);
  return contents;
}

}  // namespace

std::string checked_ply(const std::string& bytes, const std::filesystem::path& file) {
  const Contents contents = read_contents(bytes, file);
  if (contents.face_count == 0 || contents.vertices.empty()) {
    throw InputError(
        fmt::format("{}: the file holds no faces{}", file.string(),
                    contents.vertices.empty() ? "" : "; a body can use its vertices with type = 'points'"));
  }
  std::string text = fmt::format(
      "ply\nformat ascii 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n"
      "element face {}\nproperty list uint int vertex_indices\nend_header\n",
      contents.vertex_count, contents.face_count);
  for (const Vec3d& vertex : contents.vertices) {
    fmt::format_to(std::back_inserter(text), "{:.9g} {:.9g} {:.9g}\n", vertex.x, vertex.y, vertex.z);
  }
  return text + contents.faces;
}

std::vector<Vec3d> read_ply_points(const std::string& bytes, const std::filesystem::path& file) {
  Contents contents = read_contents(bytes, file);
  if (contents.vertices.empty()) throw InputError(file.string() + ": the file holds no points");
  return std::move(contents.vertices);
}

}  // namespace pliant
