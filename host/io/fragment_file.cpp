#include "io/fragment_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "io/atomic_file.hpp"
#include "io/checksum.hpp"
#include "io/frame_reader.hpp"
#include "io/layout.hpp"
#include "io/number_packing.hpp"
#include "io/run_record.hpp"

namespace pliant {
namespace {

constexpr std::string_view fragment_header_end = "end_header\n";
/// No block of zstd unpacks to more than this many times its size.
constexpr std::size_t best_packing = std::size_t{1} << 15;

static_assert(sizeof(SkinFace) == 16 && sizeof(InterfaceFace) == 20);

/// Calls visit(name, array, size of one number) in the order of the file.
template <class Mesh, class Visit>
void visit_fragment_arrays(Mesh& mesh, const Visit& visit) {
  visit("vertices", mesh.vertices, sizeof(double));
  visit("skin", mesh.skin, sizeof(int));
  visit("uvs", mesh.uvs, sizeof(float));
  visit("interfaces", mesh.interfaces, sizeof(int));
  visit("centers", mesh.centers, sizeof(double));
  visit("links", mesh.links, sizeof(std::uint32_t));
}

void append_word(std::string& bytes, std::uint64_t word) {
  bytes.append(reinterpret_cast<const char*>(&word), sizeof(word));
}

bool is_sound(const FragmentMesh& mesh) {
  const auto all_below = [](const auto& indices, std::size_t count) {
    return std::ranges::all_of(indices, [&](auto index) { return std::size_t(index) < count; });
  };
  const std::size_t vertices = mesh.vertices.size(), fragments = mesh.centers.size();
  const auto is_place = [](const Vec3d& point) { return std::isfinite(sum(cast<float>(point))); };
  const auto is_uv = [](const auto& uv) { return std::isfinite(uv[0]) && std::isfinite(uv[1]); };
  const auto is_skin = [&](const SkinFace& face) {
    return all_below(face.corners, vertices) && std::size_t(face.fragment) < fragments;
  };
  const auto is_interface = [&](const InterfaceFace& face) {
    return all_below(face.corners, vertices) && all_below(face.fragments, fragments);
  };
  const auto is_link = [&](const auto& link) { return link[0] < link[1] && link[1] < fragments; };
  return std::ranges::all_of(mesh.vertices, is_place) && std::ranges::all_of(mesh.centers, is_place) &&
         std::ranges::all_of(mesh.skin, is_skin) && std::ranges::all_of(mesh.interfaces, is_interface) &&
         (mesh.uvs.empty() || mesh.uvs.size() == 3 * mesh.skin.size()) &&
         std::ranges::all_of(mesh.uvs, is_uv) && std::ranges::all_of(mesh.links, is_link) &&
         std::ranges::adjacent_find(mesh.links, std::greater_equal()) == mesh.links.end();
}

/// Leaves the reader at the first array.
void require_checksum(FrameReader& reader, const std::filesystem::path& file) {
  reader.require(1, sizeof(std::uint64_t));
  const std::size_t start = reader.header().size(), end = start + reader.remaining() - sizeof(std::uint64_t);
  reader.seek(end);
  Checksum checksum;
  if (!add_file(checksum, file, end) || checksum.value() != reader.read_value<std::uint64_t>())
    reader.fail("it is damaged: its checksum does not match");
  reader.seek(start);
}

}  // namespace

void write_fragment_file(const std::filesystem::path& file, const FragmentMesh& mesh) {
  std::string bytes = fmt::format("{}{}\n", signature, output_format), arrays;
  visit_fragment_arrays(mesh, [&](std::string_view name, const auto& values, std::size_t width) {
    bytes += fmt::format("{} {}\n", name, values.size());
    const std::string packed =
        pack_numbers({reinterpret_cast<const char*>(values.data()), std::span(values).size_bytes()}, width);
    append_word(arrays, packed.size());
    arrays += packed;
  });
  bytes.append(fragment_header_end).append(arrays);
  Checksum checksum;
  checksum.add(bytes);
  append_word(bytes, checksum.value());
  AtomicFile output(file);
  output.write(bytes);
  output.commit_to_disk();
}

FragmentMesh read_fragment_file(const std::filesystem::path& file) {
  FrameReader reader(file, fragment_header_end);
  require_checksum(reader, file);
  FragmentMesh mesh;
  visit_fragment_arrays(mesh, [&]<class T>(std::string_view name, std::vector<T>& values, std::size_t width) {
    const std::size_t count = reader.count_after(fmt::format("\n{} ", name));
    std::vector<char> packed;
    reader.read(packed, reader.read_value<std::uint64_t>());
    if (count > packed.size() * best_packing / sizeof(T)) reader.fail("its header is damaged");
    values.resize(count);
    const std::span bytes(reinterpret_cast<char*>(values.data()), count * sizeof(T));
    if (!unpack_numbers({packed.data(), packed.size()}, bytes, width))
      reader.fail(fmt::format("it is damaged: its {} cannot be unpacked", name));
  });
  if (!is_sound(mesh)) reader.fail("it is damaged: its arrays do not fit each other");
  return mesh;
}

}  // namespace pliant
