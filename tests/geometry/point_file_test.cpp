#include "geometry/point_file.hpp"

#include "geometry/cloud_spacing.hpp"
#include "geometry/expectations.hpp"
#include "geometry/sampling.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

void expect_two_points(const std::string& bytes, const std::string& name = "a.csv") {
  SCOPED_TRACE(bytes);
  const ScratchFolder folder;
  const std::vector<Vec3d> points = read_point_file(folder.write(name, bytes));
  ASSERT_EQ(points.size(), 2U);
  EXPECT_TRUE(near(points[0], {0.5, -2, 3}));
  EXPECT_TRUE(near(points[1], {4, 5, 6}));
}

void expect_error(const std::string& bytes, const std::string& cause, const std::string& name = "a.csv") {
  const ScratchFolder folder;
  EXPECT_THAT(input_error([&] { read_point_file(folder.write(name, bytes)); }), HasSubstr(name + cause));
}

std::string ply_header(const std::string& format) {
  return "ply\nformat " + format +
         " 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\nend_header\n";
}

TEST(PointFile, ReadsTablesAsTheyAreWritten) {
  for (const char* text :
       {"0.5,-2,3\n4,5,6", "  0.5  -2\t3 9\n\n4 5 6 9\n", "0,5 -2 3\n4 5 6\n", "0.5, -2, 3,\n4, 5, 6,\n,,,\n",
        "\xEF\xBB\xBFX;Y;Z\r\n0,5;-2;3\r\n4;5;6\r\n",
        "Scan 7\nid\tz (m)\ty (m)\tx (m)\n1\t3\t-2\t5e-1\n2\t6\t5\t4\n",
        "\"Points:0\",\"Points:1\",\"Points:2\"\n\"0,5\",-2,3\n4,5,6\n", "# id x y z\n1,0.5,-2,3\n2,4,5,6\n",
        "# z is up, y is north and x is east\n0.5 -2 3\n4 5 6\n",
        "px,x,y,z,note\n9,0.5,-2,3,\n9,4,5,6,a\n"}) {
    expect_two_points(text);
  }
  std::string wide = "\xFF\xFE";
  for (const char letter : "x,y,z\r\n0.5,-2,3\r\n4,5,6"s) wide += {letter, '\0'};
  expect_two_points(wide);
}

TEST(PointFile, ReadsPly) {
  expect_two_points(ply_header("ascii") + "0.5 -2 3\n4 5 6\n", "a.PLY");
  const std::array<float, 6> values{0.5, -2, 3, 4, 5, 6};
  const std::string binary = ply_header("binary_little_endian") +
                             std::string(reinterpret_cast<const char*>(values.data()), sizeof values);
  expect_two_points(binary, "a.ply");
  expect_error(binary.substr(0, binary.size() - 1), ": the file is cut short", "a.ply");
  expect_error(ply_header("ascii") + "0 0 0\n1 nan 1\n", ":9: 'nan' is NaN", "a.ply");
}

TEST(PointFile, NamesTheLineAndTheCause) {
  expect_error("", ": the file is empty");
  expect_error("x,y,z\n", ": the file holds no points");
  expect_error("1,2,3\n1,NaN,3\n", ":2: 'NaN' is NaN");
  expect_error("x,y,z\n1,,3\n", ":2: the value of y is empty");
  expect_error("1,2,3\n1,2", ":2: this row has 2 values, not 3");
  expect_error("1,two,3\n1,2,3\n", ":1: '1,two,3' is neither");
  expect_error("1,2,3\n#DIV/0!,2,3\n", ":2: '#DIV/0!' is not a number");
  expect_error("x,y,z\n0,1,0,2,0,3\n", ":2: this row has 6 values, not 3; with decimal commas");
  expect_error("0,1,0,2,0,3\n", ":1: these 6 whole numbers");
  expect_error("1,250\t2\t3\n", ":1: a comma here may be");
  expect_error("1,5;2;3\n1.5;2;3\n", ":2: line 2 has a decimal point");
  expect_error("1 0.5 0 0\n2 0.6 0 0\n", ":1: the first column seems to number");
}

std::vector<Vec3d> cloud(const Vec3d& half_size, Sampling sampling) {
  const Primitive box{PrimitiveKind::box, {5, 0, 0}, rotation_matrix({1, 2, 3}), half_size};
  return sample(box, 0.1, sampling, 0).positions;
}

TEST(CloudSpacing, IsThatOfALatticeHoweverThin) {
  for (const Vec3d& half_size : {splat(1.0), splat(0.1), Vec3d{1, 0.05, 1}}) {
    EXPECT_NEAR(estimate_spacing(cloud(half_size, Sampling::grid)).value_or(0), 0.1, 1e-9);
  }
  EXPECT_FALSE(estimate_spacing({{1, 2, 3}, {1, 2, 3}}));
}

TEST(CloudSpacing, FollowsTheDensityOfOtherClouds) {
  for (const Vec3d& half_size : {splat(1.0), splat(0.3), Vec3d{1, 0.2, 1}}) {
    std::vector<Vec3d> points = cloud(half_size, Sampling::poisson);
    points.push_back({1e3, 0, 0});
    EXPECT_NEAR(estimate_spacing(points).value_or(0), 0.1, 0.001);
  }
  std::vector<Vec3d> body_centered = cloud(splat(0.5), Sampling::grid);
  for (const Vec3d& point : cloud(splat(0.5), Sampling::grid)) {
    body_centered.push_back(point + rotation_matrix({1, 2, 3}) * splat(0.05));
  }
  EXPECT_NEAR(estimate_spacing(body_centered).value_or(0), 0.1 / std::cbrt(2), 0.001);
}

}  // namespace
}  // namespace pliant::test
