#pragma once

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

#include "physics/scalar.hpp"

namespace pliant::cpu {

/// The executor contract's span over host memory.
template <class T>
class Span {
 public:
  Span() = default;
  PLIANT_INLINE Span(T* data, std::size_t size) : data_(data), size_(size) {}
  PLIANT_INLINE operator Span<const T>() const { return {data_, size_}; }

  PLIANT_INLINE T* data() const { return data_; }
  PLIANT_INLINE std::size_t size() const { return size_; }
  PLIANT_INLINE const T& operator[](std::size_t i) const { return data_[i]; }
  PLIANT_INLINE void store(std::size_t i, const T& value) const { data_[i] = value; }
  PLIANT_INLINE Span subspan(std::size_t offset, std::size_t count) const { return {data_ + offset, count}; }

  template <class U>
  PLIANT_INLINE Span<U> as() const {
    return {reinterpret_cast<U*>(data_), size_ * sizeof(T) / sizeof(U)};
  }

  PLIANT_INLINE void atomic_add(std::size_t i, T value) const {
    __atomic_fetch_add(data_ + i, value, __ATOMIC_RELAXED);
  }

  PLIANT_INLINE void atomic_min(std::size_t i, T value) const {
    std::remove_const_t<T> seen = __atomic_load_n(data_ + i, __ATOMIC_RELAXED);
    while (value < seen && !replace(i, seen, value)) {
    }
  }

  PLIANT_INLINE void atomic_max(std::size_t i, T value) const {
    std::remove_const_t<T> seen = __atomic_load_n(data_ + i, __ATOMIC_RELAXED);
    while (value > seen && !replace(i, seen, value)) {
    }
  }

 private:
  PLIANT_INLINE bool replace(std::size_t i, T& seen, T value) const {
    return __atomic_compare_exchange_n(data_ + i, &seen, value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
  }

  T* data_ = nullptr;
  std::size_t size_ = 0;
};

/// Uninitialised bytes that begin on a cache line.
class Allocation {
 public:
  Allocation() = default;
  explicit Allocation(std::size_t bytes);

  void* data() const {
    return memory_ ? static_cast<char*>(memory_.get()) + memory_.get_deleter().offset : nullptr;
  }
  std::size_t size() const { return memory_ ? memory_.get_deleter().size : 0; }

 private:
  struct Release {
    std::size_t size, offset, mapped;
    void operator()(void* memory) const;
  };
  std::unique_ptr<void, Release> memory_{nullptr, Release{0, 0, 0}};
};

template <class T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(Buffer&& other) noexcept : memory_(std::move(other.memory_)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer&& other) noexcept {
    memory_ = std::move(other.memory_);
    size_ = std::exchange(other.size_, 0);
    return *this;
  }

  void reset(std::size_t count) {
    const std::size_t limit = ~std::size_t(0) / 2;
    const std::size_t bytes = count > limit / sizeof(T) ? limit : count * sizeof(T);
    if (bytes > memory_.size()) {
      // A buffer that grows once will grow again. Pages cost nothing until they are touched.
      const std::size_t spare = memory_.size() > 0 ? bytes / 4 : 0;
      *this = Buffer();
      memory_ = Allocation(bytes + spare);
    }
    size_ = count;
  }

  std::size_t size() const { return size_; }
  Span<T> span() const { return {static_cast<T*>(memory_.data()), size_}; }

 private:
  Allocation memory_;
  std::size_t size_ = 0;
};

}  // namespace pliant::cpu
