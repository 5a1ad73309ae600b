#pragma once

// Two accesses to one place race unless both are reads, both are atomics, or something orders them: the end
// of a launch, program order in one thread, a __syncthreads, or a __syncwarp that names both lanes. Shuffles
// and votes order nothing. The test is on these rules, so it does not depend on which access ran first.

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>

namespace pliant::emulator {

inline constexpr unsigned warp_size = 32;
inline constexpr unsigned most_threads = 1024;
inline constexpr unsigned all_lanes = 0xffffffff;

enum class Access : std::uint8_t { read, write, atomic };

const char* name_of(Access access);

/// One access. Blocks run one after another, so the tick also tells the launch and the block.
struct Stamp {
  std::uint64_t tick : 52;
  std::uint64_t thread : 10;
  std::uint64_t access : 2;
};

/// What is remembered of one place in memory. All zeros is a place never touched.
struct History {
  /// The last access that every later one must follow.
  Stamp exclusive;
  /// Two of the reads, or of the atomics, since then. They come from two warps if possible, so that no thread
  /// is ordered after both without being ordered after the rest.
  std::array<Stamp, 2> concurrent;
};

/// How far back accesses matter: global memory is shared by a launch, and shared memory by a block.
enum class Scope { launch, block };

class RaceDetector {
 public:
  void begin_launch() { launch_start_ = ++tick_; }
  void begin_block() { block_start_ = barrier_ = ++tick_; }
  void pass_barrier() { barrier_ = ++tick_; }
  void sync_warp(unsigned warp, unsigned mask);

  /// Unique to the current launch.
  std::uint64_t launch_start() const { return launch_start_; }
  /// Likewise to the current block.
  std::uint64_t block_start() const { return block_start_; }
  bool in_this_block(Stamp stamp) const { return stamp.tick >= block_start_; }

  /// Adds an access to the history, or returns the earlier one that it races with.
  const Stamp* record(History& history, Access access, unsigned thread, Scope scope) const {
    const std::uint64_t horizon = scope == Scope::launch ? launch_start_ : block_start_;
    const auto settled = [&](Stamp stamp) { return stamp.tick < horizon || precedes(stamp, thread); };
    const Stamp now{tick_, thread, static_cast<std::uint64_t>(access)};
    auto& [first, second] = history.concurrent;

    if (!settled(history.exclusive)) return &history.exclusive;
    if (access != Access::write && first.access == now.access) {
      if (settled(first)) {
        first = now;
      } else if (settled(second) ||
                 (same_warp(first.thread, second.thread) && !same_warp(first.thread, thread))) {
        second = now;
      }
      return nullptr;
    }
    if (!settled(first)) return &first;
    if (!settled(second)) return &second;
    if (access == Access::write) {
      history = {now, {}};
    } else {
      // Reads give way to atomics or the reverse, and all of the new kind must follow the old.
      history = {first.tick >= horizon ? first : history.exclusive, {now, Stamp{}}};
    }
    return nullptr;
  }

  /// Completes "... races with ".
  std::string describe(Stamp earlier, unsigned thread) const;

 private:
  static bool same_warp(unsigned a, unsigned b) { return a / warp_size == b / warp_size; }

  bool precedes(Stamp stamp, unsigned thread) const {
    if (!in_this_block(stamp)) return false;
    if (stamp.tick < barrier_ || stamp.thread == thread) return true;
    return same_warp(stamp.thread, thread) &&
           stamp.tick <
               std::max(warp_synced_[thread / warp_size], lane_synced_[thread][stamp.thread % warp_size]);
  }

  std::uint64_t tick_ = 0;  // Only ever rises, so nothing has to be cleared between launches.
  std::uint64_t launch_start_ = 0;
  std::uint64_t block_start_ = 0;
  std::uint64_t barrier_ = 0;
  std::array<std::uint64_t, most_threads / warp_size> warp_synced_{};  // The last full __syncwarp.
  // Vector clocks for partial masks: a thread has seen what each lane of its warp did before this tick.
  std::array<std::array<std::uint64_t, warp_size>, most_threads> lane_synced_{};
};

}  // namespace pliant::emulator
