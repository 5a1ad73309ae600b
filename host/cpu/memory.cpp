#include "cpu/memory.hpp"

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <string>

#include "pliant/error.hpp"

namespace pliant::cpu {
namespace {

constexpr std::size_t line = 64;
constexpr std::size_t page = 4096;
#ifdef PLIANT_SANITIZE
constexpr std::size_t large = std::size_t(1) << 32;  // it guards only what comes from the heap
#else
constexpr std::size_t large = std::size_t(1) << 16;
#endif

[[noreturn]] void out_of_memory(std::size_t bytes) {
  throw RunError("out of memory: could not get another " + std::to_string(bytes >> 20) + " MiB");
}

}  // namespace

Allocation::Allocation(std::size_t bytes) {
  if (bytes < large) {
    void* memory = std::aligned_alloc(line, (bytes / line + 1) * line);
    if (memory == nullptr) out_of_memory(bytes);
    memory_ = {memory, Release{bytes, 0, 0}};
    return;
  }
  const std::size_t mapped = bytes + page;
  void* memory = mmap(nullptr, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) out_of_memory(bytes);
  madvise(memory, mapped, MADV_HUGEPAGE);
  // A kernel walks 15 columns in step. If all began on a page they would fight over one set of the cache, so
  // each begins on a line that a hash of its address picks.
  const std::uint64_t hash = reinterpret_cast<std::uintptr_t>(memory) / page * 0x9e3779b97f4a7c15ULL;
  memory_ = {memory, Release{bytes, (hash >> 58) * line, mapped}};
}

void Allocation::Release::operator()(void* memory) const {
  if (mapped > 0) {
    munmap(memory, mapped);
  } else {
    std::free(memory);
  }
}

}  // namespace pliant::cpu
