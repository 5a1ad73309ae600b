#include "emulator/fibre.hpp"

namespace pliant::emulator {
namespace {

constexpr std::size_t stack_bytes = std::size_t{256} << 10;
constexpr std::size_t guard_bytes = std::size_t{64} << 10;

// Tops at one offset in their pages would all compete for the same few cache sets.
constexpr std::size_t stagger_bytes = 448;
constexpr std::size_t stagger_steps = 64;

[[maybe_unused]] constexpr std::size_t first_frame_bytes = 4096;

}  // namespace

std::byte* StackPool::take() {
  if (unused_.empty()) {
    stacks_.emplace_back(guard_bytes + stack_bytes + stagger_steps * stagger_bytes)
        .forbid_access(guard_bytes);
    return top_of(stacks_.size() - 1);
  }
  std::byte* top = unused_.back();
  unused_.pop_back();
  return top;
}

void StackPool::reclaim() {
#ifdef PLIANT_SANITIZE
  for (std::size_t index = 0; index < stacks_.size() && unused_.size() < stacks_.size(); ++index)
    __asan_unpoison_memory_region(stacks_[index].data(), stacks_[index].size());
#endif
  unused_.clear();
  for (std::size_t index = stacks_.size(); index-- > 0;) unused_.push_back(top_of(index));
}

Context StackPool::start_fibre(std::byte* top, void (*function)(Arrival)) {
  Context fibre = boost::context::detail::make_fcontext(top, stack_bytes, function);
#ifdef PLIANT_SANITIZE
  fibre.bottom = top - stack_bytes;
  fibre.bytes = stack_bytes;
  // No fibre returns from its first frames, so their marks are still on the stack.
  __asan_unpoison_memory_region(top - first_frame_bytes, first_frame_bytes);
#endif
  return fibre;
}

std::byte* StackPool::top_of(std::size_t index) const {
  return stacks_[index].data() + stacks_[index].size() - index % stagger_steps * stagger_bytes;
}

}  // namespace pliant::emulator
