#include "io/collider_meshes.hpp"

#include <map>

#include "io/output_folder.hpp"
#include "io/sample_data.hpp"
#include "io/sample_surfaces.hpp"
#include "io/surface_nets.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

double unit_ball(const Vec3d& point) { return length(point) - 1; }

/// Also expects every edge to be used once in each direction.
double enclosed_volume(const PlyMesh& mesh) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, int> balance;
  double volume = 0;
  for (const auto& [a, b, c] : mesh.triangles) {
    volume += dot(mesh.vertices[a], cross(mesh.vertices[b], mesh.vertices[c])) / 6.0;
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, c), std::pair(c, a)})
      balance[std::minmax(from, to)] += from < to ? 1 : -1;
  }
  EXPECT_THAT(balance, testing::Each(testing::Pair(testing::_, 0)));
  return volume;
}

TEST(SurfaceNets, AFineLevelSetIsCoarsenedAndStaysOnItsSurface) {
  LevelSet ball = *level_set_collider({}, splat(1.0), 0.001, unit_ball).level_set;
  int reads = 0;
  ball.voxel = [&reads, voxel = ball.voxel](const Vec3i& index) {
    ++reads;
    return voxel(index);
  };
  const PlyMesh mesh = triangulate(ball, splat(1.0), 64000);
  EXPECT_LT(reads, 2 * 64000);
  EXPECT_NEAR(enclosed_volume(mesh), 4 * pi / 3, 0.02);
  for (const Vec3f& vertex : mesh.vertices) ASSERT_NEAR(length(vertex), 1, 0.001);
}

TEST(SurfaceNets, ASolidThatLeavesTheBoxIsClosedThere) {
  const auto ground = level_set_collider({}, splat(1.0), 0.04, [](const Vec3d& point) { return point.y; });
  EXPECT_NEAR(enclosed_volume(triangulate(*ground.level_set, splat(1.0))), 4.15, 0.15);
}

class ColliderMeshes : public testing::Test {
 protected:
  ColliderMeshes() {
    MeshSurface sheet = square_sheet(1, {0, 0.5F});
    sheet.fps = 12;
    sheet.thickness = 0.02;
    record.colliders = {
        {"floor"}, mesh_collider({}, sheet), level_set_collider({}, splat(1.0), 0.1, unit_ball)};
  }

  void write(bool overwrite = false) const { const OutputFolder folder(out, record, overwrite); }

  RunRecord read() const {
    RunRecord found = read_run_record(out / "run.json");
    read_collider_meshes(out, found);
    return found;
  }

  ScratchFolder scratch;
  fs::path out = scratch.path() / "out";
  RunRecord record = sample_record();
};

TEST_F(ColliderMeshes, AreReadBack) {
  write();
  EXPECT_THAT(files_under(out / "colliders"),
              ElementsAre("1/frame_0000.ply", "1/frame_0001.ply", "2/frame_0000.ply"));
  const RunRecord found = read();
  EXPECT_EQ(found.colliders.at(0).mesh, nullptr);
  const MeshSurface& sheet = *found.colliders.at(1).mesh;
  EXPECT_EQ(sheet.triangles, record.colliders[1].mesh->triangles);
  EXPECT_EQ(std::tuple(sheet.fps, sheet.thickness, sheet.frames.at(1).at(3).y), std::tuple(12, 0.02, 0.5F));
  const MeshSurface& ball = *found.colliders.at(2).mesh;
  EXPECT_NEAR(enclosed_volume({ball.frames.at(0), ball.triangles}), 4 * pi / 3, 0.06);

  write_run_record(scratch.path() / "again.json", read_run_record(out / "run.json"));
  EXPECT_EQ(read_bytes(scratch.path() / "again.json"), read_bytes(out / "run.json"));
}

TEST_F(ColliderMeshes, DamageIsNamed) {
  write();
  const std::string name = "colliders/1/frame_0001.ply", whole = read_bytes(out / name);
  const std::pair<std::string, const char*> cases[]{
      {whole.substr(0, whole.size() - 1), "cut short"},
      {whole.substr(0, whole.size() - 1) + "\x01", "not a triangle of its vertices"},
      {std::string(whole).replace(whole.find("float x"), 5, "short"), "not laid out"},
      {read_bytes(out / "colliders/2/frame_0000.ply"), "not the mesh of the first frame"}};
  for (const auto& [bytes, problem] : cases) {
    scratch.write("out/" + name, bytes);
    EXPECT_THAT([&] { read(); }, throws_with<InputError>(name, problem));
  }
  fs::remove(out / name);
  EXPECT_THAT([&] { read(); }, throws_with<InputError>(name, "No such file"));
}

TEST_F(ColliderMeshes, OverwriteRemovesThemAndNothingElse) {
  write();
  scratch.write("out/colliders/1/.frame_0002.ply.partial", "half");
  scratch.write("out/colliders/1/frame_0005.ply", "mine");
  fs::copy(out / "colliders/2", out / "colliders/2 copy");
  record.colliders.clear();
  write(true);
  EXPECT_THAT(files_under(out / "colliders"), ElementsAre("1/frame_0005.ply", "2 copy/frame_0000.ply"));
  EXPECT_FALSE(exists(out / "colliders/2"));
}

TEST_F(ColliderMeshes, NeverReplaceAUsersFileOrFollowALink) {
  for (const std::string name : {"colliders", "colliders/2", "colliders/1/frame_0001.ply"}) {
    scratch.write("out/" + name, "mine");
    EXPECT_THAT([&] { write(true); }, throws_with<InputError>(name, "in the way"));
    fs::remove_all(out);
  }
  write();
  fs::rename(out / "colliders", scratch.path() / "elsewhere");
  fs::create_directory_symlink(scratch.path() / "elsewhere", out / "colliders");
  EXPECT_THAT([&] { write(true); }, throws_with<InputError>("in the way"));
  record.colliders.clear();
  write(true);
  EXPECT_EQ(files_under(scratch.path() / "elsewhere").size(), 3);
}

TEST_F(ColliderMeshes, NoBodyTakesTheirFolder) {
  record.bodies[0].name = "colliders";
  EXPECT_THAT([&] { write(); }, throws_with<InputError>("needs another name"));
}

}  // namespace
}  // namespace pliant::test
