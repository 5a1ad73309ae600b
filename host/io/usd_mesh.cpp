#include "io/usd_mesh.hpp"

#include "io/crate_reader.hpp"
#include "io/crate_writer.hpp"
#include "io/mesh_check.hpp"
#include "io/usd_geometry.hpp"

namespace pliant {
namespace {

constexpr const char* uv_name = "primvars:st";

}  // namespace

void write_usd_mesh(const std::filesystem::path& file, const RenderMesh& mesh, const FrameInfo& info) {
  require_writable(mesh, file);
  const auto corners = [](std::size_t) { return std::int32_t{3}; };
  UsdPrim prim{"Mesh",
               {borrowed_array("points", usd_points, mesh.positions),
                borrowed_array("velocities", usd_vectors, mesh.velocities),
                computed_array("faceVertexCounts", usd_ints, mesh.triangles.size(), corners),
                borrowed_array("faceVertexIndices", usd_ints, mesh.triangles),
                extent_array(mesh.positions, 0), display_color_array(info.color)},
               {{"subdivisionScheme", "none"}}};
  // An empty mesh states its empty UVs, or a stage would fill them in from another frame.
  if (mesh.uvs.size() == 3 * mesh.triangles.size()) {
    prim.arrays.push_back(borrowed_array(uv_name, usd_uvs, mesh.uvs, "faceVarying"));
  }
  write_crate(file, prim, info);
}

RenderMesh read_usd_mesh(const std::filesystem::path& file) {
  CrateReader reader(file);
  RenderMesh mesh;
  mesh.positions = reader.read<Float3>("points", usd_points);
  mesh.velocities = reader.read<Float3>("velocities", usd_vectors);
  mesh.triangles = reader.read<std::array<std::uint32_t, 3>>("faceVertexIndices", usd_ints);
  if (reader.has(uv_name)) mesh.uvs = reader.read<std::array<float, 2>>(uv_name, usd_uvs);
  if (!is_consistent(mesh) || !is_finite(mesh)) reader.fail_as_damaged();
  return mesh;
}

}  // namespace pliant
