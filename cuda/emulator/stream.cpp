#include "emulator/stream.hpp"

#include <cstring>
#include <utility>

#include "emulator/fault.hpp"

namespace pliant::emulator {
namespace {

/// A GPU's queue is finite, so the host is never further ahead than some number of events.
constexpr std::uint64_t events_in_flight = 1024;

}  // namespace

void Stream::copy_to_device(const Region& to, const void* from) {
  write(to, from, "upload");
  const auto* source = static_cast<const std::byte*>(from);
  uploads_.push_back({from, {source, source + to.bytes}});
  ++stage_counters().copies;
}

void Stream::copy_to_host(void* to, const Region& from) {
  std::vector<std::byte> bytes(from.bytes);
  read(bytes.data(), from, "download");
  std::memset(to, poison, from.bytes);
  downloads_.push_back({to, std::move(bytes)});
  ++stage_counters().copies;
}

void Stream::synchronize() {
  ++stage_counters().blocking_syncs;
  events_synchronised_ = events_recorded_;
  const std::vector<Download> downloads = std::exchange(downloads_, {});
  for (const Upload& upload : std::exchange(uploads_, {})) {
    if (std::memcmp(upload.source, upload.bytes.data(), upload.bytes.size()) != 0) {
      fail("the source of an asynchronous copy changed before the stream was synchronised");
    }
  }
  for (const Download& download : downloads) {
    std::memcpy(download.destination, download.bytes.data(), download.bytes.size());
  }
}

void Stream::record(Event& event) noexcept { event = {std::chrono::steady_clock::now(), ++events_recorded_}; }

bool Stream::reached(const Event& event) const {
  return event.number <= events_synchronised_ || event.number + events_in_flight <= events_recorded_;
}

void Stream::read(void* to, const Region& from, const char* purpose) const {
  const Device::Turn device;
  const Allocation& allocation = open(*device, from, purpose);
  const std::byte* written = allocation.written.data() + allocation.offset_of(from.address);
  if (const void* gap = std::memchr(written, 0, from.bytes)) {
    fail(std::string(purpose) + " reads unwritten device memory, at byte " +
         std::to_string(static_cast<const std::byte*>(gap) - written) + " of " + std::to_string(from.bytes));
  }
  std::memcpy(to, from.address, from.bytes);
}

void Stream::write(const Region& to, const void* from, const char* purpose) const {
  const Device::Turn device;
  const Allocation& allocation = open(*device, to, purpose);
  const std::size_t offset = allocation.offset_of(to.address);
  std::memcpy(allocation.contents.data() + offset, from, to.bytes);
  std::memset(allocation.written.data() + offset, 1, to.bytes);
}

void Stream::set_stage(const char* name) {
  count_allocations();
  stage_ = name;
}

const StageCounters& Stream::counters() {
  count_allocations();
  return counters_;
}

void Stream::fail(const std::string& cause) const {
  throw Fault(std::string("CUDA emulator: stage '") + stage_ + "': " + cause);
}

Allocation& Stream::open(Device& device, const Region& region, const char* purpose) const {
  if (region.origin.freed()) fail(std::string(purpose) + " uses freed device memory");
  device.open(*region.origin.allocation);
  return *region.origin.allocation;
}

void Stream::count_allocations() {
  const std::uint64_t total = Device::allocations_and_frees();
  if (total != allocations_counted_) stage_counters().blocking_syncs += total - allocations_counted_;
  allocations_counted_ = total;
}

void discard(const Region& region) {
  const Device::Turn device;
  if (region.origin.freed()) fail("use of freed device memory");
  Allocation& allocation = *region.origin.allocation;
  device->open(allocation);
  const std::size_t offset = allocation.offset_of(region.address);
  std::memset(allocation.contents.data() + offset, poison, region.bytes);
  std::memset(allocation.written.data() + offset, 0, region.bytes);
}

}  // namespace pliant::emulator
