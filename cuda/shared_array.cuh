#pragma once

#include <concepts>
#include <type_traits>

#include "platform.cuh"

namespace pliant::PLIANT_CUDA_TARGET {

/// A block's shared memory. Declare it as `__shared__ SharedArray<float, 512> tile;` and pass it by
/// reference.
template <class T, int N>
class SharedArray : private platform::SharedChecks<N, sizeof(T)> {
  static_assert(std::is_trivially_copyable_v<T> && N > 0);
  using Checks = platform::SharedChecks<N, sizeof(T)>;

 public:
  SharedArray() = default;
  SharedArray(const SharedArray&) = delete;
  SharedArray& operator=(const SharedArray&) = delete;

  __device__ __forceinline__ T operator[](int i) const { return at(i); }

  /// For a large element that no thread will write again: its members are loaded where they are used, and
  /// need no registers in between.
  __device__ __forceinline__ const T& at(int i) const {
    Checks::check_read(i);
    return reinterpret_cast<const T*>(bytes_)[i];
  }

  __device__ __forceinline__ void store(int i, const T& value) {
    Checks::check_write(i);
    elements()[i] = value;
  }

  /// On floats the sum depends on the schedule.
  __device__ __forceinline__ void atomic_add(int i, T value) {
    static_assert(std::is_arithmetic_v<T> && (sizeof(T) == 4 || sizeof(T) == 8));
    Checks::check_atomic(i);
    platform::atomic_add(elements() + i, value);
  }

  __device__ __forceinline__ void atomic_max(int i, T value) {
    static_assert(std::integral<T> && sizeof(T) == 4);
    Checks::check_atomic(i);
    platform::atomic_max(elements() + i, value);
  }

 private:
  __device__ __forceinline__ T* elements() { return reinterpret_cast<T*>(bytes_); }

  // Bytes, because shared memory may not run a constructor and T may have one.
  alignas(T) unsigned char bytes_[N * sizeof(T)];
};

}  // namespace pliant::PLIANT_CUDA_TARGET
