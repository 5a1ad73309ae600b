// The entry points of libFuzzer. scripts/fuzz_tets.sh builds and runs this.

#include <fstream>

#include "geometry/tet_fuzzing.hpp"

/// The first argument is the corpus folder, which gets the seeds.
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {  // NOLINT(readability-identifier-naming)
  if (*count < 2) return 0;
  int number = 0;
  for (const std::string& seed : pliant::test::tet_fuzz_seeds()) {
    std::ofstream(fmt::format("{}/seed_{}", (*arguments)[1], number++), std::ios::binary) << seed;
  }
  return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  pliant::test::read_fuzz_input({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
