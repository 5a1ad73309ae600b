#include "geometry/mesh_file.hpp"

#include <assimp/DefaultIOSystem.h>
#include <assimp/MemoryIOWrapper.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fmt/core.h>

#include <algorithm>
#include <assimp/Importer.hpp>
#include <span>
#include <utility>

#include "geometry/input_file.hpp"
#include "geometry/mesh_checks.hpp"
#include "physics/matrix.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

/// Gives Assimp checked bytes in place of the main file. Files that it refers to come from the disk.
class CheckedFileSystem : public Assimp::DefaultIOSystem {
 public:
  CheckedFileSystem(std::string name, std::string bytes) : name_(std::move(name)), bytes_(std::move(bytes)) {}

  bool Exists(const char* name) const override { return name == name_ || DefaultIOSystem::Exists(name); }

  Assimp::IOStream* Open(const char* name, const char* mode) override {
    if (name != name_) return DefaultIOSystem::Open(name, mode);
    return new Assimp::MemoryIOStream(reinterpret_cast<const std::uint8_t*>(bytes_.data()), bytes_.size());
  }

 private:
  std::string name_, bytes_;
};

std::string read_checked(const std::filesystem::path& file, const std::string& extension, bool with_uvs) {
  std::string bytes = read_mesh_bytes(file);
  if (extension == ".obj") return checked_obj(bytes, file, with_uvs);
  if (extension == ".stl") return checked_stl(bytes, file);
  if (extension == ".ply") return checked_ply(bytes, file, with_uvs);
  if (extension == ".glb") return checked_glb(bytes, file);
  if (extension == ".gltf") return decode_text(bytes, file);
  if (extension == ".fbx") return bytes.starts_with("Kaydara FBX Binary") ? bytes : decode_text(bytes, file);
  throw InputError(
      file.string() +
      ": a mesh file must end in .obj, .stl, .ply, .gltf, .glb or .fbx; tetrahedra need type = 'tets'");
}

/// Appends the triangles of a node and of all below it. A point p of its parent is at linear p + offset.
void append_node(const aiScene& scene, const aiNode& node, Mat3d linear, Vec3d offset,
                 TexturedMesh& surface) {
  TriangleMesh& mesh = surface.mesh;
  const aiMatrix4x4& own = node.mTransformation;
  offset = offset + linear * Vec3d{own.a4, own.b4, own.c4};
  linear = linear * Mat3d{{own.a1, own.b1, own.c1}, {own.a2, own.b2, own.c2}, {own.a3, own.b3, own.c3}};
  const bool mirrored = determinant(linear) < 0;

  for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
    const aiMesh& part = *scene.mMeshes[index];
    const std::size_t first = mesh.vertices.size();
    for (const aiVector3D& vertex : std::span(part.mVertices, part.mNumVertices)) {
      mesh.vertices.push_back(offset + linear * Vec3d{vertex.x, vertex.y, vertex.z});
    }
    for (const aiFace& face : std::span(part.mFaces, part.mNumFaces)) {
      if (face.mNumIndices != 3) continue;
      const std::array<unsigned, 3> corners{face.mIndices[0], face.mIndices[mirrored ? 2 : 1],
                                            face.mIndices[mirrored ? 1 : 2]};
      const auto vertex = [&](int place) { return static_cast<int>(first + corners[place]); };
      if (part.HasTextureCoords(0)) {
        surface.uvs.resize(3 * mesh.faces.size());  // earlier parts may have had none
        for (const unsigned corner : corners) {
          const aiVector3D& uv = part.mTextureCoords[0][corner];
          surface.uvs.push_back({usable_uv(uv.x), usable_uv(uv.y)});
        }
      }
      mesh.faces.push_back({vertex(0), vertex(1), vertex(2)});
    }
  }
  for (const aiNode* child : std::span(node.mChildren, node.mNumChildren)) {
    append_node(scene, *child, linear, offset, surface);
  }
}

/// Every polygon's size and indices.
std::string list_polygons(const aiScene& scene) {
  std::string list;
  for (const aiMesh* part : std::span(scene.mMeshes, scene.mNumMeshes)) {
    for (const aiFace& face : std::span(part->mFaces, part->mNumFaces)) {
      list.append(reinterpret_cast<const char*>(&face.mNumIndices), sizeof face.mNumIndices);
      list.append(reinterpret_cast<const char*>(face.mIndices), face.mNumIndices * sizeof *face.mIndices);
    }
  }
  return list;
}

/// The triangles, and a list of the polygons that they came from.
std::pair<TexturedMesh, std::string> import_mesh(const std::filesystem::path& file, bool with_uvs) {
  const std::string extension = lower_case(file.extension().string());
  const std::string name = std::filesystem::path(file).replace_extension(extension).string();
  std::string bytes = read_checked(file, extension, with_uvs);
  // Assimp gives each corner of an OBJ face a vertex of its own, so only the text shows which are shared.
  std::string polygons = extension == ".obj" ? bytes.substr(bytes.find('f')) : "";
  Assimp::Importer importer;
  importer.SetIOHandler(new CheckedFileSystem(name, std::move(bytes)));  // the importer owns it
  const aiScene* scene = importer.ReadFile(name, aiProcess_ValidateDataStructure);
  if (scene != nullptr) {
    polygons += list_polygons(*scene);
    scene = importer.ApplyPostProcessing(aiProcess_Triangulate);
  }
  if (scene == nullptr) {
    throw InputError(
        fmt::format("{}: the file is damaged or cut short ({})", file.string(), importer.GetErrorString()));
  }

  TexturedMesh surface;
  if (scene->mRootNode != nullptr) append_node(*scene, *scene->mRootNode, identity<double>(), {}, surface);
  const TriangleMesh& mesh = surface.mesh;
  if (!surface.uvs.empty()) surface.uvs.resize(3 * mesh.faces.size());
  if (!std::ranges::all_of(mesh.vertices, [](const Vec3d& vertex) { return std::isfinite(sum(vertex)); })) {
    throw InputError(file.string() + ": a vertex is NaN or infinite");
  }
  if (mesh.faces.empty()) throw InputError(file.string() + ": the file holds no faces");
  return {std::move(surface), std::move(polygons)};
}

}  // namespace

TriangleMesh read_mesh_file(const std::filesystem::path& file) { return read_mesh_frame(file).mesh; }

TexturedMesh read_textured_mesh(const std::filesystem::path& file) { return import_mesh(file, true).first; }

MeshFrame read_mesh_frame(const std::filesystem::path& file) {
  auto [surface, polygons] = import_mesh(file, false);
  return {std::move(surface.mesh), std::hash<std::string>()(polygons)};
}

}  // namespace pliant
