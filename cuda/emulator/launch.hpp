#pragma once

#include <array>
#include <cstdint>
#include <exception>
#include <functional>
#include <string>
#include <vector>

#include "emulator/device.hpp"
#include "emulator/fibre.hpp"
#include "emulator/stream.hpp"

namespace pliant::emulator {

/// What a thread can wait in.
enum class Sync : std::uint8_t {
  threads,
  threads_or,
  warp,
  shuffle,
  shuffle_up,
  shuffle_down,
  shuffle_xor,
  ballot,
  any,
  all
};

struct CallSite {
  const char* file = "";
  int line = 0;
};

struct Thread {
  Context context = nullptr;  ///< Null until the thread first waits.
  std::byte* stack = nullptr;
  std::uint64_t offered = 0;
  std::uint64_t received = 0;
  unsigned mask = 0;
  std::uint8_t source_lane = 0;
  Sync sync = Sync::threads;
  bool exited = false;
};

/// A thread has arrived at a sync, and `next` is to run. It is null if that is the same thread.
struct Handover {
  Thread* waiting;
  Context next;

  /// Returns what the sync gave this thread.
  [[gnu::always_inline]] std::uint64_t wait() const {
    if (next != nullptr) switch_fibre(waiting->context, next);
    return waiting->received;
  }
};

/// Runs one kernel. Blocks go one at a time and a block's warps go from barrier to barrier, both in shuffled
/// order. Within a warp a random lane runs alone until it has to wait, then hands over to another.
class Launch {
 public:
  Launch(Stream& stream, unsigned blocks, unsigned threads, std::function<void()> kernel);
  void run();

  /// The launch that the caller is a thread of. A fault on the host.
  static Launch& current() {
    if (running_ == nullptr) fail_on_host();
    return *running_;
  }
  static bool inside_kernel() { return running_ != nullptr; }

  unsigned thread_index() const { return thread_; }
  unsigned block_index() const { return block_; }
  unsigned block_size() const { return block_size_; }
  unsigned grid_size() const { return grid_size_; }

  Device& device() const { return *device_; }
  DeviceCounters& counters() const { return counters_; }
  void reserve_shared_memory(std::size_t bytes);

  Handover arrive_in_block(Sync sync, bool predicate, CallSite site);
  Handover arrive_in_warp(Sync sync, unsigned mask, std::uint64_t value, unsigned source_lane);

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  struct Warp {
    unsigned waiting = 0;  ///< Lanes in a warp-level sync.
    unsigned ready_count = 0;
    std::array<std::uint8_t, warp_size> ready{};
  };

  static constexpr unsigned no_thread = most_threads;

  [[noreturn]] static void fail_on_host();
  static void fibre_main(Arrival arrival);

  void run_block();
  Context run_threads_on_this_fibre();
  void wake_block();
  void complete_in_warp(Sync sync, unsigned mask);
  unsigned pick_thread();
  Context enter(unsigned thread);
  Handover hand_over();
  unsigned random_below(std::size_t limit);
  [[noreturn]] void fail_deadlock();

  static inline constinit thread_local Launch* running_ = nullptr;

  Device::Turn device_;
  Stream& stream_;
  DeviceCounters& counters_;
  std::function<void()> kernel_;
  unsigned grid_size_, block_size_;
  unsigned block_ = 0, thread_ = 0;
  std::uint64_t random_;
  std::size_t shared_bytes_ = 0;

  std::vector<Thread> threads_;
  std::vector<Warp> warps_;
  std::vector<unsigned> ready_warps_;
  unsigned exited_ = 0;
  struct {
    unsigned arrived = 0;
    unsigned first_thread = 0;
    CallSite site;
    bool any_predicate = false;
  } barrier_;

  Context host_ = nullptr;
  Context finished_fibre_ = nullptr;
  std::exception_ptr error_;
};

}  // namespace pliant::emulator
