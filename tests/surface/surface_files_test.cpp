#include "io/surface_files.hpp"

#include <gtest/gtest.h>

#include <limits>

#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

RenderMesh tetrahedron(bool with_uvs) {
  RenderMesh mesh{{{0, 0, 0}, {1000.1F, 0, 0}, {0, 1.0F / 3, 0}, {0, 0, 1e-7F}},
                  {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}, {-1, -2, -3}},
                  {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}};
  for (int corner = 0; with_uvs && corner < 12; ++corner) mesh.uvs.push_back({float(corner) / 12, 0.5});
  return mesh;
}

RenderMesh cracked(RenderMesh mesh, std::vector<std::uint8_t> tags) {
  mesh.cracks = std::move(tags);
  return mesh;
}

class SurfaceFiles : public ::testing::Test {
 protected:
  RenderMesh read() const { return read_surface(folder.path(), 7).value_or(RenderMesh{{{9, 9, 9}}}); }
  void write(const SurfaceFormat& format, const RenderMesh& mesh) const {
    write_surface(folder.path(), 7, format, mesh);
  }
  static std::string name_in(const SurfaceFormat& format) {
    return "surface_0007." + std::string(format.name);
  }

  ScratchFolder folder;
};

TEST_F(SurfaceFiles, ReadBackAsWrittenAndLeaveNoOtherFormat) {
  EXPECT_FALSE(read_surface(folder.path(), 7));
  for (const RenderMesh& mesh :
       {tetrahedron(false), tetrahedron(true), RenderMesh{}, cracked(tetrahedron(true), {0, 1, 1, 0}),
        cracked(tetrahedron(false), {0, 0, 0, 0})}) {
    for (const SurfaceFormat& format : surface_formats) {
      SCOPED_TRACE(format.name);
      write(format, mesh);
      const RenderMesh back = read();
      EXPECT_EQ(back.positions, mesh.positions);
      EXPECT_EQ(back.triangles, mesh.triangles);
      EXPECT_EQ(back.uvs, mesh.uvs);
      EXPECT_EQ(back.cracks, mesh.cracks);
      EXPECT_EQ(back.velocities,
                format.name == "obj" ? decltype(mesh.velocities)(mesh.positions.size()) : mesh.velocities);
      for (const auto& entry : std::filesystem::directory_iterator(folder.path()))
        EXPECT_EQ(entry.path().filename(), name_in(format));
    }
  }
}

TEST_F(SurfaceFiles, CutShortAreRefused) {
  for (const SurfaceFormat& format : surface_formats) {
    write(format, cracked(tetrahedron(true), {0, 0, 1, 1}));
    const std::string bytes = read_bytes(folder.path() / name_in(format));
    // Without its signature a file is not taken for Pliant's.
    for (std::size_t size = bytes.find("format 1") + 8; size < bytes.size(); size += 3) {
      folder.write(name_in(format), bytes.substr(0, size));
      EXPECT_THROW(read(), InputError) << format.name << " at " << size;
    }
  }
}

TEST_F(SurfaceFiles, ObjIsPlainTextAndDamageIsRefused) {
  const std::string text =
      "# Pliant output format 1\n# vertices 3, uvs 0, triangles 1\n\nv 0 0 0\nv 1.5 0 0\nv 0 2 0\nf 1 2 3\n";
  write(surface_formats[1], {{{0, 0, 0}, {1.5, 0, 0}, {0, 2, 0}}, {{}, {}, {}}, {{0, 1, 2}}});
  EXPECT_EQ(read_bytes(folder.path() / "surface_0007.obj"), text);
  for (const auto& [good, bad] : {std::pair<std::string, std::string>{"f 1", "f 0"},
                                  {"2 3\n", "2 4\n"},
                                  {"2 3\n", "2 3\nf 1 2 3\n"},
                                  {"1.5", "nan"},
                                  {"format 1", "format 2"},
                                  {"vertices 3", "vertices 99999999999999"}}) {
    folder.write("surface_0007.obj", std::string(text).replace(text.find(good), good.size(), bad));
    EXPECT_THROW(read(), InputError) << bad;
  }
}

TEST_F(SurfaceFiles, PlyFaceWithoutItsVertexIsRefused) {
  write(surface_formats[0], tetrahedron(false));
  std::string bytes = read_bytes(folder.path() / "surface_0007.ply");
  bytes[bytes.size() - 4] = 4;
  folder.write("surface_0007.ply", bytes);
  EXPECT_THROW(read(), InputError);
}

TEST_F(SurfaceFiles, NothingThatIsNotFiniteIsWritten) {
  RenderMesh mesh = tetrahedron(false);
  mesh.velocities[2][1] = std::numeric_limits<float>::infinity();
  for (const SurfaceFormat& format : surface_formats) EXPECT_THROW(write(format, mesh), RunError);
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST_F(SurfaceFiles, AUsersFileIsNeitherReplacedNorRemovedNorPreferred) {
  const std::filesystem::path own = folder.write("surface_0007.ply", "my own");
  EXPECT_FALSE(read_surface(folder.path(), 7));
  EXPECT_THROW(write(surface_formats[0], tetrahedron(false)), InputError);
  write(surface_formats[1], tetrahedron(false));
  EXPECT_EQ(read_bytes(own), "my own");
  EXPECT_EQ(read().triangles.size(), 4);
}

}  // namespace
}  // namespace pliant::test
