#pragma once

#include <concepts>
#include <cstddef>
#include <type_traits>

#include "physics/scalar.hpp"
#include "platform.cuh"

namespace pliant::PLIANT_CUDA_TARGET {

template <class T>
concept AtomicInteger = std::integral<T> &&(sizeof(T) == 4 || sizeof(T) == 8);

/// A view of device memory; see solvers/executor.hpp. On a GPU the base is empty and checks nothing.
template <class T>
class Span : private platform::SpanChecks {
  static_assert(std::is_trivially_copyable_v<T>);
  using Checks = platform::SpanChecks;
  using Value = std::remove_const_t<T>;

 public:
  Span() = default;
  PLIANT_INLINE Span(T* data, std::size_t size, const Checks& checks)
      : Checks(checks), data_(data), size_(size) {}

  template <class Mutable>
  PLIANT_INLINE Span(const Span<Mutable>& other) requires(std::is_const_v<T>&& std::is_same_v<Mutable, Value>)
      : Span(other.data(), other.size(), other.checks()) {}

  PLIANT_INLINE std::size_t size() const { return size_; }

  PLIANT_INLINE const T& operator[](std::size_t i) const {
    Checks::check_read(data_, size_, sizeof(T), i);
    return data_[i];
  }

  PLIANT_INLINE void store(std::size_t i, const Value& value) const {
    Checks::check_write(data_, size_, sizeof(T), i);
    data_[i] = value;
  }

  PLIANT_INLINE void atomic_add(std::size_t i, Value value) const requires AtomicInteger<T> {
    Checks::check_atomic(data_, size_, sizeof(T), i);
    platform::atomic_add(data_ + i, value);
  }

  PLIANT_INLINE void atomic_min(std::size_t i, Value value) const requires AtomicInteger<T> {
    Checks::check_atomic(data_, size_, sizeof(T), i);
    platform::atomic_min(data_ + i, value);
  }

  PLIANT_INLINE void atomic_max(std::size_t i, Value value) const requires AtomicInteger<T> {
    Checks::check_atomic(data_, size_, sizeof(T), i);
    platform::atomic_max(data_ + i, value);
  }

  PLIANT_INLINE Span subspan(std::size_t offset, std::size_t count) const {
    Checks::check_subspan(size_, offset, count);
    return Span(data_ + offset, count, checks());
  }

  /// As many whole U as fit in these bytes. A view of constant memory stays constant.
  template <class U>
  PLIANT_INLINE auto as() const {
    using Element = std::conditional_t<std::is_const_v<T>, const U, U>;
    Checks::check_alignment(data_, alignof(U));
    return Span<Element>(reinterpret_cast<Element*>(data_), size_ * sizeof(T) / sizeof(U), checks());
  }

  /// For the runtime and CUB. Kernels use the members above, which the emulator can check.
  PLIANT_INLINE T* data() const { return data_; }
  PLIANT_INLINE const Checks& checks() const { return *this; }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace pliant::PLIANT_CUDA_TARGET
