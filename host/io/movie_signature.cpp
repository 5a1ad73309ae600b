#include "io/movie_signature.hpp"

#include <fstream>

#include "io/layout.hpp"
#include "io/writable_file.hpp"

namespace pliant {
namespace {

std::string signature_box() {
  const std::string contents = "free" + std::string(signature) + "1";
  return std::string(3, '\0') + char(4 + contents.size()) + contents;
}

}  // namespace

void sign_movie(const std::filesystem::path& file) {
  WritableFile output = WritableFile::open_existing(file);
  output.write_at(std::filesystem::file_size(file), signature_box());
  output.close();
}

bool is_signed_movie(const std::filesystem::path& file) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(std::filesystem::symlink_status(file, unknown))) return false;
  std::string tail = signature_box();
  std::ifstream stream(file, std::ios::binary);
  return stream.seekg(-std::ssize(tail), std::ios::end).read(tail.data(), std::ssize(tail)) &&
         tail == signature_box();
}

}  // namespace pliant
