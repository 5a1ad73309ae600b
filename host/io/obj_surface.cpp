#include "io/obj_surface.hpp"

#include <fmt/core.h>

#include <charconv>

#include "io/atomic_file.hpp"
#include "io/frame_reader.hpp"
#include "io/layout.hpp"
#include "io/mesh_check.hpp"
#include "io/run_record.hpp"

namespace pliant {
namespace {

constexpr std::string_view obj_header_end = "\n\n";
constexpr std::size_t shortest_line = std::string_view("vt 0 0\n").size();
constexpr std::size_t batch_bytes = std::size_t{256} * 1024;

/// What comes before a run of faces with the tag 0 or 1.
constexpr std::array<std::string_view, 2> group_lines{"g skin\nusemtl skin\n", "g crack\nusemtl crack\n"};

/// The counts show a file that was cut short at the end of a line.
std::string obj_header(std::size_t vertices, std::size_t uvs, std::size_t triangles) {
  return fmt::format("# {}{}\n# vertices {}, uvs {}, triangles {}{}", signature, output_format, vertices, uvs,
                     triangles, obj_header_end);
}

/// The text after the header, taken from the front.
class Lines {
 public:
  explicit Lines(FrameReader& reader) : reader_(reader) {
    reader.read(bytes_, reader.remaining());
    rest_ = {bytes_.data(), bytes_.size()};
  }

  bool accept(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  void expect(std::string_view text) {
    if (!accept(text)) fail();
  }

  template <class T>
  T number_after(std::string_view separator) {
    expect(separator);
    T value{};
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (error != std::errc()) fail();
    rest_.remove_prefix(end - rest_.data());
    return value;
  }

  template <std::size_t size>
  void read_rows(std::string_view keyword, std::vector<std::array<float, size>>& rows) {
    for (auto& row : rows) {
      expect(keyword);
      for (float& value : row) value = number_after<float>(" ");
      expect("\n");
    }
  }

  bool at_end() const { return rest_.empty(); }

  [[noreturn]] void fail() const {
    reader_.fail(at_end() ? "the file is cut short" : "it is damaged: a line is not as Pliant writes it");
  }

 private:
  const FrameReader& reader_;
  std::vector<char> bytes_;
  std::string_view rest_;
};

}  // namespace

void write_obj_surface(const std::filesystem::path& file, const RenderMesh& mesh) {
  require_writable(mesh, file);
  AtomicFile output(file);
  std::string batch = obj_header(mesh.positions.size(), mesh.uvs.size(), mesh.triangles.size());
  const auto add = [&](std::string_view line) {
    batch += line;
    if (batch.size() < batch_bytes) return;
    output.write(batch);
    batch.clear();
  };
  for (const auto& [x, y, z] : mesh.positions) add(fmt::format("v {} {} {}\n", x, y, z));
  for (const auto& [u, v] : mesh.uvs) add(fmt::format("vt {} {}\n", u, v));
  for (std::size_t face = 0; face < mesh.triangles.size(); ++face) {
    if (!mesh.cracks.empty() && (face == 0 || mesh.cracks[face] != mesh.cracks[face - 1]))
      add(group_lines[mesh.cracks[face]]);
    const auto& [a, b, c] = mesh.triangles[face];
    add(mesh.uvs.empty() ? fmt::format("f {} {} {}\n", a + 1, b + 1, c + 1)
                         : fmt::format("f {}/{} {}/{} {}/{}\n", a + 1, 3 * face + 1, b + 1, 3 * face + 2,
                                       c + 1, 3 * face + 3));
  }
  output.write(batch);
  output.commit();
}

RenderMesh read_obj_surface(const std::filesystem::path& file) {
  FrameReader reader(file, obj_header_end);
  const std::size_t vertices = reader.count_after("vertices ");
  const std::size_t uvs = reader.count_after("uvs ");
  const std::size_t triangles = reader.count_after("triangles ");
  if (reader.header() != obj_header(vertices, uvs, triangles) || (uvs != 0 && uvs != 3 * triangles))
    reader.fail("it is not laid out as Pliant's OBJ surfaces are");
  for (const std::size_t count : {vertices, uvs, triangles}) reader.require(count, shortest_line);

  RenderMesh mesh;
  mesh.positions.resize(vertices);
  mesh.velocities.resize(vertices);
  mesh.uvs.resize(uvs);
  mesh.triangles.resize(triangles);
  Lines lines(reader);
  lines.read_rows("v", mesh.positions);
  lines.read_rows("vt", mesh.uvs);
  std::size_t corners = 0;
  for (auto& triangle : mesh.triangles) {
    if (lines.accept(group_lines[0])) {
      mesh.cracks.push_back(0);
    } else if (lines.accept(group_lines[1])) {
      mesh.cracks.push_back(1);
    } else if (!mesh.cracks.empty()) {
      mesh.cracks.push_back(mesh.cracks.back());
    }
    lines.expect("f");
    for (std::uint32_t& vertex : triangle) {
      vertex = lines.number_after<std::uint32_t>(" ") - 1;
      if (vertex >= vertices) reader.fail("it is damaged: a face is not a triangle of its vertices");
      if (uvs != 0 && lines.number_after<std::size_t>("/") != ++corners) lines.fail();
    }
    lines.expect("\n");
  }
  if (!lines.at_end()) reader.fail("it is damaged: it holds more than its header declares");
  if (!is_consistent(mesh)) reader.fail("it is damaged: some of its faces are in no group");
  if (!is_finite(mesh)) reader.fail("it is damaged: a value is not finite");
  return mesh;
}

}  // namespace pliant
