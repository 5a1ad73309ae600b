#pragma once

// All that the executor asks of the CUDA runtime. gpu/runtime.cu and emulator/runtime.cpp each define it.
// Failures throw RunError.

#include <cstddef>
#include <memory>

#include "device_options.hpp"
#include "device_span.cuh"

namespace pliant::PLIANT_CUDA_TARGET::runtime {

using platform::Event;
using platform::Stream;

/// At least one: it throws the reason when there is none.
int device_count();
DeviceInfo describe_device(int device);
/// Makes it this host thread's device and returns its free memory, or throws the reason why it cannot be
/// used.
std::size_t open_for_use(int device);

/// Memory on the device that this host thread used last, or an empty span if there is not enough.
Span<std::byte> allocate(std::size_t bytes);
void release(Span<std::byte> memory) noexcept;
/// Declares the contents undefined.
void discard(Span<std::byte> memory);

/// Page-locked host memory, which the device can copy from while the host runs on.
std::byte* allocate_pinned(std::size_t bytes);
Stream* create_stream(const DeviceOptions& options);
Event* create_event(Stream& stream);

struct Destroy {
  void operator()(std::byte* pinned) const noexcept;
  void operator()(Stream* stream) const noexcept;
  void operator()(Event* event) const noexcept;
};

template <class T>
using Owned = std::unique_ptr<T, Destroy>;

/// Both copies are asynchronous: the host side belongs to the stream until it is synchronised.
void copy_to_device(Stream& stream, Span<std::byte> to, const void* from);
void copy_to_host(Stream& stream, void* to, Span<const std::byte> from);
void synchronize(Stream& stream);

/// Never throws, so that a destructor may call it. A failure shows when the event is next asked about.
void record(Stream& stream, Event& event) noexcept;
/// Whether the stream has reached the event. It does not wait.
bool reached(Stream& stream, Event& event);
double seconds_between(Stream& stream, Event& start, Event& stop);

void enter_stage(Stream& stream, const char* name);
void leave_stage(Stream& stream) noexcept;
StageCounters counters(Stream& stream);

}  // namespace pliant::PLIANT_CUDA_TARGET::runtime
