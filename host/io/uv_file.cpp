#include "io/uv_file.hpp"

#include "io/array_checks.hpp"
#include "io/array_file.hpp"

namespace pliant {

void write_uv_file(const std::filesystem::path& file, const FaceUvs& uvs) {
  ArrayFileWriter writer;
  writer.add("faces", uvs.faces, sizeof(int));
  writer.add("uvs", uvs.uvs, sizeof(float));
  writer.write(file);
}

FaceUvs read_uv_file(const std::filesystem::path& file) {
  ArrayFileReader reader(file);
  FaceUvs found;
  reader.read("faces", found.faces, sizeof(int));
  reader.read("uvs", found.uvs, sizeof(float));
  reader.require_sound(!found.uvs.empty() && are_uvs_of(found.uvs, found.faces.size()));
  return found;
}

}  // namespace pliant
