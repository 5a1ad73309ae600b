#pragma once

// Boost.Context's bare switch. Its `fiber` class would add two switches to each thread's start and end, and
// unwinds abandoned stacks, which device code does not need.

#include <boost/context/detail/fcontext.hpp>
#include <vector>

#include "emulator/mapping.hpp"

#ifdef PLIANT_SANITIZE
#include <sanitizer/asan_interface.h>
#endif

namespace pliant::emulator {

/// What a fibre receives from the one that switched to it.
using Arrival = boost::context::detail::transfer_t;

#ifndef PLIANT_SANITIZE

/// Where a suspended fibre resumes.
using Context = boost::context::detail::fcontext_t;

/// Files the context of the fibre that was just left. A new fibre calls this first.
inline void finish_switch(Arrival arrival) { *static_cast<Context*>(arrival.data) = arrival.fctx; }

/// Always inlined: a `ret` straight after a switch is mispredicted, which costs as much as the switch.
[[gnu::always_inline]] inline void switch_fibre(Context& from, Context to) {
  finish_switch(boost::context::detail::jump_fcontext(to, &from));
}

#else

/// AddressSanitizer must be told which stack is in use.
struct Context {
  Context(boost::context::detail::fcontext_t place = nullptr) : registers(place) {}
  bool operator==(std::nullptr_t) const { return registers == nullptr; }

  boost::context::detail::fcontext_t registers;
  const void* bottom = nullptr;
  std::size_t bytes = 0;
};

inline void finish_switch(Arrival arrival) {
  Context& left = *static_cast<Context*>(arrival.data);
  left.registers = arrival.fctx;
  __sanitizer_finish_switch_fiber(nullptr, &left.bottom, &left.bytes);
}

inline void switch_fibre(Context& from, Context to) {
  __sanitizer_start_switch_fiber(nullptr, to.bottom, to.bytes);
  finish_switch(boost::context::detail::jump_fcontext(to.registers, &from));
}

#endif

/// Stacks are kept from launch to launch, and made only when more fibres are alive than ever before.
class StackPool {
 public:
  /// Returns the top of a stack.
  std::byte* take();
  void give_back(std::byte* top) { unused_.push_back(top); }
  /// Takes back every stack, abandoning the fibres on them.
  void reclaim();

  static Context start_fibre(std::byte* top, void (*function)(Arrival));

 private:
  std::byte* top_of(std::size_t index) const;

  std::vector<Mapping> stacks_;
  std::vector<std::byte*> unused_;
};

}  // namespace pliant::emulator
