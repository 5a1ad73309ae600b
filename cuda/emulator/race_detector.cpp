#include "emulator/race_detector.hpp"

namespace pliant::emulator {

const char* name_of(Access access) {
  constexpr std::array names{"read", "write", "atomic update"};
  return names[static_cast<std::size_t>(access)];
}

void RaceDetector::sync_warp(unsigned warp, unsigned mask) {
  ++tick_;
  if (mask == all_lanes) {
    warp_synced_[warp] = tick_;
    return;
  }
  std::array<std::uint64_t, warp_size> merged{};
  for (unsigned lane = 0; lane < warp_size; ++lane) {
    if ((mask >> lane & 1) == 0) continue;
    const auto& known = lane_synced_[warp * warp_size + lane];
    for (unsigned other = 0; other < warp_size; ++other)
      merged[other] = std::max(merged[other], known[other]);
    merged[lane] = tick_;
  }
  for (unsigned lane = 0; lane < warp_size; ++lane) {
    if ((mask >> lane & 1) != 0) lane_synced_[warp * warp_size + lane] = merged;
  }
}

std::string RaceDetector::describe(Stamp earlier, unsigned thread) const {
  const auto other = static_cast<unsigned>(earlier.thread);
  const std::string access = std::string("the ") + name_of(static_cast<Access>(earlier.access)) +
                             " by thread " + std::to_string(other);
  if (!in_this_block(earlier)) return access + " of another block";
  return access + (same_warp(other, thread) ? ": no __syncwarp or __syncthreads" : ": no __syncthreads") +
         " lies between them";
}

}  // namespace pliant::emulator
