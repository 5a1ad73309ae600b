#include "geometry/mesh_file.hpp"

#include <assimp/scene.h>

#include <assimp/Exporter.hpp>
#include <assimp/Importer.hpp>
#include <bit>
#include <limits>

#include "geometry/expectations.hpp"
#include "geometry/shape.hpp"
#include "geometry/test_meshes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

struct Format {
  const char* exporter;
  const char* extension;
};

// Binary FBX is left out: Assimp 5.2 cannot read back what it writes in that format.
constexpr std::array formats{Format{"objnomtl", ".obj"}, Format{"stl", ".stl"},  Format{"stlb", ".stl"},
                             Format{"ply", ".ply"},      Format{"plyb", ".ply"}, Format{"gltf2", ".gltf"},
                             Format{"glb2", ".glb"},     Format{"fbxa", ".fbx"}};

class MeshFile : public testing::Test {
 protected:
  /// The box from (0, 0, 0) to (1, 2, 3), in a node with the given transform.
  std::string exported(const Format& format, const aiMatrix4x4& transform = {}) const {
    Assimp::Importer importer;
    const aiScene* scene = importer.ReadFile(folder.write("source.obj", box_text).string(), 0);
    scene->mRootNode->mChildren[0]->mTransformation = transform;
    const std::filesystem::path file = folder.path() / (std::string("exported") + format.extension);
    EXPECT_EQ(Assimp::Exporter().Export(scene, format.exporter, file.string()), AI_SUCCESS);
    return read_bytes(file);
  }

  double volume_of(const std::string& name, const std::string& bytes) const {
    return volume(load_mesh_shape(folder.write(name, bytes)));
  }

  std::string error_of(const std::string& name, const std::string& bytes) const {
    return input_error([&] { read_mesh_file(folder.write(name, bytes)); });
  }

  ScratchFolder folder;
  std::string box_text = obj_text(box_mesh({{0, 0, 0}, {1, 2, 3}}));
};

std::string as_windows_utf16(const std::string& text) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : text)
    bytes += letter == '\n' ? std::string("\r\0\n\0", 4) : std::string{letter, '\0'};
  return bytes;
}

TEST_F(MeshFile, ReadsEveryFormatUnderAnyName) {
  for (const Format& format : formats) {
    std::string name = std::string("ma boîte") + format.extension;
    name.back() = static_cast<char>(name.back() - 'a' + 'A');
    EXPECT_NEAR(volume_of(name, exported(format)), 6, 1e-6) << format.exporter;
  }
}

TEST_F(MeshFile, ReadsTextFormatsAsWindowsSavesThem) {
  for (const Format& format : {formats[0], formats[1], formats[3], formats[5], formats[7]}) {
    const std::string name = std::string("box") + format.extension, text = exported(format);
    EXPECT_NEAR(volume_of(name, "\xEF\xBB\xBF" + text), 6, 1e-6) << format.exporter;
    EXPECT_NEAR(volume_of(name, as_windows_utf16(text)), 6, 1e-6) << format.exporter;
  }
}

TEST_F(MeshFile, AppliesNodeTransforms) {
  const aiMatrix4x4 transform(2, 0, 0, 10, 0, 2, 0, 20, 0, 0, 2, 30, 0, 0, 0, 1);
  for (const Format& format : {formats[6], formats[7]}) {
    const Bounds box = bounds(
        read_mesh_file(folder.write(std::string("box") + format.extension, exported(format, transform))));
    EXPECT_TRUE(near(box.min, {10, 20, 30}, 1e-5)) << format.exporter;
    EXPECT_TRUE(near(box.max, {12, 24, 36}, 1e-5)) << format.exporter;
  }
}

TEST_F(MeshFile, SplitsConcavePolygons) {
  const std::string prism =
      "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 1\nv 2 0 1\nv 2 1 1\nv 1 1 1\nv 1 2 1\nv "
      "0 2 1\n"
      "f 3 2 1 6 5 4\nf -4 -3 -2 \\\n -1 -6 -5\nf 1/1 2/1 8/1 7/1\nf 2 3 9 8\nf 3 4 10 9\nf 4 5 11 10\nf 5 6 "
      "12 11\n"
      "f 6 1 7 12\n";
  EXPECT_NEAR(volume_of("corner.obj", prism), 3, 1e-12);
}

TEST_F(MeshFile, ReadsABinaryStlThatBeginsWithSolid) {
  EXPECT_NEAR(volume_of("box.stl", exported(formats[2]).replace(0, 6, "solid ")), 6, 1e-6);
}

TEST_F(MeshFile, RefusesFilesThatAreCutShort) {
  for (const Format& format : formats) {
    const std::string name = std::string("cut") + format.extension, bytes = exported(format);
    for (const std::size_t size : {std::size_t{7}, bytes.size() / 4}) {
      EXPECT_THAT(error_of(name, bytes.substr(0, size)), AllOf(HasSubstr(name), HasSubstr("cut short")))
          << format.exporter << " at " << size;
    }
  }
  EXPECT_THAT(error_of("cut.obj", box_text + "f 1 2"), HasSubstr("cut.obj:21: a face needs three vertices"));
  EXPECT_THAT(error_of("cut.obj", box_text + "f 1 2 9"), HasSubstr("uses vertex 9 of only 8"));
}

TEST_F(MeshFile, RefusesNumbersThatAreNotFinite) {
  EXPECT_THAT(error_of("bad.obj", "v 0 nan 0\n" + box_text), HasSubstr("bad.obj:1: 'nan' is NaN"));
  EXPECT_THAT(error_of("bad.obj", "v 0 1e39 0\n" + box_text), HasSubstr("too large"));
  const auto nan = std::bit_cast<std::array<char, 4>>(std::numeric_limits<float>::quiet_NaN());
  EXPECT_THAT(error_of("bad.stl", exported(formats[2]).replace(96, 4, nan.data(), 4)),
              HasSubstr("bad.stl: a vertex is NaN"));
}

TEST_F(MeshFile, NamesOtherCauses) {
  EXPECT_THAT(error_of("a.obj", "v 0,5 0 0\n" + box_text),
              AllOf(HasSubstr("a.obj:1:"), HasSubstr("decimal comma")));
  EXPECT_THAT(error_of("a.obj", "v;0;0;0\n"), HasSubstr("semicolons"));
  EXPECT_THAT(error_of("a.obj", "v 0 0 0\n"), HasSubstr("no faces"));
  EXPECT_THAT(error_of("a.glb", "version https://git-lfs.github.com/spec/v1\n"), HasSubstr("Git LFS"));
  EXPECT_THAT(error_of("a.step", box_text), HasSubstr("must end in .obj"));
}

}  // namespace
}  // namespace pliant::test
