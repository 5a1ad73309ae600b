#include "io/usd_mesh.hpp"

#include "io/crate_reader.hpp"
#include "io/crate_writer.hpp"
#include "io/mesh_check.hpp"
#include "io/usd_geometry.hpp"

namespace pliant {
namespace {

constexpr const char* uv_name = "primvars:st";
constexpr const char* crack_name = "primvars:crack";

/// As a value for shaders, and as a subset that a material can be bound to.
void add_crack_tags(UsdPrim& prim, const std::vector<std::uint8_t>& cracks) {
  const auto tag = [&cracks](std::size_t face) { return std::int32_t{cracks[face]}; };
  prim.arrays.push_back(computed_array(crack_name, usd_ints, cracks.size(), tag, "uniform"));
  const auto write_faces = [&cracks](AtomicFile& output) {
    for (std::size_t face = 0; face < cracks.size(); ++face) {
      if (cracks[face] != 0) output.write_value(static_cast<std::int32_t>(face));
    }
  };
  const auto count = static_cast<std::size_t>(std::ranges::count(cracks, 1));
  prim.child = std::make_unique<UsdPrim>(
      UsdPrim{"GeomSubset", {{"indices", usd_ints, count, write_faces}}, {{"elementType", "face"}}, "crack"});
  // USD objects to a family with no faces.
  if (count == 0) return;
  prim.uniform_tokens.emplace_back("subsetFamily:materialBind:familyType", "nonOverlapping");
  prim.child->uniform_tokens.emplace_back("familyName", "materialBind");
}

}  // namespace

void write_usd_mesh(const std::filesystem::path& file, const RenderMesh& mesh, const FrameInfo& info) {
  require_writable(mesh, file);
  UsdPrim prim{"Mesh",
               {borrowed_array("points", usd_points, mesh.positions),
                borrowed_array("velocities", usd_vectors, mesh.velocities)}};
  add_triangles(prim, mesh.triangles, info.form);
  prim.arrays.push_back(extent_array(mesh.positions, 0));
  prim.arrays.push_back(display_color_array(info.color));
  // An empty mesh states its empty UVs, or a stage would fill them in from another frame.
  if (mesh.uvs.size() == 3 * mesh.triangles.size()) {
    prim.arrays.push_back(borrowed_array(uv_name, usd_uvs, mesh.uvs, "faceVarying"));
  }
  if (info.is_linked || !mesh.cracks.empty()) add_crack_tags(prim, mesh.cracks);
  write_crate(file, prim, info);
}

RenderMesh read_usd_mesh(const std::filesystem::path& file) {
  CrateReader reader(file);
  RenderMesh mesh;
  mesh.positions = reader.read<Float3>("points", usd_points);
  mesh.velocities = reader.read<Float3>("velocities", usd_vectors);
  mesh.triangles = reader.read<std::array<std::uint32_t, 3>>(face_indices_name, usd_ints);
  if (reader.has(uv_name)) mesh.uvs = reader.read<std::array<float, 2>>(uv_name, usd_uvs);
  if (reader.has(crack_name)) {
    for (const std::uint32_t tag : reader.read<std::uint32_t>(crack_name, usd_ints)) {
      if (tag > 1) reader.fail_as_damaged();
      mesh.cracks.push_back(static_cast<std::uint8_t>(tag));
    }
  }
  if (!is_consistent(mesh) || !is_finite(mesh)) reader.fail_as_damaged();
  return mesh;
}

}  // namespace pliant
