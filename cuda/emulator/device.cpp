#include "emulator/device.hpp"

#include <unistd.h>

#include <utility>

namespace pliant::emulator {
namespace {

constexpr std::size_t host_bytes_per_byte = 2 + sizeof(History) / word_bytes;

}  // namespace

Device::Turn::Turn() : device_(instance()), lock_(device_.mutex_) {}

Device::Turn::~Turn() {
  for (Allocation* allocation : device_.open_) {
    allocation->contents.forbid_access(allocation->contents.size());
    allocation->open = false;
  }
  device_.open_.clear();
}

Device& Device::instance() {
  static Device& device = *new Device;  // Never destroyed: a static buffer may be freed after it would be.
  return device;
}

std::size_t Device::total_memory() {
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)) / host_bytes_per_byte;
}

Origin Device::allocate(std::size_t bytes) {
  Allocation fresh{Mapping(bytes), Mapping(bytes), Mapping((bytes / word_bytes + 1) * sizeof(History))};
  fresh.contents.forbid_access(bytes);
  if (unused_.empty()) unused_.push_back(&allocations_.emplace_back());
  Allocation& allocation = *unused_.back();
  unused_.pop_back();
  fresh.generation = allocation.generation;
  allocation = std::move(fresh);
  used_ += bytes;
  ++allocations_and_frees_;
  return {&allocation, allocation.generation};
}

void Device::release(Allocation& allocation) {
  used_ -= allocation.contents.size();
  allocation = Allocation{.generation = allocation.generation + 1};
  unused_.push_back(&allocation);
  ++allocations_and_frees_;
}

void Device::open(Allocation& allocation) {
  if (allocation.open) return;
  open_.push_back(&allocation);
  allocation.contents.allow_access();
  allocation.open = true;
}

}  // namespace pliant::emulator
