#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <mutex>
#include <vector>

#include "emulator/fibre.hpp"
#include "emulator/mapping.hpp"
#include "emulator/race_detector.hpp"

namespace pliant::emulator {

/// Every bit set is a NaN as a float, and far out of bounds as an index.
inline constexpr int poison = 0xff;

/// Races on global memory are tracked for each word of this size.
inline constexpr std::size_t word_bytes = 4;

/// One block of device memory and what is known of its contents.
struct Allocation {
  Mapping contents;  ///< Protected from the host unless `open`.
  Mapping written;   ///< A byte for each byte: 1 once it has been written.
  Mapping word_histories;
  Mapping byte_histories;        ///< For elements that are not whole words. Mapped on first use.
  std::uint64_t generation = 0;  ///< Rises with each free, which makes old spans recognisable.
  bool open = false;

  std::size_t offset_of(const void* address) const {
    return static_cast<const std::byte*>(address) - contents.data();
  }
};

/// What a span remembers of its allocation.
struct Origin {
  Allocation* allocation = nullptr;
  std::uint64_t generation = 0;

  bool freed() const { return allocation->generation != generation; }
};

/// The emulated GPU. Like a real one it is shared by the whole process, since buffers belong to no executor.
class Device {
 public:
  /// One host thread's use of the device, for a launch, a copy or an allocation. At its end all device memory
  /// is protected again.
  class Turn {
   public:
    Turn();
    ~Turn();
    Device* operator->() const { return &device_; }
    Device& operator*() const { return device_; }

   private:
    Device& device_;
    std::lock_guard<std::mutex> lock_;
  };

  /// A share of the host's memory, which leaves room for what the emulator records about each byte.
  static std::size_t total_memory();
  std::size_t free_memory() const { return total_memory() - used_; }
  /// Each of these stalls every stream.
  static std::uint64_t allocations_and_frees() { return instance().allocations_and_frees_; }

  Origin allocate(std::size_t bytes);
  void release(Allocation& allocation);
  /// Lifts the page protection until the end of the turn.
  void open(Allocation& allocation);

  RaceDetector races;
  /// Some records that were read lately, each with the `block_start` of its reader.
  std::array<std::pair<const void*, std::uint64_t>, 61> recent_records{};
  StackPool stacks;

 private:
  static Device& instance();

  std::deque<Allocation> allocations_;  // Reused but never destroyed, so a stale span can still ask.
  std::vector<Allocation*> unused_;
  std::vector<Allocation*> open_;
  std::size_t used_ = 0;
  std::atomic<std::uint64_t> allocations_and_frees_ = 0;
  std::mutex mutex_;
};

}  // namespace pliant::emulator
