#include "io/checksum.hpp"

#include <xxhash.h>

#include <algorithm>
#include <fstream>
#include <new>
#include <vector>

namespace pliant {

Checksum::Checksum() : state_(XXH3_createState()) {
  if (!state_) throw std::bad_alloc();
  XXH3_64bits_reset(state_.get());
}

void Checksum::Free::operator()(XXH3_state_s* state) const { XXH3_freeState(state); }

void Checksum::add(std::string_view bytes) { XXH3_64bits_update(state_.get(), bytes.data(), bytes.size()); }

std::uint64_t Checksum::value() const { return XXH3_64bits_digest(state_.get()); }

bool add_file(Checksum& checksum, const std::filesystem::path& file, std::uint64_t most) {
  std::ifstream stream(file, std::ios::binary);
  std::vector<char> piece(std::size_t(1) << 18);
  while (most > 0 && stream) {
    stream.read(piece.data(), std::streamsize(std::min<std::uint64_t>(piece.size(), most)));
    checksum.add({piece.data(), std::size_t(stream.gcount())});
    most -= std::uint64_t(stream.gcount());
  }
  return stream.is_open() && !stream.bad();
}

}  // namespace pliant
