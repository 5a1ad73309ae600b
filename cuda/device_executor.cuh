#pragma once

// The one header that a kernel file includes. Such a file is compiled twice: by nvcc into pliant::cuda, and
// by the host compiler into pliant::emulated. The include path picks "platform.cuh".

#include <cstddef>
#include <cstdint>
#include <string>
#include <type_traits>

#include "device_algorithms.cuh"
#include "device_buffer.cuh"
#include "device_options.hpp"
#include "device_runtime.cuh"
#include "device_span.cuh"
#include "platform.cuh"
#include "shared_array.cuh"
#include "solvers/executor.hpp"
#include "solvers/neighbors/query.hpp"
#include "stage_timer.cuh"

namespace pliant::PLIANT_CUDA_TARGET {

inline constexpr int for_each_threads = 256;

/// Asking for only one resident block keeps ptxas from spilling registers to fit more.
template <class Function>
__global__ void __launch_bounds__(for_each_threads, 1)
    for_each_kernel(std::size_t count, const __grid_constant__ Function function) {
  const std::size_t i = std::size_t{blockIdx.x} * blockDim.x + threadIdx.x;
  if (i < count) function(i);
}

/// The lanes of solvers/lanes.hpp: a thread is a row, and half a warp a slice.
struct ThreadLane : OneLane {
  __device__ __forceinline__ static void raise(const Span<std::uint64_t>& peaks, std::size_t index,
                                               float value) {
    const unsigned slice = 0xffffU << (threadIdx.x & slice_rows);
    PLIANT_UNROLL
    for (int distance = slice_rows / 2; distance > 0; distance /= 2)
      value = max(value, __shfl_xor_sync(slice, value, distance));
    if (threadIdx.x % slice_rows == 0) peaks.atomic_max(index, peak_bits(value));
  }
};

inline constexpr int lanes_threads = 128;

template <class Kernel>
__global__ void __launch_bounds__(lanes_threads, 1)
    lanes_kernel(std::size_t count, const __grid_constant__ Kernel kernel) {
  const std::size_t row = std::size_t{blockIdx.x} * blockDim.x + threadIdx.x;
  if (row < count) kernel(ThreadLane{{row}});
}

/// The executor of solvers/executor.hpp on one CUDA stream.
class DeviceExecutor {
 public:
  template <class T>
  using Span = pliant::PLIANT_CUDA_TARGET::Span<T>;
  template <class T>
  using Buffer = pliant::PLIANT_CUDA_TARGET::Buffer<T>;

  static constexpr int fan_out = 32;
  static constexpr bool waits_are_free = false;

  class [[nodiscard]] Stage {
   public:
    Stage(StageTimer& timer, const char* name) : timer_(timer) { timer.begin(name); }
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;
    ~Stage() { timer_.end(); }

   private:
    StageTimer& timer_;
  };

  /// Uploads queue in pinned memory of this size, which each wait empties. One that does not fit waits.
  static constexpr std::size_t staging_bytes = std::size_t{4} << 20;

  explicit DeviceExecutor(const DeviceOptions& options = {});

  /// Starts a __global__ function on a one-dimensional grid, which must not be empty.
  template <class... Parameters, class... Arguments>
  void launch(void (*kernel)(Parameters...), std::size_t blocks, std::size_t threads_per_block,
              const Arguments&... arguments) {
    check_grid(blocks, threads_per_block);
    platform::start_kernel<Parameters...>(*stream_, kernel, static_cast<unsigned>(blocks),
                                          static_cast<unsigned>(threads_per_block), arguments...);
  }

  template <class Function>
  void for_each(std::size_t count, const Function& function) {
    if (count == 0) return;
    launch(for_each_kernel<Function>, (count - 1) / for_each_threads + 1, for_each_threads, count, function);
  }

  template <class Kernel>
  void for_lanes(std::size_t count, const Kernel& kernel) {
    if (count > 0)
      launch(lanes_kernel<Kernel>, (count - 1) / lanes_threads + 1, lanes_threads, count, kernel);
  }

  template <class T, class Operation>
  std::remove_const_t<T> reduce(Span<T> values, std::remove_const_t<T> first, Operation operation) {
    using Value = std::remove_const_t<T>;
    static_assert(AtomicInteger<Value>, "reduce takes 32- and 64-bit integers");
    if (values.size() == 0) return first;
    check_length("reduce", values.size());
    const Span<Value> result = result_slot<Value>();
    algorithms::reduce<Value>(*stream_, scratch_, values, first, operation, result);
    download(&first, result);
    return first;
  }

  void sum(Span<const float> terms, Span<float> total);
  void inclusive_scan(Span<std::uint32_t> values);
  std::size_t compact(Span<const std::uint32_t> flags, Span<std::uint32_t> indices);
  void sort_by_key(SortSpans<DeviceExecutor>& pairs, int bits);

  template <class T>
  void upload(Span<T> to, const std::type_identity_t<T>* from) {
    upload_bytes(to.template as<std::byte>(), from);
  }

  template <class T>
  void download(std::remove_const_t<T>* to, Span<T> from) {
    download_bytes(to, from.template as<std::byte>());
  }

  Stage stage(const char* name) { return Stage(timer_, name); }
  StageSeconds stage_seconds();

  /// Totals so far, by stage. Only the emulator counts: on a GPU this is empty.
  StageCounters counters() const { return runtime::counters(*stream_); }

 private:
  template <class T>
  Span<T> result_slot() {
    result_.reset(1);
    return result_.span().as<T>().subspan(0, 1);
  }

  void check_grid(std::size_t blocks, std::size_t threads_per_block) const;
  void check_length(const char* operation, std::size_t length) const;
  [[noreturn]] void fail(const std::string& cause) const;
  void upload_bytes(Span<std::byte> to, const void* from);
  void download_bytes(void* to, Span<const std::byte> from);
  void wait();

  runtime::Owned<std::byte> staging_;  // Declared before the stream, to outlive the copies queued on it.
  std::size_t staged_ = 0;
  runtime::Owned<runtime::Stream> stream_;
  StageTimer timer_;
  DeviceMemory scratch_;
  Buffer<std::uint64_t> result_;
  Buffer<float> partial_sums_;
};

void find_nearest(DeviceExecutor& executor, const neighbors::Query<DeviceExecutor>& query);

}  // namespace pliant::PLIANT_CUDA_TARGET
