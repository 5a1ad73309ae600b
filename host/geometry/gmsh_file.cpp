// The formats are those of the Gmsh reference manual: "MSH file format" and "MSH file format version 2".

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "geometry/input_file.hpp"
#include "geometry/tet_formats.hpp"
#include "geometry/value_stream.hpp"

namespace pliant {
namespace {

/// The nodes of element types 1 to 38. Zero for those that are not read.
constexpr std::array<int, 38> gmsh_node_counts{2, 3, 4,  4,  0,  0, 0, 3,  6,  9,  10, 0,  0,
                                               0, 1, 8,  0,  0,  0, 9, 10, 12, 15, 15, 21, 4,
                                               5, 6, 20, 35, 56, 0, 0, 0,  0,  16, 25, 36};
constexpr std::array gmsh_tet_types{4, 11, 29, 30, 31};
constexpr std::array gmsh_other_solids{5, 6, 7, 12, 13, 14, 17, 18, 19, 90, 91, 92, 93};

class GmshReader {
 public:
  explicit GmshReader(ValueStream values) : values_(std::move(values)) {}

  TetMesh read() {
    while (values_.is_at("$comments")) values_.skip_past("$EndComments");
    read_format();
    while (!values_.peek().empty()) {
      const std::string_view section = values_.word();
      if (!section.starts_with('$'))
        values_.fail(quoted_word(section) + " stands where a section should begin");
      const std::string name = lower_case(section), end = "$End" + std::string(section.substr(1));
      if (name == "$nodes") {
        is_version_2_ ? read_node_list() : read_node_blocks();
      } else if (name == "$elements") {
        is_version_2_ ? read_element_list() : read_element_blocks();
      } else {
        values_.skip_past(end);
        continue;
      }
      values_.expect(end);
    }
    return std::move(mesh_);
  }

 private:
  void read_format() {
    if (!values_.is_at("$meshformat")) values_.fail("this is not a Gmsh file, which begins with $MeshFormat");
    values_.word();
    const std::string_view version = values_.word();
    const double number = to_number(version).value_or(0);
    is_version_2_ = number >= 2 && number < 3;
    if (!is_version_2_ && number != 4.1) {
      values_.fail(fmt::format("Gmsh format {} is not read; save it as 4.1 or 2.2", quoted_word(version)));
    }
    if (values_.written_count() != (values_.is_binary() ? 1 : 0)) {
      values_.fail("the file type must be 0 for text, or 1 for binary data that no editor has touched");
    }
    const std::int64_t size = values_.written_count();
    if (size != 4 && size != 8) values_.fail(fmt::format("the data size is {}, not 4 or 8", size));
    (is_version_2_ ? number_size_ : tag_size_) = size;
    if (values_.is_binary()) {
      values_.begin_block();
      const std::int64_t one = values_.integer(4);
      values_.big_endian = one == 1 << 24;
      if (one != 1 && !values_.big_endian) values_.fail("the mark of the byte order is damaged");
    }
    values_.expect("$EndMeshFormat");
  }

  void read_node_tag() {
    const std::int64_t tag = values_.integer(tag_size_);
    if (!index_of_tag_.emplace(tag, static_cast<int>(index_of_tag_.size())).second) {
      values_.fail(fmt::format("node {} is given twice", tag));
    }
  }

  void read_node_list() {
    const std::int64_t count = values_.written_count();
    values_.begin_block();
    for (std::int64_t node = 0; node < count; ++node) {
      read_node_tag();
      mesh_.vertices.push_back(values_.point(number_size_));
    }
  }

  /// Calls `read_block(dimension, kind, count)` after the header of each block of a version 4 section.
  template <class ReadBlock>
  void for_each_block(const ReadBlock& read_block) {
    values_.begin_block();
    const std::int64_t blocks = values_.count(tag_size_), listed = values_.count(tag_size_);
    values_.integer(tag_size_);  // the lowest tag
    values_.integer(tag_size_);  // the highest
    std::int64_t total = 0;
    for (std::int64_t block = 0; block < blocks; ++block) {
      const std::int64_t dimension = values_.integer(4);
      values_.integer(4);  // the entity
      const std::int64_t kind = values_.integer(4), count = values_.count(tag_size_);
      read_block(dimension, kind, count);
      total += count;
    }
    if (total != listed) values_.fail(fmt::format("the section lists {} items and holds {}", listed, total));
  }

  void read_node_blocks() {
    for_each_block([&](std::int64_t dimension, std::int64_t parametric, std::int64_t count) {
      for (std::int64_t node = 0; node < count; ++node) read_node_tag();
      for (std::int64_t node = 0; node < count; ++node) {
        mesh_.vertices.push_back(values_.point(number_size_));
        for (std::int64_t axis = 0; parametric != 0 && axis < dimension; ++axis) values_.number(number_size_);
      }
    });
  }

  void read_element_nodes(std::int64_t type) {
    if (std::ranges::count(gmsh_other_solids, type) > 0) values_.fail(only_tets_are_read);
    const int nodes = type >= 1 && type <= std::ssize(gmsh_node_counts) ? gmsh_node_counts[type - 1] : 0;
    if (nodes == 0) values_.fail(fmt::format("element type {} is not read; export a mesh of order 1", type));
    const bool is_tet = std::ranges::count(gmsh_tet_types, type) > 0;
    if (is_tet) mesh_.tets.emplace_back();
    for (int place = 0; place < nodes; ++place) {
      const std::int64_t tag = values_.integer(tag_size_);
      if (!is_tet || place >= 4) continue;
      const auto node = index_of_tag_.find(tag);
      if (node == index_of_tag_.end()) values_.fail(fmt::format("there is no node {}", tag));
      mesh_.tets.back()[place] = node->second;
    }
  }

  /// Text gives the type and the number of tags with each element, and binary data once for a run.
  void read_element_list() {
    std::int64_t left = values_.written_count();
    values_.begin_block();
    const bool in_runs = values_.is_binary();
    while (left > 0) {
      if (!in_runs) values_.integer(4);
      const std::int64_t type = values_.integer(4), run = in_runs ? values_.count(4) : 1;
      const std::int64_t skipped = values_.count(4) + (in_runs ? 1 : 0);
      if (run > left) values_.fail("the section holds more elements than it lists");
      for (std::int64_t element = 0; element < run; ++element) {
        for (std::int64_t place = 0; place < skipped; ++place) values_.integer(4);
        read_element_nodes(type);
      }
      left -= run;
    }
  }

  void read_element_blocks() {
    for_each_block([&](std::int64_t, std::int64_t type, std::int64_t count) {
      for (std::int64_t element = 0; element < count; ++element) {
        values_.integer(tag_size_);
        read_element_nodes(type);
      }
    });
  }

  ValueStream values_;
  bool is_version_2_ = false;
  std::size_t tag_size_ = 4, number_size_ = 8;
  std::unordered_map<std::int64_t, int> index_of_tag_;
  TetMesh mesh_;
};

bool is_binary_gmsh(std::string_view bytes, const std::filesystem::path& file) {
  const std::size_t start = bytes.find("$MeshFormat");
  if (start == std::string_view::npos) return false;
  ValueStream header(bytes.substr(start), true, file);
  for (int skipped = 0; skipped < 2 && !header.peek().empty(); ++skipped) header.word();
  return header.peek() == "1";
}

}  // namespace

TetMesh parse_gmsh(std::string_view bytes, const std::filesystem::path& file) {
  if (is_binary_gmsh(bytes, file)) return GmshReader({bytes, true, file}).read();
  const std::string text = decode_text(bytes, file);
  return GmshReader({text, false, file}).read();
}

}  // namespace pliant
