// The part of Launch that lets threads meet: barriers, shuffles and votes.

#include <bit>
#include <cstring>
#include <sstream>

#include "emulator/launch.hpp"

namespace pliant::emulator {
namespace {

std::string name_of(Sync sync) {
  constexpr std::array names{"__syncthreads",  "__syncthreads_or", "__syncwarp",      "__shfl_sync",
                             "__shfl_up_sync", "__shfl_down_sync", "__shfl_xor_sync", "__ballot_sync",
                             "__any_sync",     "__all_sync"};
  return names[static_cast<std::size_t>(sync)];
}

std::string describe(Sync sync, CallSite site) {
  return name_of(sync) + " at " + site.file + ":" + std::to_string(site.line);
}

std::string describe(Sync sync, unsigned mask) {
  std::ostringstream text;
  text << name_of(sync) << " with mask 0x" << std::hex << mask;
  return text.str();
}

bool has_lane(unsigned mask, unsigned lane) { return (mask >> lane & 1) != 0; }

template <class Function>
void for_each_lane(unsigned mask, Function function) {
  for (; mask != 0; mask &= mask - 1) function(static_cast<unsigned>(std::countr_zero(mask)));
}

[[noreturn, gnu::noinline]] void fail_lane_mask(const Launch& launch, Sync sync, unsigned mask,
                                                unsigned source) {
  const unsigned lane = launch.thread_index() % warp_size;
  launch.fail("wrong lane mask: " + describe(sync, mask) +
              (has_lane(mask, lane) ? " reads lane " + std::to_string(source) + ", which is not in the mask"
                                    : " leaves out the calling lane " + std::to_string(lane)));
}

}  // namespace

Handover Launch::arrive_in_block(Sync sync, bool predicate, CallSite site) {
  threads_[thread_].sync = sync;
  if (barrier_.arrived == 0) barrier_ = {0, thread_, site, false};
  const Sync expected = threads_[barrier_.first_thread].sync;
  if (sync != expected || site.line != barrier_.site.line ||
      std::strcmp(site.file, barrier_.site.file) != 0) {
    fail("divergent barrier: this thread is in " + describe(sync, site) + ", but thread " +
         std::to_string(barrier_.first_thread) + " is in " + describe(expected, barrier_.site));
  }
  barrier_.any_predicate |= predicate;
  if (++barrier_.arrived == block_size_) {
    for (Thread& thread : threads_) thread.received = barrier_.any_predicate;
    barrier_.arrived = 0;
    device_->races.pass_barrier();
    wake_block();
  }
  return hand_over();
}

Handover Launch::arrive_in_warp(Sync sync, unsigned mask, std::uint64_t value, unsigned source_lane) {
  const unsigned lane = thread_ % warp_size;
  if (!has_lane(mask, lane) || !has_lane(mask, source_lane)) fail_lane_mask(*this, sync, mask, source_lane);
  Thread& thread = threads_[thread_];
  thread.sync = sync;
  thread.mask = mask;
  thread.offered = value;
  thread.source_lane = static_cast<std::uint8_t>(source_lane);
  Warp& warp = warps_[thread_ / warp_size];
  warp.waiting |= 1U << lane;
  if ((warp.waiting & mask) == mask) complete_in_warp(sync, mask);
  return hand_over();
}

void Launch::complete_in_warp(Sync sync, unsigned mask) {
  const unsigned index = thread_ / warp_size;
  Thread* const lanes = &threads_[index * warp_size];

  // A named lane may be in another sync with other lanes, and come to this one afterwards.
  bool all_here = true;
  for_each_lane(mask,
                [&](unsigned lane) { all_here &= lanes[lane].sync == sync && lanes[lane].mask == mask; });
  if (!all_here) return;

  const bool vote = sync == Sync::ballot || sync == Sync::any || sync == Sync::all;
  unsigned ballot = 0;
  if (vote) for_each_lane(mask, [&](unsigned lane) { ballot |= unsigned{lanes[lane].offered != 0} << lane; });
  if (sync == Sync::warp) device_->races.sync_warp(index, mask);

  Warp& warp = warps_[index];
  unsigned ready_count = warp.ready_count;
  for_each_lane(mask, [&](unsigned lane) {
    lanes[lane].received = vote ? ballot : lanes[lanes[lane].source_lane].offered;
    warp.ready[ready_count++] = static_cast<std::uint8_t>(lane);
  });
  warp.ready_count = ready_count;
  warp.waiting &= ~mask;
}

void Launch::fail_deadlock() {
  for (unsigned index = 0; index < warps_.size(); ++index) {
    const unsigned waiting = warps_[index].waiting;
    if (waiting == 0) continue;
    thread_ = index * warp_size + std::countr_zero(waiting);
    const Thread& stuck = threads_[thread_];
    for_each_lane(stuck.mask, [&](unsigned lane) {
      const std::string start = "wrong lane mask: " + describe(stuck.sync, stuck.mask) + " names lane " +
                                std::to_string(lane) + ", which ";
      if (index * warp_size + lane >= block_size_) fail(start + "is beyond the end of the block");
      const Thread& other = threads_[index * warp_size + lane];
      if (other.exited) fail(start + "has exited");
      if (!has_lane(waiting, lane)) fail(start + "is in " + describe(other.sync, barrier_.site));
      if (other.sync != stuck.sync || other.mask != stuck.mask)
        fail(start + "is in " + describe(other.sync, other.mask));
    });
  }
  thread_ = barrier_.first_thread;
  const auto exited =
      std::find_if(threads_.begin(), threads_.end(), [](const Thread& thread) { return thread.exited; });
  fail("divergent barrier: thread " + std::to_string(exited - threads_.begin()) +
       " exited without reaching " + describe(threads_[thread_].sync, barrier_.site));
}

}  // namespace pliant::emulator
