#pragma once

// The bases of Span and SharedArray, which see each access before it happens.

#include <array>
#include <cstddef>
#include <cstdint>

#include "emulator/device.hpp"
#include "emulator/race_detector.hpp"

namespace pliant::emulator {

struct SpanChecks {
  Origin origin;

  void check_read(const void* data, std::size_t count, std::size_t element_size, std::size_t i) const {
    check<Access::read>(data, count, element_size, i);
  }
  void check_write(const void* data, std::size_t count, std::size_t element_size, std::size_t i) const {
    check<Access::write>(data, count, element_size, i);
  }
  void check_atomic(const void* data, std::size_t count, std::size_t element_size, std::size_t i) const {
    check<Access::atomic>(data, count, element_size, i);
  }
  static void check_subspan(std::size_t size, std::size_t offset, std::size_t count);
  static void check_alignment(const void* data, std::size_t alignment);

 private:
  template <Access Kind>
  void check(const void* data, std::size_t count, std::size_t element_size, std::size_t i) const;
};

struct SharedShape {
  int count;
  std::size_t element_size;
};

void check_shared(Access access, int i, SharedShape shape, History* histories, std::uint64_t& last_launch);

/// Part of a static variable, which all blocks use in turn. It starts as zeros and has no constructor.
template <int Count, std::size_t ElementSize>
class SharedChecks {
 public:
  void check_read(int i) const { check(Access::read, i); }
  void check_write(int i) const { check(Access::write, i); }
  void check_atomic(int i) const { check(Access::atomic, i); }

 private:
  void check(Access access, int i) const {
    check_shared(access, i, {Count, ElementSize}, histories_.data(), last_launch_);
  }

  mutable std::array<History, Count> histories_;
  mutable std::uint64_t last_launch_;
};

}  // namespace pliant::emulator
