#include "emulator/memory_checks.hpp"

#include <cstring>
#include <string>
#include <utility>

#include "emulator/fault.hpp"
#include "emulator/launch.hpp"

namespace pliant::emulator {
namespace {

/// An access as a fault tells of it. The failures are out of line to keep the checks short.
struct Attempt {
  Access access;
  const char* container;
  std::ptrdiff_t index;
  std::size_t count;
  std::size_t element_size;

  std::string text() const {
    return std::string(name_of(access)) + " of element " + std::to_string(index) + " in a " + container +
           " of " + std::to_string(count) + " (" + std::to_string(element_size) + " bytes each)";
  }

  [[noreturn, gnu::noinline]] void reject(const char* problem, const char* hint = "") const {
    fail(std::string(problem) + ": " + text() + hint);
  }

  [[noreturn, gnu::noinline]] void reject_race(const char* memory, Stamp earlier) const {
    const Launch& launch = Launch::current();
    fail(std::string("race on ") + memory + " memory: " + text() + " races with " +
         launch.device().races.describe(earlier, launch.thread_index()));
  }
};

History* byte_histories(Allocation& allocation) {
  if (allocation.byte_histories.data() == nullptr) {
    allocation.byte_histories = Mapping(allocation.contents.size() * sizeof(History));
  }
  return reinterpret_cast<History*>(allocation.byte_histories.data());
}

/// Checks and records an access in units of `Unit` bytes, each of which has one history.
template <Access Kind, std::size_t Unit>
void track(const Launch& launch, const Attempt& attempt, std::byte* written, History* history) {
  static constexpr std::array<std::uint8_t, word_bytes> all_written{1, 1, 1, 1};
  const RaceDetector& races = launch.device().races;
  for (const std::byte* end = written + attempt.element_size; written != end; written += Unit, ++history) {
    if constexpr (Kind == Access::write) {
      std::memcpy(written, all_written.data(), Unit);
    } else if (std::memcmp(written, all_written.data(), Unit) != 0) {
      attempt.reject("unwritten device memory");
    }
    if (const Stamp* earlier = races.record(*history, Kind, launch.thread_index(), Scope::launch)) {
      attempt.reject_race("global", *earlier);
    }
  }
}

/// Anything longer than a thread's widest load counts as a record.
constexpr std::size_t widest_load = 16;

bool is_read_again(Device& device, const void* record) {
  const std::pair read(record, device.races.block_start());
  auto& recent = device.recent_records;
  return std::exchange(recent[reinterpret_cast<std::uintptr_t>(record) % recent.size()], read) == read;
}

}  // namespace

template <Access Kind>
void SpanChecks::check(const void* data, std::size_t count, std::size_t element_size, std::size_t i) const {
  const Attempt attempt{Kind, "span", static_cast<std::ptrdiff_t>(i), count, element_size};
  if (!Launch::inside_kernel()) attempt.reject("host access to device memory");
  if (i >= count) attempt.reject("out of bounds");
  if (origin.freed()) attempt.reject("freed device memory");

  const Launch& launch = Launch::current();
  Allocation& allocation = *origin.allocation;
  if (!allocation.open) launch.device().open(allocation);
  const std::size_t offset = allocation.offset_of(data) + i * element_size;
  std::byte* written = allocation.written.data() + offset;
  if (offset % word_bytes == 0 && element_size % word_bytes == 0) {
    auto* histories = reinterpret_cast<History*>(allocation.word_histories.data());
    track<Kind, word_bytes>(launch, attempt, written, histories + offset / word_bytes);
  } else {
    track<Kind, 1>(launch, attempt, written, byte_histories(allocation) + offset);
  }

  if constexpr (Kind == Access::read) launch.counters().bytes_read += element_size;
  if (Kind == Access::read && element_size > widest_load && is_read_again(launch.device(), written))
    launch.counters().bytes_read_again += element_size;
  if constexpr (Kind == Access::write) launch.counters().bytes_written += element_size;
  if constexpr (Kind == Access::atomic) ++launch.counters().global_atomics;
}

template void SpanChecks::check<Access::read>(const void*, std::size_t, std::size_t, std::size_t) const;
template void SpanChecks::check<Access::write>(const void*, std::size_t, std::size_t, std::size_t) const;
template void SpanChecks::check<Access::atomic>(const void*, std::size_t, std::size_t, std::size_t) const;

void SpanChecks::check_subspan(std::size_t size, std::size_t offset, std::size_t count) {
  if (offset > size || count > size - offset) {
    fail("out of bounds: subspan(" + std::to_string(offset) + ", " + std::to_string(count) +
         ") of a span of " + std::to_string(size));
  }
}

void SpanChecks::check_alignment(const void* data, std::size_t alignment) {
  if (reinterpret_cast<std::uintptr_t>(data) % alignment != 0) {
    fail("misaligned view: the type needs an address that is a multiple of " + std::to_string(alignment));
  }
}

void check_shared(Access access, int i, SharedShape shape, History* histories, std::uint64_t& last_launch) {
  Launch& launch = Launch::current();
  const RaceDetector& races = launch.device().races;
  const Attempt attempt{access, "shared array", i, static_cast<std::size_t>(shape.count), shape.element_size};
  if (last_launch != races.launch_start()) {
    last_launch = races.launch_start();
    launch.reserve_shared_memory(attempt.count * shape.element_size);
  }
  if (i < 0 || i >= shape.count) attempt.reject("out of bounds");
  if (access != Access::write && !races.in_this_block(histories[i].exclusive)) {
    attempt.reject("unwritten shared memory", ": it is never written, or no __syncthreads follows the write");
  }
  if (const Stamp* earlier = races.record(histories[i], access, launch.thread_index(), Scope::block)) {
    attempt.reject_race("shared", *earlier);
  }
  if (access == Access::atomic) ++launch.counters().shared_atomics;
}

}  // namespace pliant::emulator
