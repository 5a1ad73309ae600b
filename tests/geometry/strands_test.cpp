#include "geometry/strands.hpp"

#include <algorithm>

#include "geometry/expectations.hpp"
#include "geometry/test_meshes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::HasSubstr;

std::vector<Polyline> strands_from(const std::string& name, const std::string& bytes,
                                   const Transform& transform = {}) {
  const ScratchFolder folder;
  return load_strands(folder.write(name, bytes), transform);
}

void expect_strand_error(const std::string& name, const std::string& bytes, const std::string& cause) {
  EXPECT_THAT(input_error([&] { strands_from(name, bytes); }), HasSubstr(name + cause));
}

/// The x of each point, with a bar after each strand and an o before the bar of a closed one.
std::string strand_outline(const std::vector<Polyline>& strands) {
  std::string text;
  for (const Polyline& strand : strands) {
    for (const Vec3d& point : strand.points) text += fmt::format("{:g} ", point.x);
    text += strand.closed ? "o|" : "|";
  }
  return text;
}

/// Vertex n is at x = n, for n up to 6. The lines begin on line 7.
std::string obj_with_lines(const std::string& lines) {
  return "v 1 0 0\nv 2 1 0\nv 3 0 1\nv 4 2 0\nv 5 0 2\nv 6 3 3\n" + lines;
}

std::string chains_of(const std::string& lines) {
  return strand_outline(strands_from("a.obj", obj_with_lines(lines)));
}

template <class Value>
std::string raw_values(const std::vector<Value>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)};
}

std::string hair_header(std::uint32_t strands, std::uint32_t points, std::uint32_t flags,
                        std::uint32_t segments) {
  return "HAIR" + raw_values<std::uint32_t>({strands, points, flags, segments}) + std::string(108, '\0');
}

std::string hair_points(const std::vector<float>& xs) {
  std::string bytes;
  for (const float x : xs) bytes += raw_values<float>({x, 2, 3});
  return bytes;
}

TEST(StrandFile, ReadsHairWithEveryChoiceOfArrays) {
  for (std::uint32_t flags = 0; flags < 32; ++flags) {
    if ((flags & 2) == 0) continue;
    const std::size_t skipped_floats = (flags >> 2 & 1) + (flags >> 3 & 1) + 3 * (flags >> 4);
    const std::string bytes = hair_header(2, 6, flags, 2) +
                              ((flags & 1) ? raw_values<std::uint16_t>({1, 3}) : "") +
                              hair_points({1, 2, 3, 4, 4, 6}) + std::string(6 * 4 * skipped_floats, '\xFF');
    EXPECT_EQ(strand_outline(strands_from("a.HAIR", bytes)), (flags & 1) ? "1 2 |3 4 6 |" : "1 2 3 |4 6 |");
  }
}

TEST(StrandFile, ScalesThenRotatesThenTranslates) {
  const Transform transform{{2, 3, 4}, {{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}}, {10, 20, 30}};
  const std::string hair = hair_header(1, 2, 2, 1) + hair_points({1, 2});
  EXPECT_TRUE(near(strands_from("a.hair", hair, transform)[0].points[0], {4, 22, 42}));
  EXPECT_TRUE(near(strands_from("a.obj", "v 1 2 3\nv 0 0 0\nl 1 2", transform)[0].points[0], {4, 22, 42}));
}

TEST(StrandFile, RefusesDamagedHair) {
  const std::string points = hair_points({1, 2, 3, 4}), whole = hair_header(2, 4, 2, 1) + points;
  for (std::size_t size = 4; size < whole.size(); size += 9) {
    expect_strand_error("a.hair", whole.substr(0, size), ": the file is cut short");
  }
  expect_strand_error("a.hair", whole + "x", ": the file is longer than its header says");
  expect_strand_error("a.hair", "v 1 2 3", ": this is not a HAIR file");
  expect_strand_error("a.hair", hair_header(0, 0, 2, 1), ": the file holds no strands");
  expect_strand_error("a.hair", hair_header(2, 4, 0, 1), ": the file holds no array of points");
  expect_strand_error("a.hair", hair_header(~0U, ~0U, 31, 0) + points, ": the file is cut short");
  expect_strand_error("a.hair", hair_header(~0U, 4, 2, 1) + points, ": the header counts 4294967295 strands");
  expect_strand_error("a.hair", hair_header(2, 4, 2, ~0U) + points, ": the header counts 4 points, but");
  expect_strand_error("a.hair", hair_header(2, 4, 2, 1) + hair_points({1, 2, NAN, 4}),
                      ": point 1 of strand 2 is NaN");
  expect_strand_error("a.hair", hair_header(2, 4, 2, 1) + hair_points({1, 2, 3, 3}),
                      ": strand 2 has fewer than two");
  expect_strand_error("a.abc", whole, ": a file of strands must end in .hair or .obj");
}

TEST(StrandFile, ReadsObjAsItIsWritten) {
  const std::string text =
      "\xEF\xBB\xBFv 1 0 0 # root\r\nv 2 0 0 1\r\nvt 0 0\r\no curl\r\nl -2/1 -1/1 \\\r\n 3/1\r\nv 3 0 0\r\nf "
      "1 2 3\r\n";
  EXPECT_EQ(strand_outline(strands_from("a.obj", text)), "1 2 3 |");
}

TEST(StrandFile, JoinsLinesInTheDirectionOfTheFirst) {
  EXPECT_EQ(chains_of("l 1 2\nl 2 3\nl 5 4\n"), "1 2 3 |5 4 |");
  EXPECT_EQ(chains_of("l 4 3\nl 1 2\nl 4 5 6\nl 2 3\n"), "6 5 4 3 2 1 |");
  EXPECT_EQ(chains_of("l 1 2 2\nl 2 3\n"), "1 2 3 |");
  EXPECT_EQ(chains_of("v 2 1 0\nl 1 2 7 3\n"), "1 2 3 |");
}

TEST(StrandFile, EndsChainsWhereLinesBranch) {
  EXPECT_EQ(chains_of("l 1 2\nl 2 3\nl 3 4\nl 3 5\nl 5 6\n"), "1 2 3 |3 4 |3 5 6 |");
  EXPECT_EQ(chains_of("l 1 2 3\nl 4 2\nl 2 5\n"), "1 2 3 |4 2 |2 5 |");
}

TEST(StrandFile, ClosesLoops) {
  EXPECT_EQ(chains_of("l 1 2 3 1\n"), "1 2 3 o|");
  EXPECT_EQ(chains_of("l 2 3\nl 1 2\nl 1 3\n"), "2 3 1 o|");
  EXPECT_EQ(chains_of("v 1 -2e-16 0\nl 1 2 3 7\n"), "1 2 3 o|");
  EXPECT_EQ(chains_of("l 1 2\nl 3 4\nl 2 3\nl 4 2\n"), "1 2 |2 3 4 o|");
}

TEST(StrandFile, NamesTheObjLineAndTheCause) {
  const auto expect = [](const char* lines, const char* cause) {
    expect_strand_error("a.obj", obj_with_lines(lines), cause);
  };
  expect("", ": the file holds no 'l' lines");
  expect("f 1 2 3\n", ": the file holds no 'l' lines, only faces; to cover a mesh with hair, grow");
  expect("l 1\n", ":7: a line needs two vertices");
  expect("l 0 1\n", ":7: there is no vertex 0");
  expect("l 1 7\n", ":7: there is no vertex 7");
  expect("l 1 -7\n", ":7: there is no vertex -7");
  expect("v 1 2\n", ":7: a vertex needs three numbers");
  expect("v 1 nan 2\n", ":7: 'nan' is NaN");
  expect("l 1 2\ncurv 0 1 3 4 5\n", ":8: free-form curves are not read");
  expect("l 1 2\nl 2 3\nl 4 4\nl 5 6\n", ":9: strand 2 has fewer than two");
  expect("l 1 2\nl 2 1\n", ":7: strand 1 is closed but has fewer than three");
}

/// The unit square at y = 0, facing up, in triangles of very different areas.
TriangleMesh uneven_square() {
  return {{{0, 0, 0}, {0, 0, 1}, {1, 0, 1}, {1, 0, 0}, {0.05, 0, 0.2}},
          {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}};
}

Vec3d strand_heading(const Polyline& strand) {
  return normalized(strand.points.back() - strand.points.front());
}

TEST(StrandGrowth, SpreadsRootsEvenlyByArea) {
  const std::vector<Polyline> strands = grow_strands(uneven_square(), {1600, 1, 1}, 1);
  ASSERT_EQ(strands.size(), 1600U);
  std::array<int, 16> counts{};
  double nearest = 1;
  for (std::size_t index = 0; index < strands.size(); ++index) {
    const Vec3d root = strands[index].points[0];
    ++counts.at(4 * static_cast<int>(4 * root.x) + static_cast<int>(4 * root.z));
    for (std::size_t other = 0; other < index; ++other)
      nearest = min(nearest, length(root - strands[other].points[0]));
  }
  EXPECT_GT(nearest, 0.7 / 40);
  for (const int count : counts) EXPECT_NEAR(count, 100, 15);
}

TEST(StrandGrowth, GrowsEveryStrandOnOverlappingLayers) {
  const TriangleMesh twice = joined(uneven_square(), uneven_square());
  EXPECT_EQ(grow_strands(joined(twice, twice), {500, 1, 1}, 1).size(), 500U);
}

TEST(StrandGrowth, CoversACapAlongSmoothNormals) {
  const std::vector<Polyline> strands =
      grow_strands(sphere_mesh(16),
                   {.count = 2000, .length = 1, .segment_length = 1, .towards = {3, 0, 0}, .spread = 60}, 2);
  double lowest = 1, total = 0;
  for (const Polyline& strand : strands) {
    // A face's own normal is up to 0.13 off.
    ASSERT_TRUE(near(strand_heading(strand), normalized(strand.points[0]), 0.01));
    lowest = min(lowest, strand_heading(strand).x);
    total += strand_heading(strand).x;
  }
  EXPECT_NEAR(lowest, 0.505, 0.005);
  EXPECT_NEAR(total / 2000, 0.75, 0.01);  // a sphere's area is uniform in height
}

TEST(StrandGrowth, KeepsTheSidesOfABoxFlat) {
  Growth growth{.count = 500, .length = 0.3, .segment_length = 0.11, .spread = 0};
  for (const Polyline& strand : grow_strands(cube_mesh(0, 1), growth, 3)) {
    ASSERT_EQ(strand.points.size(), 4U);
    const Vec3d root = strand.points[0];
    for (int index = 0; index < 4; ++index)
      ASSERT_TRUE(near(strand.points[index], {root.x, 1 + 0.1 * index, root.z}));
  }
  growth.spread = 90;
  const auto is_on_top = [](const Polyline& strand) { return strand_heading(strand).y > 0.5; };
  EXPECT_NEAR(std::ranges::count_if(grow_strands(cube_mesh(0, 1), growth, 3), is_on_top), 100, 15);
}

TEST(StrandGrowth, FollowsAGivenDirection) {
  const Growth growth{.count = 1, .length = 5, .segment_length = 100, .direction = Vec3d{0, -6, 8}};
  const std::vector<Vec3d> points = grow_strands(cube_mesh(0, 1), growth, 4).at(0).points;
  ASSERT_EQ(points.size(), 3U);
  EXPECT_TRUE(near(points[2] - points[0], {0, -3, 4}));
}

void expect_curls(double radius, double pitch, double segment_length) {
  SCOPED_TRACE(fmt::format("pitch {}, segments of {}", pitch, segment_length));
  Vec3d tips{};
  for (const Polyline& strand : grow_strands(uneven_square(), {100, 1, segment_length, radius, pitch}, 5)) {
    const std::vector<Vec3d>& points = strand.points;
    ASSERT_EQ(points[0].y, 0);
    const auto spoke = [&](std::size_t index) { return times(points[index] - points[0], {1, 0, 1}); };
    double turned = 0;
    for (std::size_t index = 1; index < points.size(); ++index) {
      ASSERT_NEAR(length(points[index] - points[index - 1]) * (points.size() - 1), 1, 1e-9);
      ASSERT_GE(points[index].y, sqrt(3.0) * length(spoke(index)) - 1e-12);
      if (index == 1) continue;
      const double step =
          std::atan2(cross(spoke(index - 1), spoke(index)).y, dot(spoke(index - 1), spoke(index)));
      ASSERT_TRUE(step > 0 && step <= pi / 4 + 1e-9) << step;
      if (turned > pi) {
        ASSERT_NEAR(length(spoke(index)), radius, 1e-9);
        ASSERT_NEAR((points[index].y - points[index - 1].y) * 2 * pi / step, pitch, 1e-9);
      }
      turned += step;
    }
    ASSERT_GT(turned, 2 * pi);
    tips = tips + spoke(points.size() - 1);
  }
  EXPECT_LT(length(tips), 30 * radius);  // 100 radii if all had one phase
}

TEST(StrandGrowth, CurlsIntoAHelixThatClearsTheSurface) {
  expect_curls(0.02, 0.05, 0.005);
  expect_curls(0.02, 0.001, 1);
  expect_curls(0.02, 0.5, 1);
}

TEST(StrandGrowth, DependsOnTheSeedAlone) {
  const auto bits = [](std::uint64_t seed) {
    std::string all;
    for (const Polyline& strand : grow_strands(sphere_mesh(4), {20, 1, 0.1, 0.1, 0.2}, seed))
      all += raw_values(strand.points);
    return all;
  };
  EXPECT_TRUE(bits(1) == bits(1));
  EXPECT_FALSE(bits(1) == bits(2));
}

TEST(StrandGrowth, SaysWhyNothingCanGrow) {
  const auto error = [](const Growth& growth, const TriangleMesh& surface = uneven_square()) {
    return input_error([&] { grow_strands(surface, growth, 1); });
  };
  EXPECT_THAT(error({1, 1, 1, 0, 0, {0, -1, 0}, 89}),
              HasSubstr("no part of the surface faces within 89 degrees"));
  EXPECT_THAT(error({1, 1, 1}, {}), HasSubstr("no area"));
  EXPECT_THAT(error({0, 1, 1}), HasSubstr("'count'"));
  EXPECT_THAT(error({1, NAN, 1}), HasSubstr("'length'"));
  EXPECT_THAT(error({1, 1, 0}), HasSubstr("'segment_length'"));
  EXPECT_THAT(error({1, 1, 1, 0.1, 0}), HasSubstr("'curl_pitch'"));
  EXPECT_THAT(error({1, 1, 1, 0, 0, {0, 0, 0}}), HasSubstr("'towards'"));
  EXPECT_THAT(error({1000, 1, 1e-9}), HasSubstr("1e+12 points"));
}

TEST(Subdivide, SplitsEachSegmentEvenly) {
  Polyline open{{{0, 0, 0}, {3, 0, 0}, {3.25, 0, 0}, {5.25, 0, 0}}},
      loop{{{0, 0, 0}, {1, 0, 0}, {3, 0, 0}}, true};
  subdivide(open, 1.1);
  subdivide(loop, 1);
  EXPECT_EQ(strand_outline({open, loop}), "0 1 2 3 3.25 4.25 5.25 |0 1 2 3 2 1 o|");
  EXPECT_THAT(input_error([&] { subdivide(open, 0); }), HasSubstr("must be positive"));
  EXPECT_THAT(input_error([&] { subdivide(open, 1e-30); }), HasSubstr("use longer segments"));
}

}  // namespace
}  // namespace pliant::test
