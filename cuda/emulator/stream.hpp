#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "device_options.hpp"
#include "emulator/device.hpp"

namespace pliant::emulator {

/// A range of device memory.
struct Region {
  Origin origin;
  const void* address = nullptr;
  std::size_t bytes = 0;
};

struct Event {
  std::chrono::steady_clock::time_point time;
  std::uint64_t number = 0;  ///< Counts from 1 in the order recorded.
};

/// Work runs as soon as it is issued, but the host learns nothing of it until it synchronises.
class Stream {
 public:
  explicit Stream(std::uint64_t schedule_seed) : random_(schedule_seed) {}

  void copy_to_device(const Region& to, const void* from);
  void copy_to_host(void* to, const Region& from);
  void synchronize();

  void record(Event& event) noexcept;
  bool reached(const Event& event) const;

  // For work done on the device's behalf. `purpose` names that work in faults.
  void read(void* to, const Region& from, const char* purpose) const;
  void write(const Region& to, const void* from, const char* purpose) const;

  const char* stage() const { return stage_; }
  void set_stage(const char* name);
  DeviceCounters& stage_counters() { return counters_[stage_]; }
  const StageCounters& counters();

  std::uint64_t next_random() { return random_(); }
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  struct Upload {
    const void* source;
    std::vector<std::byte> bytes;
  };
  struct Download {
    void* destination;
    std::vector<std::byte> bytes;
  };

  Allocation& open(Device& device, const Region& region, const char* purpose) const;
  void count_allocations();

  std::mt19937_64 random_;
  const char* stage_ = no_stage;
  StageCounters counters_;
  std::uint64_t allocations_counted_ = Device::allocations_and_frees();
  std::vector<Upload> uploads_;
  std::vector<Download> downloads_;
  std::uint64_t events_recorded_ = 0;
  std::uint64_t events_synchronised_ = 0;
};

/// Fills the region with poison and marks it unwritten.
void discard(const Region& region);

}  // namespace pliant::emulator
