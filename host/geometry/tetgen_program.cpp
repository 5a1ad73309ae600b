#include "geometry/tetgen_program.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <iterator>

#include "geometry/input_file.hpp"
#include "geometry/tet_formats.hpp"
#include "pliant/error.hpp"
#include "system/child_process.hpp"

namespace pliant {
namespace {

// Fill a surface (p) and keep its triangles (Y), merge no faces or vertices (M, T), keep the numbering (z,
// J), and write no faces (F) and no report (Q).
constexpr const char* tetgen_switches = "-pYMT1e-12zJFQ";

RunError no_room_for_tetgen(const std::filesystem::path& path, int cause) {
  return RunError{fmt::format("cannot write {} for TetGen: {}; set TMPDIR to a folder with room",
                              path.string(), std::generic_category().message(cause))};
}

/// Only its owner can enter it, and it is removed with all that it holds.
class PrivateFolder {
 public:
  PrivateFolder() {
    const char* parent = std::getenv("TMPDIR");
    // An absolute path cannot be taken for a switch.
    std::string name = std::filesystem::absolute(parent != nullptr && *parent != 0 ? parent : "/tmp") /
                       "pliant-tetgen-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) throw no_room_for_tetgen(name, errno);
    path_ = name;
  }
  PrivateFolder(const PrivateFolder&) = delete;
  PrivateFolder& operator=(const PrivateFolder&) = delete;
  ~PrivateFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  std::filesystem::path operator/(const char* name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

void write_smesh(const std::filesystem::path& file, const TriangleMesh& surface,
                 const std::vector<Vec3d>& inner_points, double unit) {
  std::string text = fmt::format("{} 3 0 0\n", surface.vertices.size() + inner_points.size());
  const auto end = std::back_inserter(text);
  int index = 0;
  for (const std::vector<Vec3d>* points : {&surface.vertices, &inner_points}) {
    for (const Vec3d& point : *points) {
      fmt::format_to(end, "{} {} {} {}\n", index++, point.x / unit, point.y / unit, point.z / unit);
    }
  }
  fmt::format_to(end, "{} 0\n", surface.faces.size());
  for (const Face& face : surface.faces) fmt::format_to(end, "3 {} {} {}\n", face[0], face[1], face[2]);
  std::ofstream stream(file, std::ios::binary);
  stream << text << "0\n0\n";  // no holes and no regions
  stream.close();
  if (!stream) throw no_room_for_tetgen(file, errno);
}

ChildProcess::Outcome await_tetgen(const std::filesystem::path& program, const std::filesystem::path& input,
                                   double seconds) {
  try {
    ChildProcess tetgen(program, {tetgen_switches, input.string()});
    if (!tetgen.ends_within(seconds)) {
      throw SurfaceRefused(fmt::format("TetGen did not finish within {:.0f} s", seconds));
    }
    return tetgen.finish();
  } catch (const RunError& error) {
    throw SurfaceRefused(error.what());
  }
}

}  // namespace

TetMesh run_tetgen(const TriangleMesh& surface, const std::vector<Vec3d>& inner_points, double seconds) {
  const std::optional<std::filesystem::path> program = find_program("tetgen");
  if (!program) throw SurfaceRefused("the tetgen program is missing (install the package `tetgen`)");
  // Dividing by a power of two rounds nothing.
  const double unit = std::ldexp(1, std::ilogb(largest(extent(bounds(surface)))));
  const PrivateFolder folder;
  write_smesh(folder / "shape.smesh", surface, inner_points, unit);
  ChildProcess::Outcome outcome = await_tetgen(*program, folder / "shape.smesh", seconds);
  // A request to stop the run reaches TetGen too. The run must stop with the mesh that resuming will make.
  if (outcome.signal == SIGINT || outcome.signal == SIGTERM) {
    outcome = await_tetgen(*program, folder / "shape.smesh", seconds);
  }
  if (!outcome.succeeded) throw TetgenMishap("TetGen failed on its surface, with " + outcome.ending);

  TetMesh mesh;
  try {
    const std::filesystem::path nodes = folder / "shape.1.node", elements = folder / "shape.1.ele";
    mesh = parse_tetgen(read_input_file(nodes), nodes, read_input_file(elements), elements);
  } catch (const InputError&) {
    throw TetgenMishap("TetGen left no readable result");
  }
  for (Vec3d& vertex : mesh.vertices) vertex = unit * vertex;
  return mesh;
}

}  // namespace pliant
