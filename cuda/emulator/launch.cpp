#include "emulator/launch.hpp"

#include <numeric>
#include <utility>

#include "emulator/fault.hpp"

namespace pliant::emulator {
namespace {

/// The most that a kernel may declare statically, on every compute capability.
constexpr std::size_t most_shared_bytes = std::size_t{48} << 10;

}  // namespace

Launch::Launch(Stream& stream, unsigned blocks, unsigned threads, std::function<void()> kernel)
    : stream_(stream),
      counters_(stream.stage_counters()),
      kernel_(std::move(kernel)),
      grid_size_(blocks),
      block_size_(threads),
      random_(stream.next_random()),
      threads_(threads),
      warps_((threads + warp_size - 1) / warp_size) {}

void Launch::run() {
  ++counters_.launches;
  device_->races.begin_launch();
  device_->stacks.reclaim();
  std::vector<unsigned> blocks(grid_size_);
  std::iota(blocks.begin(), blocks.end(), 0);
  while (!blocks.empty()) {
    block_ = std::exchange(blocks[random_below(blocks.size())], blocks.back());
    blocks.pop_back();
    run_block();
  }
}

void Launch::reserve_shared_memory(std::size_t bytes) {
  shared_bytes_ += bytes;
  if (shared_bytes_ > most_shared_bytes) {
    fail("the kernel uses " + std::to_string(shared_bytes_) + " bytes of shared memory, over the limit of " +
         std::to_string(most_shared_bytes));
  }
}

void Launch::fail(const std::string& cause) const {
  throw Fault(std::string("CUDA emulator: stage '") + stream_.stage() + "', block " + std::to_string(block_) +
              ", thread " + std::to_string(thread_) + ": " + cause);
}

void Launch::fail_on_host() { throw Fault("CUDA emulator: host code used something that only a kernel may"); }

void fail(const std::string& cause) {
  if (Launch::inside_kernel()) Launch::current().fail(cause);
  throw Fault("CUDA emulator: " + cause);
}

void Launch::run_block() {
  device_->races.begin_block();
  threads_.assign(block_size_, {});
  exited_ = 0;
  wake_block();
  const Context first = enter(pick_thread());
  running_ = this;
  switch_fibre(host_, first);
  running_ = nullptr;
  if (error_) std::rethrow_exception(error_);
  if (exited_ != block_size_) fail_deadlock();
}

void Launch::fibre_main(Arrival arrival) {
  finish_switch(arrival);
  Launch& launch = *running_;
  Context next = launch.host_;
  try {
    next = launch.run_threads_on_this_fibre();
  } catch (...) {
    launch.error_ = std::current_exception();
  }
  switch_fibre(launch.finished_fibre_, next);
}

// A thread that ends passes its stack to one that has not begun, so a kernel without syncs never switches.
Context Launch::run_threads_on_this_fibre() {
  std::byte* const stack = threads_[thread_].stack;
  for (;;) {
    kernel_();
    threads_[thread_].exited = true;
    ++exited_;
    const unsigned next = pick_thread();
    if (next == no_thread || threads_[next].context != nullptr) {
      device_->stacks.give_back(stack);
      return enter(next);
    }
    thread_ = next;
  }
}

void Launch::wake_block() {
  ready_warps_.resize(warps_.size());
  std::iota(ready_warps_.begin(), ready_warps_.end(), 0);
  for (unsigned index = 0; index < warps_.size(); ++index) {
    std::swap(ready_warps_[index], ready_warps_[random_below(index + 1)]);
    Warp& warp = warps_[index];
    warp.ready_count = std::min(warp_size, block_size_ - index * warp_size);
    std::iota(warp.ready.begin(), warp.ready.end(), 0);
  }
}

unsigned Launch::pick_thread() {
  for (; !ready_warps_.empty(); ready_warps_.pop_back()) {
    Warp& warp = warps_[ready_warps_.back()];
    if (warp.ready_count == 0) continue;
    const unsigned slot = random_below(warp.ready_count--);
    return ready_warps_.back() * warp_size + std::exchange(warp.ready[slot], warp.ready[warp.ready_count]);
  }
  return no_thread;
}

Context Launch::enter(unsigned thread) {
  if (thread == no_thread) return host_;
  thread_ = thread;
  Thread& entered = threads_[thread];
  if (entered.context != nullptr) return entered.context;
  entered.stack = device_->stacks.take();
  return StackPool::start_fibre(entered.stack, fibre_main);
}

Handover Launch::hand_over() {
  Thread* waiting = &threads_[thread_];
  const unsigned next = pick_thread();
  return {waiting, next == thread_ ? nullptr : enter(next)};
}

// Knuth's 64-bit linear congruential generator, whose high half is scaled to the range.
unsigned Launch::random_below(std::size_t limit) {
  random_ = random_ * 6364136223846793005U + 1442695040888963407U;
  return static_cast<unsigned>((random_ >> 32) * limit >> 32);
}

}  // namespace pliant::emulator
