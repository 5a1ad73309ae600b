#include "device_runtime.cuh"

#include <string>

#include "pliant/error.hpp"

#if __has_include(<nvtx3/nvToolsExt.h>)
#include <nvtx3/nvToolsExt.h>
#define PLIANT_NVTX(call) call
#else
#define PLIANT_NVTX(call)
#endif

namespace pliant::cuda {

void platform::check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Or the next launch would report it again.
  throw RunError(std::string("CUDA could not ") + action + ": " + cudaGetErrorString(status) + " (" +
                 cudaGetErrorName(status) + ")");
}

cudaStream_t platform::activate(const Stream& stream) {
  check(cudaSetDevice(stream.device), "select the device");
  return stream.handle;
}

namespace runtime {
namespace {

using platform::activate;
using platform::check;

__global__ void probe_kernel() {}

/// Whether the status is one that the caller expects and handles. If so it is cleared; other errors throw.
bool failed_with(cudaError_t expected, cudaError_t status, const char* action) {
  if (status != expected) {
    check(status, action);
    return false;
  }
  cudaGetLastError();
  return true;
}

void require_device_code(int device) {
  cudaFuncAttributes attributes;
  const cudaError_t status = cudaFuncGetAttributes(&attributes, probe_kernel);
  if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorInvalidDeviceFunction ||
      status == cudaErrorUnsupportedPtxVersion) {
    cudaGetLastError();
    const DeviceInfo info = describe_device(device);
    const int architecture = 10 * info.compute_major + info.compute_minor;
    if (architecture < 75) throw RunError("the " + info.name + " is too old: Pliant needs sm_75 or later");
    throw RunError("this build has no code that runs on the " + info.name + ": " +
                   (status == cudaErrorUnsupportedPtxVersion ? "update the driver, or " : "") +
                   "build it with -DCMAKE_CUDA_ARCHITECTURES=" + std::to_string(architecture));
  }
  check(status, "load the kernels");
}

}  // namespace

int device_count() {
  int driver_version = 0;
  if (cudaDriverGetVersion(&driver_version) != cudaSuccess || driver_version == 0) {
    throw RunError("no NVIDIA driver is installed");
  }
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaErrorInsufficientDriver) {
    throw RunError("the NVIDIA driver is too old: it supports CUDA " + std::to_string(driver_version / 1000) +
                   ", and this build needs CUDA " + std::to_string(CUDART_VERSION / 1000));
  }
  if (failed_with(cudaErrorNoDevice, status, "count the devices") || count == 0) {
    throw RunError("the NVIDIA driver found no GPU");
  }
  return count;
}

DeviceInfo describe_device(int device) {
  cudaDeviceProp properties;
  check(cudaGetDeviceProperties(&properties, device), "describe the device");
  return {properties.name, properties.major, properties.minor, properties.totalGlobalMem};
}

std::size_t open_for_use(int device) {
  activate(Stream{device, nullptr});
  require_device_code(device);
  std::size_t free = 0, total = 0;
  check(cudaMemGetInfo(&free, &total), "measure the free memory");
  return free;
}

Span<std::byte> allocate(std::size_t bytes) {
  void* memory = nullptr;
  if (failed_with(cudaErrorMemoryAllocation, cudaMalloc(&memory, bytes), "allocate memory")) return {};
  return {static_cast<std::byte*>(memory), bytes, {}};
}

void release(Span<std::byte> memory) noexcept {
  // Queued kernels may still use it, and cudaFree does not promise to wait for them.
  cudaDeviceSynchronize();
  cudaFree(memory.data());
}

void discard(Span<std::byte>) {}

std::byte* allocate_pinned(std::size_t bytes) {
  void* memory = nullptr;
  check(cudaMallocHost(&memory, bytes), "allocate pinned host memory");
  return static_cast<std::byte*>(memory);
}

Stream* create_stream(const DeviceOptions& options) {
  auto stream = std::make_unique<Stream>(Stream{options.device, nullptr});
  open_for_use(options.device);
  check(cudaStreamCreate(&stream->handle), "create a stream");
  return stream.release();
}

Event* create_event(Stream& stream) {
  auto event = std::make_unique<Event>();
  activate(stream);
  check(cudaEventCreate(&event->handle), "create an event");
  return event.release();
}

void Destroy::operator()(std::byte* pinned) const noexcept { cudaFreeHost(pinned); }

void Destroy::operator()(Stream* stream) const noexcept {
  cudaStreamSynchronize(stream->handle);
  cudaStreamDestroy(stream->handle);
  delete stream;
}

void Destroy::operator()(Event* event) const noexcept {
  cudaEventDestroy(event->handle);
  delete event;
}

void copy_to_device(Stream& stream, Span<std::byte> to, const void* from) {
  check(cudaMemcpyAsync(to.data(), from, to.size(), cudaMemcpyHostToDevice, activate(stream)),
        "copy to the device");
}

void copy_to_host(Stream& stream, void* to, Span<const std::byte> from) {
  check(cudaMemcpyAsync(to, from.data(), from.size(), cudaMemcpyDeviceToHost, activate(stream)),
        "copy from the device");
}

void synchronize(Stream& stream) { check(cudaStreamSynchronize(activate(stream)), "finish the queued work"); }

void record(Stream& stream, Event& event) noexcept { cudaEventRecord(event.handle, stream.handle); }

bool reached(Stream&, Event& event) {
  return !failed_with(cudaErrorNotReady, cudaEventQuery(event.handle), "finish the queued work");
}

double seconds_between(Stream&, Event& start, Event& stop) {
  float milliseconds = 0;
  check(cudaEventElapsedTime(&milliseconds, start.handle, stop.handle), "time a stage");
  return 1e-3 * milliseconds;
}

void enter_stage(Stream& stream, [[maybe_unused]] const char* name) {
  activate(stream);
  PLIANT_NVTX(nvtxRangePushA(name));
}

void leave_stage(Stream&) noexcept { PLIANT_NVTX(nvtxRangePop()); }

StageCounters counters(Stream&) { return {}; }

}  // namespace runtime
}  // namespace pliant::cuda
