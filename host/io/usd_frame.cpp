#include "io/usd_frame.hpp"

#include "io/crate_reader.hpp"
#include "io/crate_writer.hpp"
#include "io/frame_check.hpp"
#include "io/usd_geometry.hpp"

namespace pliant {
namespace {

constexpr const char* edges_name = "pliant:edges";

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

}  // namespace

void write_usd_frame(const std::filesystem::path& file, const BodyFrame& frame, const FrameInfo& info) {
  require_writable(frame, file);
  const auto width = static_cast<float>(info.spacing);
  require_finite(width, "width", file);
  const auto position = [&](std::size_t point) {
    const auto& [x, y, z] = frame.positions[point];
    return Float3{float(x), float(y), float(z)};
  };
  const auto id = [&](std::size_t point) { return std::int64_t{frame.ids[point]}; };
  UsdPrim prim{"Points",
               {computed_array("points", usd_points, frame.ids.size(), position),
                borrowed_array("velocities", usd_vectors, frame.velocities),
                computed_array("ids", usd_int64s, frame.ids.size(), id),
                computed_array(
                    "widths", usd_floats, 1, [width](std::size_t) { return width; }, "constant"),
                extent_array(frame.positions, width / 2), display_color_array(info.color)}};
  for (const Attribute& attribute : frame.attributes) prim.arrays.push_back(primvar_of(attribute));
  // A body whose last link has broken states its empty edges, or a stage would fill them in from another
  // frame.
  if (info.is_linked || !frame.edges.empty())
    prim.arrays.push_back(borrowed_array(edges_name, usd_ints, frame.edges));
  write_crate(file, prim, info);
}

BodyFrame read_usd_frame(const std::filesystem::path& file) {
  CrateReader reader(file);
  BodyFrame frame;
  frame.velocities = reader.read<Float3>("velocities", usd_vectors);
  const std::size_t count = frame.velocities.size();
  frame.positions.reserve(count);
  for (const auto& [x, y, z] : reader.read<Float3>("points", usd_points))
    frame.positions.push_back({x, y, z});
  frame.ids.reserve(count);
  for (const std::int64_t id : reader.read<std::int64_t>("ids", usd_int64s)) {
    if (!std::in_range<std::int32_t>(id)) reader.fail_as_damaged();
    frame.ids.push_back(static_cast<std::int32_t>(id));
  }
  if (frame.positions.size() != count || frame.ids.size() != count) reader.fail_as_damaged();
  if (reader.has(edges_name)) frame.edges = reader.read<std::array<std::uint32_t, 2>>(edges_name, usd_ints);
  if (!has_sound_edges(frame)) reader.fail_as_damaged();
  for (const CrateReader::Property& property : reader.properties()) {
    if (property.name.starts_with(primvar_prefix) && property.name != display_color_name) {
      frame.attributes.push_back(read_attribute(reader, property, count));
    }
  }
  return frame;
}

}  // namespace pliant
