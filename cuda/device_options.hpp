#pragma once

// What ordinary host code may know of the two CUDA back ends. It needs no CUDA header.

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace pliant {

struct DeviceOptions {
  int device = 0;
  /// Picks the order in which the emulator runs blocks, warps and lanes. A GPU ignores it.
  std::uint64_t schedule_seed = 0;
};

/// What the emulator saw during one stage.
struct DeviceCounters {
  std::uint64_t launches = 0;        ///< Kernels, and device-wide sorts, scans, selections and reductions.
  std::uint64_t blocking_syncs = 0;  ///< Waits for the stream, allocations and frees.
  std::uint64_t copies = 0;          ///< Between host and device.
  std::uint64_t global_atomics = 0;
  std::uint64_t shared_atomics = 0;
  std::uint64_t bytes_read = 0;  ///< From global memory, by launches. Atomics are counted apart.
  std::uint64_t bytes_written = 0;
  /// Of those read: records, such as a collider's pose, that the same thread block has just read. A GPU
  /// fetches each once.
  std::uint64_t bytes_read_again = 0;
};

using StageCounters = std::map<std::string, DeviceCounters>;

/// The key in StageCounters of work issued outside every stage.
inline constexpr const char* no_stage = "(no stage)";

struct DeviceInfo {
  std::string name;
  int compute_major = 0;
  int compute_minor = 0;
  std::size_t total_memory = 0;  ///< Bytes.
  // These two are known only of a device that has been opened.
  std::size_t free_memory = 0;
  std::string trouble;  ///< Why it cannot be used, if so.
};

struct DeviceList {
  std::vector<DeviceInfo> devices;  ///< Indexed by DeviceOptions::device.
  std::string reason;               ///< Why there are none, for the user.
};

namespace cuda {
/// Defined only in a build that has PLIANT_HAS_CUDA. A device that is opened keeps some of its memory for
/// this process, so only the one that is named is.
DeviceList list_devices(int opened = -1) noexcept;
}  // namespace cuda

namespace emulated {
DeviceList list_devices(int opened = -1) noexcept;
}  // namespace emulated

}  // namespace pliant
