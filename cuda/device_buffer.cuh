#pragma once

#include <cstddef>
#include <utility>

#include "device_span.cuh"

namespace pliant::PLIANT_CUDA_TARGET {

/// Untyped device memory that only grows.
class DeviceMemory {
 public:
  DeviceMemory() = default;
  DeviceMemory(DeviceMemory&& other) noexcept { *this = std::move(other); }
  DeviceMemory& operator=(DeviceMemory&& other) noexcept;
  ~DeviceMemory() { clear(); }

  /// Leaves the contents undefined. If it throws, the memory is empty.
  void reset(std::size_t count, std::size_t element_size);
  Span<std::byte> bytes() const { return allocation_.subspan(0, size_); }

 private:
  void clear() noexcept;

  Span<std::byte> allocation_;
  std::size_t size_ = 0;
};

/// Owns device memory; see solvers/executor.hpp.
template <class T>
class Buffer {
 public:
  std::size_t size() const { return memory_.bytes().size() / sizeof(T); }
  Span<T> span() const { return memory_.bytes().as<T>(); }
  void reset(std::size_t count) { memory_.reset(count, sizeof(T)); }

 private:
  DeviceMemory memory_;
};

}  // namespace pliant::PLIANT_CUDA_TARGET
