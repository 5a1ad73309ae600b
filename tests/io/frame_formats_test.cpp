#include "io/frame_formats.hpp"

#include <cstring>
#include <limits>

#include "io/sample_data.hpp"
#include "io/sample_forms.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::HasSubstr;

BodyFrame linked_frame() {
  BodyFrame frame = sample_frame(4);
  frame.edges = {{0, 1}, {1, 3}, {2, 3}};
  frame.attributes.push_back({"orientation", 4, {0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0}});
  return frame;
}

class EveryFormat : public testing::TestWithParam<FrameFormat> {
 protected:
  void write(const BodyFrame& frame) const { GetParam().write(file, frame, {12, 24, 0.01, {1, 0.5F, 0}}); }
  BodyFrame read() const { return GetParam().read(file); }

  ScratchFolder folder;
  std::filesystem::path file = folder.path() / "frame";
};

INSTANTIATE_TEST_SUITE_P(Frames, EveryFormat, testing::ValuesIn(frame_formats),
                         [](const auto& format) { return std::string(format.param.name); });

TEST_P(EveryFormat, ReadsBackWhatWasWritten) {
  for (const int count : {0, 1, 70000}) {
    const BodyFrame written = sample_frame(count);
    write(written);
    const BodyFrame frame = read();
    EXPECT_EQ(frame.positions, written.positions);
    EXPECT_EQ(frame.velocities, written.velocities);
    EXPECT_EQ(frame.ids, written.ids);
    ASSERT_EQ(frame.attributes.size(), written.attributes.size());
    for (std::size_t index = 0; index < frame.attributes.size(); ++index) {
      EXPECT_EQ(frame.attributes[index].name, written.attributes[index].name);
      EXPECT_EQ(frame.attributes[index].components, written.attributes[index].components);
      EXPECT_EQ(frame.attributes[index].values, written.attributes[index].values);
    }
  }
}

TEST_P(EveryFormat, ReadsBackEdgesAndQuaternions) {
  const BodyFrame written = linked_frame();
  write(written);
  const BodyFrame frame = read();
  EXPECT_EQ(frame.edges, written.edges);
  EXPECT_EQ(frame.ids, written.ids);
  EXPECT_EQ(frame.attributes.back().name, "orientation");
  EXPECT_EQ(frame.attributes.back().values, written.attributes.back().values);
}

TEST_P(EveryFormat, RefusesEdgesThatAreNotPairsOfPointsInOrder) {
  BodyFrame frame = linked_frame();
  write(frame);
  std::string bytes = read_bytes(file);
  bytes[bytes.find(std::string("\1\0\0\0\3\0\0\0\2\0\0\0\3\0\0\0", 16)) + 12] = 4;
  folder.write("frame", bytes);
  EXPECT_THAT([&] { read(); }, throws_with<InputError>(file.string(), "damaged"));
  std::swap(frame.edges[0], frame.edges[1]);
  EXPECT_THROW(write(frame), std::invalid_argument);
}

TEST_P(EveryFormat, ReadsBackFacesAndStrandsAsTheyLosePoints) {
  BodyFrame with_both = cube_frame(1);
  with_both.edges = {{0, 1}, {0, 8}};
  const std::vector<std::pair<BodyFrame, BodyForm>> bodies{{with_both, BodyForm::solid},
                                                           {sheet_frame(1, 2), BodyForm::sheet},
                                                           {strand_and_loop(), BodyForm::strands}};
  const auto contents = [](const BodyFrame& frame) {
    return std::tuple(frame.positions, frame.velocities, frame.ids, frame.edges, frame.faces,
                      frame.attributes.size(), frame.attributes.at(0).values);
  };
  for (const auto& [whole, form] : bodies) {
    for (const BodyFrame& written :
         {whole, without_points(whole, {1, 4}), without_points(whole, whole.ids)}) {
      GetParam().write(file, written, {.form = form, .radius = 0.1});
      EXPECT_EQ(contents(read()), contents(written));
    }
  }
}

TEST_P(EveryFormat, RefusesFacesThatAreNotTrianglesOfItsPoints) {
  BodyFrame frame = sample_frame(4);
  frame.faces = {{2, 1, 3}};
  write(frame);
  std::string bytes = read_bytes(file);
  bytes[bytes.find(std::string("\2\0\0\0\1\0\0\0\3\0\0\0", 12))] = 4;
  folder.write("frame", bytes);
  EXPECT_THAT([&] { read(); }, throws_with<InputError>(file.string(), "damaged"));
  frame.faces[0][0] = 4;
  EXPECT_THROW(write(frame), std::invalid_argument);
}

TEST_P(EveryFormat, GivesTheSameBytesEveryTime) {
  write(sample_frame(100));
  const std::string first = read_bytes(file);
  write(sample_frame(100));
  EXPECT_EQ(read_bytes(file), first);
}

TEST_P(EveryFormat, WritesNothingIfAValueIsNotFinite) {
  BodyFrame too_far = sample_frame(3), too_fast = too_far, undefined = too_far;
  too_far.positions[1][2] = 1e39;
  too_fast.velocities[2][0] = -std::numeric_limits<float>::infinity();
  undefined.attributes[2].values[8] = std::numeric_limits<float>::quiet_NaN();
  EXPECT_THAT([&] { write(too_far); }, throws_with<RunError>(file.string(), "position of point 9"));
  EXPECT_THAT([&] { write(too_fast); }, throws_with<RunError>("velocity of point 11"));
  EXPECT_THAT([&] { write(undefined); }, throws_with<RunError>("stress of point 7"));
  EXPECT_THAT(files_under(folder.path()), testing::IsEmpty());
}

TEST_P(EveryFormat, AFailedWriteKeepsTheOldFileAndNamesTheCause) {
  write(sample_frame(2));
  EXPECT_THAT(failure_with_files_up_to<RunError>(5000, [&] { write(sample_frame(1000)); }),
              HasSubstr(file.string() + ": File too large"));
  EXPECT_EQ(read().ids.size(), 2);
  EXPECT_THAT(files_under(folder.path()), testing::ElementsAre("frame"));
}

TEST_P(EveryFormat, RefusesAFileCutAtAnyByte) {
  for (const BodyFrame& frame : {sample_frame(2), linked_frame(), sheet_frame(1, 1)}) {
    write(frame);
    for (std::size_t size = std::filesystem::file_size(file); size-- > 0;) {
      std::filesystem::resize_file(file, size);
      ASSERT_THAT([&] { read(); }, throws_with<InputError>(file.string())) << size;
    }
  }
}

TEST_P(EveryFormat, RefusesForeignNewerAndMiscountedFiles) {
  EXPECT_THAT([&] { read(); }, throws_with<InputError>("No such file"));
  folder.write("frame", "ply\nformat ascii 1.0\nelement vertex 0\nend_header\n");
  EXPECT_THAT([&] { read(); }, throws_with<InputError>("not a frame that Pliant wrote"));

  const auto write_edited = [&](const std::string& from, const std::string& to) {
    write(sample_frame(777));
    std::string bytes = read_bytes(file);
    folder.write("frame", bytes.replace(bytes.find(from), from.size(), to));
  };
  write_edited("output format 1", "output format 2");
  EXPECT_THAT([&] { read(); }, throws_with<InputError>("newer Pliant"));
  if (GetParam().name == "usd") {  // its counts are binary, and 777 is 0x309
    write_edited({"\x09\x03\0\0\0\0\0\0", 8}, {"\x09\x03\0\0\0\0\x01\0", 8});
  } else {
    write_edited("777", "777000000000000");
  }
  EXPECT_THROW(read(), InputError);
}

TEST(PlyFrame, HasTheDocumentedLayout) {
  const ScratchFolder folder;
  BodyFrame frame = sample_frame(1);
  frame.attributes.pop_back();
  write_ply_frame(folder.path() / "frame", frame, 0.125);

  const std::string header =
      "ply\nformat binary_little_endian 1.0\ncomment Pliant output format 1\ncomment time 0.125\n"
      "element vertex 1\nproperty float x\nproperty float y\nproperty float z\n"
      "property float vx\nproperty float vy\nproperty float vz\nproperty int id\n"
      "property float plastic_strain\nproperty float rest_position_x\nproperty float rest_position_y\n"
      "property float rest_position_z\nend_header\n";
  const struct {
    std::array<float, 6> motion{0.5F, -0.0F, 0.25F, 1, 0, -3};
    std::int32_t id = 7;
    std::array<float, 4> attributes{10, 30, 31, 32};
  } vertex;
  EXPECT_EQ(read_bytes(folder.path() / "frame"),
            header + std::string(reinterpret_cast<const char*>(&vertex), sizeof(vertex)));
}

TEST(PlyFrame, NamesAMatrixRowByRow) {
  const ScratchFolder folder;
  write_ply_frame(folder.path() / "frame", sample_frame(0), 0);
  EXPECT_THAT(
      read_bytes(folder.path() / "frame"),
      HasSubstr("stress_xx\nproperty float stress_xy\nproperty float stress_xz\nproperty float stress_yx\n"));
}

TEST(VtuFrame, KeepsDoublePrecisionAndTheTime) {
  const ScratchFolder folder;
  BodyFrame frame = sample_frame(1);
  frame.positions[0][0] = 1000 + 1e-9;
  write_vtu_frame(folder.path() / "frame", frame, 0.125);
  EXPECT_EQ(read_vtu_frame(folder.path() / "frame").positions, frame.positions);
  EXPECT_THAT(read_bytes(folder.path() / "frame"), testing::ContainsRegex("TimeValue[^>]*>0.125<"));
}

TEST(VtuFrame, OffsetsLeadToTheArrays) {
  const ScratchFolder folder;
  write_vtu_frame(folder.path() / "frame", sample_frame(3), 0);
  const std::string bytes = read_bytes(folder.path() / "frame");
  const auto array = [&]<class T>(const std::string& name, T) {
    const std::size_t offset =
        std::stoul(bytes.substr(bytes.find("offset=\"", bytes.find("Name=\"" + name)) + 8));
    const char* data = bytes.data() + bytes.find("\n_") + 2 + offset;
    std::uint64_t size = 0;
    std::memcpy(&size, data, sizeof(size));
    std::vector<T> values(size / sizeof(T));
    std::memcpy(values.data(), data + sizeof(size), size);
    return values;
  };
  EXPECT_THAT(array("id", 0), testing::ElementsAre(7, 9, 11));
  EXPECT_THAT(array("plastic_strain", 0.0F), testing::ElementsAre(10, 110, 210));
  EXPECT_THAT(array("connectivity", 0), testing::ElementsAre(0, 1, 2));
  EXPECT_THAT(array("offsets", 0), testing::ElementsAre(1, 2, 3));
  EXPECT_THAT(array("types", std::uint8_t{}), testing::ElementsAre(1, 1, 1));
}

}  // namespace
}  // namespace pliant::test
