#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "geometry/input_file.hpp"
#include "geometry/strand_formats.hpp"
#include "geometry/word_lines.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

/// Indices of vertices, from zero.
using VertexChain = std::vector<std::size_t>;

std::vector<Vec3d> read_obj_vertices(WordLines lines) {
  std::vector<Vec3d> vertices;
  while (lines.next()) {
    const std::vector<std::string_view>& words = lines.words();
    if (words[0].find_first_of(",;") == 1) {
      lines.fail("the values of an OBJ file are parted by spaces, not by commas or semicolons");
    }
    if (lower_case(words[0]) != "v") continue;
    if (words.size() < 4) lines.fail("a vertex needs three numbers; the file may be cut short");
    vertices.push_back({lines.number(words[1]), lines.number(words[2]), lines.number(words[3])});
  }
  return vertices;
}

/// Negative indices count back from the `passed` vertices that stand above the line.
VertexChain read_obj_line(const WordLines& lines, std::int64_t passed, std::int64_t vertex_count) {
  const std::vector<std::string_view>& words = lines.words();
  if (words.size() < 3) lines.fail("a line needs two vertices; the file may be cut short");
  VertexChain line;
  for (std::size_t place = 1; place < words.size(); ++place) {
    const std::int64_t given = lines.integer(words[place].substr(0, words[place].find('/')));
    const std::int64_t index = given < 0 ? passed + 1 + given : given;
    if (index < 1 || index > vertex_count) {
      lines.fail(fmt::format("there is no vertex {}; {} has {}, numbered from 1", given,
                             given < 0 ? "the text above" : "the file", given < 0 ? passed : vertex_count));
    }
    line.push_back(index - 1);
  }
  return line;
}

std::vector<VertexChain> read_obj_lines(WordLines lines, std::int64_t vertex_count,
                                        const std::filesystem::path& file) {
  std::vector<VertexChain> found;
  std::int64_t passed = 0;
  bool has_faces = false;
  while (lines.next()) {
    const std::string keyword = lower_case(lines.words()[0]);
    if (keyword == "v") ++passed;
    if (keyword == "f") has_faces = true;
    if (keyword == "l") found.push_back(read_obj_line(lines, passed, vertex_count));
    if (keyword == "curv") lines.fail("free-form curves are not read; convert them to a mesh of edges");
  }
  if (found.empty()) {
    throw InputError(
        fmt::format("{}: the file holds no 'l' lines{}", file.string(),
                    has_faces ? ", only faces; to cover a mesh with hair, grow strands on it" : ""));
  }
  return found;
}

/// Joins lines at the vertices where two of them end and no other line touches.
class LineChainer {
 public:
  LineChainer(std::vector<VertexChain> lines, std::size_t vertex_count)
      : lines_(std::move(lines)), meetings_(vertex_count), taken_(lines_.size()) {
    for (std::size_t index = 0; index < lines_.size(); ++index) {
      VertexChain& line = lines_[index];
      line.erase(std::unique(line.begin(), line.end()), line.end());
      for (std::size_t place = 1; place + 1 < line.size(); ++place) meetings_[line[place]].is_crossed = true;
      for (const std::size_t end : {line.front(), line.back()}) {
        Meeting& meeting = meetings_[end];
        if (meeting.end_count < 2) meeting.lines[meeting.end_count] = index;
        ++meeting.end_count;
      }
    }
  }

  std::size_t line_count() const { return lines_.size(); }
  bool is_taken(std::size_t line) const { return taken_[line]; }

  /// The whole chain that a line is part of, in that line's direction. A loop begins where the line does.
  VertexChain take_chain(std::size_t line) {
    taken_[line] = true;
    VertexChain chain = lines_[line];
    for (int side = 0; side < 2; ++side) {
      extend(chain);
      std::ranges::reverse(chain);
    }
    return chain;
  }

 private:
  struct Meeting {
    std::array<std::size_t, 2> lines{};  ///< the first two that end at the vertex
    std::size_t end_count = 0;
    bool is_crossed = false;  ///< by the middle of a line
  };

  void extend(VertexChain& chain) {
    while (true) {
      const Meeting& meeting = meetings_[chain.back()];
      if (meeting.end_count != 2 || meeting.is_crossed) return;
      const std::size_t next = meeting.lines[taken_[meeting.lines[0]] ? 1 : 0];
      if (taken_[next]) return;
      taken_[next] = true;
      VertexChain& line = lines_[next];
      if (line.front() != chain.back()) std::ranges::reverse(line);
      chain.insert(chain.end(), line.begin() + 1, line.end());
    }
  }

  std::vector<VertexChain> lines_;
  std::vector<Meeting> meetings_;  ///< for each vertex
  std::vector<bool> taken_;        ///< for each line
};

/// Fails at the `l` line that has this many others above it.
[[noreturn]] void fail_at_obj_line(WordLines lines, std::size_t index, const std::string& cause) {
  for (std::size_t seen = 0; seen <= index && lines.next();) {
    if (lower_case(lines.words()[0]) == "l") ++seen;
  }
  lines.fail(cause);
}

}  // namespace

std::vector<Polyline> load_obj_strands(const std::filesystem::path& file, const Transform& transform) {
  const std::string text = decode_text(read_mesh_bytes(file), file);
  const std::vector<Vec3d> vertices = read_obj_vertices({text, file});
  LineChainer chainer(read_obj_lines({text, file}, std::ssize(vertices), file), vertices.size());

  std::vector<Polyline> strands;
  for (std::size_t line = 0; line < chainer.line_count(); ++line) {
    if (chainer.is_taken(line)) continue;
    std::vector<Vec3d> points;
    for (const std::size_t vertex : chainer.take_chain(line)) points.push_back(vertices[vertex]);
    strands.push_back(placed_strand(std::move(points), transform, /*may_close=*/true));
    const Polyline& strand = strands.back();
    if (strand.points.size() < (strand.closed ? 3U : 2U)) {
      fail_at_obj_line(
          {text, file}, line,
          fmt::format("strand {} {} distinct points", strands.size(),
                      strand.closed ? "is closed but has fewer than three" : "has fewer than two"));
    }
  }
  return strands;
}

}  // namespace pliant
