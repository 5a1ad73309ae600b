#include "emulator/mapping.hpp"

#include <sys/mman.h>

#include <string>

#ifdef PLIANT_SANITIZE
#include <sanitizer/asan_interface.h>
#endif

#include "pliant/error.hpp"

namespace pliant::emulator {

Mapping::Mapping(std::size_t bytes) : size_(bytes) {
  void* pages =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (pages == MAP_FAILED) {  // NOLINT(performance-no-int-to-ptr): inside the system's macro.
    throw RunError("out of memory: the CUDA emulator could not map " + std::to_string(bytes) + " bytes");
  }
  data_ = static_cast<std::byte*>(pages);
}

Mapping& Mapping::operator=(Mapping&& other) noexcept {
  std::swap(data_, other.data_);
  std::swap(size_, other.size_);
  return *this;
}

Mapping::~Mapping() {
  if (data_ == nullptr) return;
#ifdef PLIANT_SANITIZE
  __asan_unpoison_memory_region(data_, size_);  // of a stack's marks, before something else is mapped here
#endif
  munmap(data_, size_);
}

void Mapping::allow_access() const noexcept { mprotect(data_, size_, PROT_READ | PROT_WRITE); }

void Mapping::forbid_access(std::size_t bytes) const noexcept { mprotect(data_, bytes, PROT_NONE); }

}  // namespace pliant::emulator
