#include "device_runtime.cuh"

namespace pliant::emulated::runtime {

using emulator::Device;
using platform::region_of;

int device_count() { return 1; }

DeviceInfo describe_device(int /*device*/) {
  // 7.5 is the oldest compute capability that the cuda back end is built for.
  return {"CUDA emulator", 7, 5, Device::total_memory()};
}

std::size_t open_for_use(int /*device*/) { return Device::Turn()->free_memory(); }

Span<std::byte> allocate(std::size_t bytes) {
  const Device::Turn device;
  if (bytes > device->free_memory()) return {};
  const emulator::Origin origin = device->allocate(bytes);
  return {origin.allocation->contents.data(), bytes, {origin}};
}

void release(Span<std::byte> memory) noexcept { Device::Turn()->release(*memory.checks().origin.allocation); }

void discard(Span<std::byte> memory) { emulator::discard(region_of(memory)); }

std::byte* allocate_pinned(std::size_t bytes) { return new std::byte[bytes]; }

Stream* create_stream(const DeviceOptions& options) { return new Stream(options.schedule_seed); }

Event* create_event(Stream& /*stream*/) { return new Event; }

void Destroy::operator()(std::byte* pinned) const noexcept { delete[] pinned; }

void Destroy::operator()(Stream* stream) const noexcept { delete stream; }

void Destroy::operator()(Event* event) const noexcept { delete event; }

void copy_to_device(Stream& stream, Span<std::byte> to, const void* from) {
  stream.copy_to_device(region_of(to), from);
}

void copy_to_host(Stream& stream, void* to, Span<const std::byte> from) {
  stream.copy_to_host(to, region_of(from));
}

void synchronize(Stream& stream) { stream.synchronize(); }

void record(Stream& stream, Event& event) noexcept { stream.record(event); }

bool reached(Stream& stream, Event& event) { return stream.reached(event); }

double seconds_between(Stream& stream, Event& start, Event& stop) {
  if (start.number == 0 || stop.number == 0 || !stream.reached(start) || !stream.reached(stop)) {
    stream.fail("an event was timed before the stream reached it");
  }
  return std::chrono::duration<double>(stop.time - start.time).count();
}

void enter_stage(Stream& stream, const char* name) { stream.set_stage(name); }

void leave_stage(Stream& stream) noexcept { stream.set_stage(no_stage); }

StageCounters counters(Stream& stream) { return stream.counters(); }

}  // namespace pliant::emulated::runtime
