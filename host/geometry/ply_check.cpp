#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <iterator>
#include <optional>

#include "geometry/input_file.hpp"
#include "geometry/mesh_checks.hpp"
#include "geometry/point_file.hpp"
#include "geometry/textured_mesh.hpp"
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

/// The values after the header, one by one. Those that are not `needed` may be anything, and then give 0.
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
    return needed ? lines_.number(word) : to_number(word).value_or(0);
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
  std::vector<int> face_sizes;
  std::vector<std::int64_t> corners;       ///< the vertices of all faces in turn
  std::vector<Uv> vertex_uvs, corner_uvs;  ///< a file may give either
  std::int64_t vertex_count = 0;
};

int list_length(Values& values, const NumberType& length_type) {
  const double length = values.next(length_type, true);
  if (length < 0 || length > 1e9) values.fail("a list has an impossible length");
  return static_cast<int>(length);
}

void copy_list(Values& values, int length, const NumberType& type, bool is_face, Contents& contents) {
  const bool needed = is_face && length >= 3;
  for (int place = 0; place < length; ++place) {
    const double index = values.next(type, needed);
    if (!needed) continue;
    if (!(index >= 0 && index < static_cast<double>(contents.vertex_count))) {
      values.fail(fmt::format("a face uses vertex {} of only {}", index, contents.vertex_count));
    }
    contents.corners.push_back(static_cast<std::int64_t>(index));
  }
  if (needed) contents.face_sizes.push_back(length);
}

void copy_corner_uvs(Values& values, int length, const NumberType& type, Contents& contents) {
  for (int place = 0; place < length; ++place) {
    if (place % 2 == 0) contents.corner_uvs.emplace_back();
    contents.corner_uvs.back()[place % 2] = usable_uv(values.next(type, false));
  }
}

/// 0 or 1 for a vertex's texture coordinate, and otherwise -1.
int uv_axis(std::string_view name) {
  if (name.starts_with("texture_")) name.remove_prefix(8);
  return name == "s" || name == "u" ? 0 : name == "t" || name == "v" ? 1 : -1;
}

void copy_element(Values& values, const Element& element, Contents& contents) {
  const bool is_vertex = element.name == "vertex", is_face = element.name == "face";
  const auto has_axis = [&](int axis) {
    return std::ranges::any_of(element.properties,
                               [&](const Property& one) { return uv_axis(one.name) == axis; });
  };
  const bool has_uvs = is_vertex && has_axis(0) && has_axis(1);
  for (std::int64_t item = 0; item < element.count && !element.properties.empty(); ++item) {
    std::array<double, 3> position{};
    for (const auto& [name, type, length_type] : element.properties) {
      if (length_type && is_face && name == "texcoord") {
        copy_corner_uvs(values, list_length(values, *length_type), type, contents);
      } else if (length_type) {
        copy_list(values, list_length(values, *length_type), type, is_face && name.starts_with("vertex_ind"),
                  contents);
      } else if (has_uvs && uv_axis(name) >= 0) {
        contents.vertex_uvs.resize(contents.vertices.size() + 1);
        contents.vertex_uvs.back()[uv_axis(name)] = usable_uv(values.next(type, false));
      } else if (is_vertex && (name == "x" || name == "y" || name == "z")) {
        position[name[0] - 'x'] = values.next(type, true);
      } else {
        values.next(type, false);
      }
    }
    if (!contents.corner_uvs.empty()) contents.corner_uvs.resize(contents.corners.size());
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

/// Assimp keeps texture coordinates only by the vertex, so each corner becomes one.
void unshare_vertices(Contents& contents) {
  std::vector<Vec3d> vertices;
  vertices.reserve(contents.corners.size());
  for (std::int64_t& corner : contents.corners) {
    vertices.push_back(contents.vertices[corner]);
    corner = std::ssize(vertices) - 1;
  }
  contents.vertices = std::move(vertices);
  contents.vertex_uvs = contents.corner_uvs;
}

}  // namespace

std::string checked_ply(const std::string& bytes, const std::filesystem::path& file, bool with_uvs) {
  Contents contents = read_contents(bytes, file);
  if (contents.face_sizes.empty() || contents.vertices.empty()) {
    throw InputError(
        fmt::format("{}: the file holds no faces{}", file.string(),
                    contents.vertices.empty() ? "" : "; a body can use its vertices with type = 'points'"));
  }
  if (with_uvs && !contents.corner_uvs.empty()) unshare_vertices(contents);
  with_uvs = with_uvs && contents.vertex_uvs.size() == contents.vertices.size();
  std::string text = fmt::format(
      "ply\nformat ascii 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n{}"
      "element face {}\nproperty list uint int vertex_indices\nend_header\n",
      contents.vertices.size(), with_uvs ? "property float s\nproperty float t\n" : "",
      contents.face_sizes.size());
  const auto end = std::back_inserter(text);
  for (std::size_t index = 0; index < contents.vertices.size(); ++index) {
    const Vec3d& vertex = contents.vertices[index];
    fmt::format_to(end, "{:.9g} {:.9g} {:.9g}", vertex.x, vertex.y, vertex.z);
    if (with_uvs)
      fmt::format_to(end, " {:.9g} {:.9g}", contents.vertex_uvs[index][0], contents.vertex_uvs[index][1]);
    text += '\n';
  }
  auto corner = contents.corners.begin();
  for (const int size : contents.face_sizes) {
    fmt::format_to(end, "{}", size);
    for (int place = 0; place < size; ++place) fmt::format_to(end, " {}", *corner++);
    text += '\n';
  }
  return text;
}

std::vector<Vec3d> read_ply_points(const std::string& bytes, const std::filesystem::path& file) {
  Contents contents = read_contents(bytes, file);
  if (contents.vertices.empty()) throw InputError(file.string() + ": the file holds no points");
  return std::move(contents.vertices);
}

}  // namespace pliant
