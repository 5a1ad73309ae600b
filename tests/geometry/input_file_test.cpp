#include "geometry/input_file.hpp"

#include "geometry/expectations.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using namespace std::string_view_literals;
using testing::HasSubstr;

TEST(DecodeText, GivesUtf8WithPlainLineEnds) {
  EXPECT_EQ(decode_text("\xEF\xBB\xBFx\r\ny\rz\n", "f"), "x\ny\nz\n");
  EXPECT_EQ(decode_text("\xFF\xFE\xE9\0\r\0\n\0\x3D\xD8\x00\xDE"sv, "f"), "é\n\U0001F600");
  EXPECT_EQ(decode_text("\xFE\xFF\x20\xAC\0x"sv, "f"), "€x");
  EXPECT_EQ(decode_text("x\0y\0"sv, "f"), "xy");
  EXPECT_EQ(decode_text("\xFF\xFE\0\0x\0\0\0"sv, "f"), "x");
}

TEST(DecodeText, RefusesBrokenUtf16) {
  EXPECT_EQ(input_error([] { decode_text("\xFF\xFEx\0y"sv, "f"); }),
            "f: the UTF-16 text is damaged or cut short");
}

TEST(ReadInputFile, NamesTheCause) {
  const ScratchFolder folder;
  const auto error = [&](const char* name) {
    return input_error([&] { read_input_file(folder.path() / name); });
  };
  folder.write("empty.obj", "");
  folder.write("Meshes/Cow.OBJ", "v");
  EXPECT_THAT(error("absent.obj"), HasSubstr("absent.obj: no such file"));
  EXPECT_THAT(error("empty.obj"), HasSubstr("empty.obj: the file is empty"));
  EXPECT_THAT(error("Meshes"), HasSubstr("is a folder"));
  EXPECT_THAT(error("meshes\\cow.obj"), HasSubstr("Meshes/Cow.OBJ'? Letter case"));
}

}  // namespace
}  // namespace pliant::test
