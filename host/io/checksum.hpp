#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <memory>
#include <string_view>

struct XXH3_state_s;

namespace pliant {

/// The 64-bit XXH3 of bytes that arrive in pieces.
class Checksum {
 public:
  Checksum();
  void add(std::string_view bytes);
  std::uint64_t value() const;

 private:
  struct Free {
    void operator()(XXH3_state_s* state) const;
  };
  std::unique_ptr<XXH3_state_s, Free> state_;
};

/// Adds a file's first `most` bytes. Returns false if it cannot be read.
bool add_file(Checksum& checksum, const std::filesystem::path& file,
              std::uint64_t most = std::numeric_limits<std::uint64_t>::max());

}  // namespace pliant
