#pragma once

// What the fuzzer and its seeded slice in the tests share. An input is one byte that picks the reader, then
// the file. A form feed parts TetGen's two files.

#include <stdexcept>

#include "geometry/tet_file.hpp"
#include "geometry/tet_fixtures.hpp"
#include "geometry/tet_formats.hpp"
#include "pliant/error.hpp"

namespace pliant::test {

inline std::vector<std::string> tet_fuzz_seeds() {
  std::vector<std::string> seeds{"3" + node_file(0) + '\f' + ele_file(0),
                                 "3" + node_file(1) + '\f' + ele_file(1)};
  for (const auto& [name, bytes] : tet_fixtures()) {
    seeds.push_back((name.ends_with(".msh") ? '0' : name.ends_with(".vtk") ? '1' : '2') + bytes);
  }
  return seeds;
}

inline TetMesh parse_fuzz_input(std::string_view input) {
  const std::string_view bytes = input.substr(1);
  const std::size_t parting = std::min(bytes.find('\f'), bytes.size());
  switch (input[0] & 3) {
    case 0:
      return parse_gmsh(bytes, "fuzz");
    case 1:
      return parse_vtk(bytes, "fuzz");
    case 2:
      return parse_medit(bytes, "fuzz");
    default:
      return parse_tetgen(bytes.substr(0, parting), "fuzz", bytes.substr(std::min(parting + 1, bytes.size())),
                          "fuzz");
  }
}

/// Whether the input was accepted. Throws std::logic_error unless it gives a sound mesh or names its file.
inline bool read_fuzz_input(std::string_view input) {
  if (input.empty()) return false;
  try {
    const TetMesh mesh = mended(parse_fuzz_input(input), "fuzz");
    const auto is_sound = [&](const Tet& tet) { return mesh.volume_of(tet) > 0; };
    if (!std::ranges::all_of(mesh.tets, is_sound) || !std::isfinite(volume(mesh)) ||
        boundary_faces(mesh).empty()) {
      throw std::logic_error("an unsound mesh was accepted");
    }
    return true;
  } catch (const InputError& error) {
    if (!std::string_view(error.what()).starts_with("fuzz:")) throw std::logic_error(error.what());
    return false;
  }
}

}  // namespace pliant::test
