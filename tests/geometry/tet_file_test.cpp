#include "geometry/tet_file.hpp"

#include <random>

#include "geometry/expectations.hpp"
#include "geometry/tet_fuzzing.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::HasSubstr;

TetMesh read_tets(const std::string& name, const std::string& bytes) {
  return read_tet_file(ScratchFolder().write(name, bytes));
}

std::string tets_error(const std::string& name, const std::string& bytes) {
  return input_error([&] { read_tets(name, bytes); });
}

std::string edited(std::string text, const std::string& old_part, const std::string& new_part) {
  return text.replace(text.find(old_part), old_part.size(), new_part);
}

void expect_cube_tets(const TetMesh& mesh) {
  EXPECT_EQ(mesh.vertices.size(), 8U);
  ASSERT_EQ(mesh.tets.size(), 6U);
  for (const Tet& tet : mesh.tets) EXPECT_NEAR(mesh.volume_of(tet), 1.0 / 6, 1e-15);
  EXPECT_TRUE(near(mesh.center_of(mesh.tets[0]), {0.75, 0.5, 0.25}));
}

TEST(TetFile, ReadsEveryFormat) {
  for (const auto& [name, bytes] : tet_fixtures()) {
    SCOPED_TRACE(name);
    expect_cube_tets(read_tets(name, bytes));
  }
  for (const int base : {0, 1}) {
    const ScratchFolder folder;
    const auto nodes = folder.write("a.1.node", node_file(base));
    EXPECT_THAT(input_error([&] { read_tet_file(nodes); }), HasSubstr("a.1.ele: no such file"));
    expect_cube_tets(read_tet_file(folder.write("a.1.ele", ele_file(base))));
    expect_cube_tets(read_tet_file(nodes));
  }
}

TEST(TetFile, ReadsTextAsWindowsSavesIt) {
  for (const auto& [name, bytes] : tet_fixtures()) {
    if (bytes.find('\0') != std::string::npos) continue;
    std::string wide = "\xFF\xFE";
    for (const char letter : bytes)
      wide += letter == '\n' ? std::string("\r\0\n\0", 4) : std::string{letter, '\0'};
    expect_cube_tets(read_tets(name, wide));
  }
}

TEST(TetFile, TakesTheCornersOfSecondOrderTetrahedra) {
  const std::string points = "0 0 0\n2 0 0\n0 2 0\n0 0 2\n1 0 0\n1 1 0\n0 1 0\n0 0 1\n1 0 1\n0 1 1\n";
  std::string numbered, labelled;
  for (int index = 0; index < 10; ++index) {
    numbered += fmt::format("{} {}", index + 1, points.substr(6 * index, 6));
    labelled += points.substr(6 * index, 5) + " 0\n";
  }
  const std::string nodes = "1 2 3 4 5 6 7 8 9 10";
  const ScratchFolder folder;
  folder.write("a.node", "10 3 0 0\n" + numbered);
  for (const auto& [name, bytes] : std::vector<TetFixture>{
           {"a.ele", "1 10 0\n1 " + nodes},
           {"a.mesh",
            fmt::format("MeshVersionFormatted 2\nVertices 10\n{}TetrahedraP2 1\n{} 0", labelled, nodes)},
           {"a.msh",
            fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n10\n{}$EndNodes\n$Elements\n1\n"
                        "1 11 0 {}\n$EndElements",
                        numbered, nodes)},
           {"a.vtk", "# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 10 int\n" +
                         points + "CELLS 1 11\n10 0 1 2 3 4 5 6 7 8 9\nCELL_TYPES 1\n24"}}) {
    const TetMesh mesh = read_tet_file(folder.write(name, bytes));
    EXPECT_EQ(mesh.vertices.size(), 4U) << name;
    EXPECT_NEAR(volume(mesh), 8.0 / 6, 1e-15) << name;
  }
}

TEST(TetFile, MendsWhatLosesNothing) {
  TetMesh mesh = cube_tets();
  std::swap(mesh.tets[2][0], mesh.tets[2][1]);
  mesh.vertices.push_back({5, 5, 5});
  mesh.tets.insert(mesh.tets.end(), {{7, 3, 1, 0}, {0, 1, 2, 3}, {0, 1, 8, 8}});  // repeated, flat, collapsed
  expect_cube_tets(read_tets("a.mesh", medit_file(mesh)));
}

TEST(TetFile, RefusesTangledAndEmptyMeshes) {
  TetMesh mesh = cube_tets();
  mesh.tets.push_back({0, 3, 7, 5});  // a third at the face between the first two
  EXPECT_THAT(tets_error("a.mesh", medit_file(mesh)), HasSubstr(" and 7, counted from 1, overlap"));
  mesh.tets = {{0, 1, 2, 3}};
  EXPECT_THAT(tets_error("a.mesh", medit_file(mesh)), HasSubstr("every tetrahedron is flat"));
  mesh.tets.clear();
  EXPECT_THAT(tets_error("a.mesh", medit_file(mesh)), HasSubstr("holds no tetrahedra"));
}

TEST(TetFile, NamesThePlaceAndTheCause) {
  const std::string two = gmsh_2_file(Encoding::text), four = gmsh_4_file(Encoding::text);
  const std::string vtk = vtk_file(false, Encoding::text), medit = medit_file();
  for (const auto& [name, bytes, message] : std::vector<std::array<std::string, 3>>{
           {"a.msh", edited(two, "13 1 0 0", "13 nan 0 0"), "a.msh:11: 'nan' is NaN"},
           {"a.msh", edited(two, "13 1 0 0", "10 1 0 0"), "a.msh:11: node 10 is given twice"},
           {"a.msh", edited(two, "1 1 10 13 19", "1 1 10 14 19"), "a.msh:22: there is no node 14"},
           {"a.msh", edited(two, "$Nodes\n8", "$Nodes\n9000000000000"), "a.msh:9: a count of 9000000000000"},
           {"a.msh", edited(two, "$Elements\n7", "$Elements\n6"),
            "a.msh:27: '7' stands where '$EndElements'"},
           {"a.msh", edited(four, "3 1 4 6", "3 1 5 6"), "hexahedra"},
           {"a.msh", edited(four, "4.1", "4"), "a.msh:2: Gmsh format '4' is not read"},
           {"a.msh", gmsh_4_file(Encoding::big_endian).substr(0, 300), "a.msh: at byte 29"},
           {"a.vtk", edited(vtk, "4 0 1 3 7", "4 0 1 3 8"), "a.vtk:8: there is no point 8"},
           {"a.vtk", edited(vtk, "5 10 10", "5 13 10"), "cell 1 has type 13"},
           {"a.vtk", edited(vtk, "POINTS 8", "POINTS -8"), "a.vtk:5: a count is negative"},
           {"a.vtk", edited(vtk, "UNSTRUCTURED_GRID", "POLYDATA"), "need an UNSTRUCTURED_GRID"},
           {"a.vtk", edited(vtk_file(true, Encoding::text), "7 11 15", "7 6 15"), "must rise"},
           {"a.mesh", edited(medit, "1 2 4 8", "0 2 4 8"), "a.mesh:19: there is no vertex 0"},
           {"a.mesh", edited(medit, "Tetrahedra\n6", "Tetrahedra\n5"),
            "a.mesh:24: '1' stands where a keyword"},
           {"a.mesh", edited(medit, "End", "Prisms 1\n1 2 3 5 6 7 0"), "prisms"},
           {"a.mesh", two, "not a Medit file"},
           {"a.obj", two, "needs type = 'mesh'"}}) {
    EXPECT_THAT(tets_error(name, bytes), HasSubstr(message));
  }
  const auto tetgen_error = [](const std::string& nodes, const std::string& elements) {
    return input_error([&] { parse_tetgen(nodes, "a.node", elements, "a.ele"); });
  };
  EXPECT_THAT(tetgen_error(node_file(1), ele_file(0)), HasSubstr("a.ele:2: there is no node 0"));
  EXPECT_THAT(tetgen_error(edited(node_file(0), "8 3", "9000000000000 3"), ele_file(0)),
              HasSubstr("a.node:10: the file is cut short"));
}

TEST(TetFile, NoticesEveryCutThatLosesData) {
  for (const std::string& whole : tet_fuzz_seeds()) {
    // Medit's last keyword is optional.
    const std::size_t needed =
        whole.ends_with("End\n") ? whole.size() - 5 : whole.find_last_not_of(" \n") + 1;
    for (std::size_t size = 1; size < needed; ++size) {
      ASSERT_FALSE(read_fuzz_input(whole.substr(0, size))) << whole.substr(0, size);
    }
  }
}

TEST(TetFile, SurvivesASeededSliceOfFuzzing) {
  const std::vector<std::string> seeds = tet_fuzz_seeds();
  const std::array<std::string, 8> words{"-1",   "0",   "4294967296",       "9223372036854775807",
                                         "1e38", "nan", "\xFF\xFF\xFF\x7F", std::string(8, '\xFF')};
  std::mt19937 engine(1);
  int accepted = 0;
  constexpr int rounds = 30000;
  for (int round = 0; round < rounds; ++round) {
    std::string input = seeds[round % seeds.size()];
    for (auto edits = 1 + engine() % 3; edits > 0; --edits) {
      const std::size_t at = 1 + engine() % (input.size() - 1), span = 1 + engine() % 8;
      const std::string& word = words[engine() % words.size()];
      switch (engine() % 5) {
        case 0:
          input[at] = static_cast<char>(input[at] ^ 1 << engine() % 8);
          break;
        case 1:
          input.erase(at, span);
          break;
        case 2:
          input.replace(at, 1, word);
          break;
        case 3:
          input.replace(at, word.size(), word);
          break;
        default:
          input.insert(at, input.substr(engine() % input.size(), 4 * span));
      }
    }
    ASSERT_NO_THROW(accepted += int(read_fuzz_input(input))) << "round " << round;
  }
  // The edits must reach past the first checks, and must not all be harmless.
  EXPECT_GT(accepted, rounds / 50);
  EXPECT_LT(accepted, rounds / 2);
}

}  // namespace
}  // namespace pliant::test
