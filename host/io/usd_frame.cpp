#include "io/usd_frame.hpp"

#include "io/crate_reader.hpp"
#include "io/crate_writer.hpp"
#include "io/frame_check.hpp"
#include "io/usd_curves.hpp"
#include "io/usd_geometry.hpp"

namespace pliant {
namespace {

constexpr const char* edges_name = "pliant:edges";
constexpr const char* curve_counts_name = "curveVertexCounts";
constexpr const char* id_primvar_name = "primvars:id";  ///< only Points have ids of their own

UsdArray primvar_of(const Attribute& attribute) {
  const bool is_vector = attribute.components == 3;
  return borrowed_array(std::string(primvar_prefix) + attribute.name, is_vector ? usd_float3s : usd_floats,
                        attribute.values, "vertex", is_vector ? 1 : attribute.components);
}

Attribute read_attribute(CrateReader& reader, const CrateReader::Property& primvar, std::size_t points) {
  constexpr std::size_t most_components = 1024;
  const bool is_vector = CrateType(primvar.value.type) == usd_float3s.element;
  const std::size_t components = is_vector ? 3 : primvar.element_size;
  if (components == 0 || components > most_components) reader.fail_as_damaged();
  Attribute attribute{primvar.name.substr(primvar_prefix.size()), static_cast<int>(components),
                      reader.read<float>(primvar.name, is_vector ? usd_float3s : usd_floats)};
  if (attribute.values.size() != points * components) reader.fail_as_damaged();
  return attribute;
}

/// The arrays that every kind of prim begins with.
UsdPrim moving_points(std::string_view type, const BodyFrame& frame) {
  const auto position = [&frame](std::size_t point) {
    const auto& [x, y, z] = frame.positions[point];
    return Float3{float(x), float(y), float(z)};
  };
  return {type,
          {computed_array("points", usd_points, frame.ids.size(), position),
           borrowed_array("velocities", usd_vectors, frame.velocities)}};
}

UsdArray equal_widths(float width, std::size_t count, std::string_view interpolation) {
  const auto each = [width](std::size_t) { return width; };
  return computed_array("widths", usd_floats, count, each, interpolation);
}

/// Adds the arrays that every kind of prim ends with.
void finish_and_write(const std::filesystem::path& file, UsdPrim prim, const BodyFrame& frame, float width,
                      const FrameInfo& info) {
  require_finite(width, "width", file);
  if (prim.type != "Points")
    prim.arrays.push_back(borrowed_array(id_primvar_name, usd_ints, frame.ids, "vertex"));
  prim.arrays.push_back(extent_array(frame.positions, width / 2));
  prim.arrays.push_back(display_color_array(info.color));
  for (const Attribute& attribute : frame.attributes) prim.arrays.push_back(primvar_of(attribute));
  // A body whose last link has broken states its empty edges, or a stage would fill them in from another
  // frame.
  if (info.is_linked || !frame.edges.empty())
    prim.arrays.push_back(borrowed_array(edges_name, usd_ints, frame.edges));
  write_crate(file, prim, info);
}

void write_as_points(const std::filesystem::path& file, const BodyFrame& frame, const FrameInfo& info) {
  const auto width = static_cast<float>(info.spacing);
  const auto id = [&](std::size_t point) { return std::int64_t{frame.ids[point]}; };
  UsdPrim prim = moving_points("Points", frame);
  prim.arrays.push_back(computed_array("ids", usd_int64s, frame.ids.size(), id));
  prim.arrays.push_back(equal_widths(width, 1, "constant"));
  finish_and_write(file, std::move(prim), frame, width, info);
}

void write_as_mesh(const std::filesystem::path& file, const BodyFrame& frame, const FrameInfo& info) {
  UsdPrim prim = moving_points("Mesh", frame);
  add_triangles(prim, frame.faces, info.form);
  finish_and_write(file, std::move(prim), frame, 0, info);
}

void write_as_curves(const std::filesystem::path& file, const BodyFrame& frame, const FrameInfo& info) {
  const auto width = static_cast<float>(2 * info.radius);
  const CurveFrame curves = as_curves(frame);
  UsdPrim prim = moving_points("BasisCurves", curves.vertices);
  prim.arrays.push_back(borrowed_array(curve_counts_name, usd_ints, curves.vertex_counts));
  prim.arrays.push_back(equal_widths(width, curves.vertices.ids.size(), "vertex"));
  prim.uniform_tokens.emplace_back("type", "linear");
  finish_and_write(file, std::move(prim), curves.vertices, width, info);
}

std::vector<std::int32_t> read_ids(CrateReader& reader) {
  if (reader.has(id_primvar_name)) return reader.read<std::int32_t>(id_primvar_name, usd_ints);
  std::vector<std::int32_t> ids;
  for (const std::int64_t id : reader.read<std::int64_t>("ids", usd_int64s)) {
    if (!std::in_range<std::int32_t>(id)) reader.fail_as_damaged();
    ids.push_back(static_cast<std::int32_t>(id));
  }
  return ids;
}

BodyFrame read_prim_vertices(CrateReader& reader) {
  BodyFrame frame;
  frame.velocities = reader.read<Float3>("velocities", usd_vectors);
  const std::size_t count = frame.velocities.size();
  frame.positions.reserve(count);
  for (const auto& [x, y, z] : reader.read<Float3>("points", usd_points))
    frame.positions.push_back({x, y, z});
  frame.ids = read_ids(reader);
  if (frame.positions.size() != count || frame.ids.size() != count) reader.fail_as_damaged();
  for (const CrateReader::Property& property : reader.properties()) {
    const std::string& name = property.name;
    if (name.starts_with(primvar_prefix) && name != display_color_name && name != id_primvar_name)
      frame.attributes.push_back(read_attribute(reader, property, count));
  }
  return frame;
}

}  // namespace

void write_usd_frame(const std::filesystem::path& file, const BodyFrame& frame, const FrameInfo& info) {
  require_writable(frame, file);
  if (has_faces(info.form) || !frame.faces.empty()) {
    write_as_mesh(file, frame, info);
  } else if (info.form == BodyForm::strands) {
    write_as_curves(file, frame, info);
  } else {
    write_as_points(file, frame, info);
  }
}

BodyFrame read_usd_frame(const std::filesystem::path& file) {
  CrateReader reader(file);
  BodyFrame frame = read_prim_vertices(reader);
  if (reader.has(curve_counts_name)) {
    std::optional<BodyFrame> strands =
        from_curves({reader.read<std::int32_t>(curve_counts_name, usd_ints), std::move(frame)});
    if (!strands) reader.fail_as_damaged();
    frame = std::move(*strands);
  } else if (reader.has(id_primvar_name)) {
    frame.faces = reader.read<std::array<std::uint32_t, 3>>(face_indices_name, usd_ints);
  }
  if (reader.has(edges_name)) frame.edges = reader.read<std::array<std::uint32_t, 2>>(edges_name, usd_ints);
  if (!has_sound_edges(frame) || !has_sound_faces(frame)) reader.fail_as_damaged();
  return frame;
}

}  // namespace pliant
