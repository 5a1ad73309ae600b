#include "device_executor.cuh"

#include <climits>
#include <cstring>
#include <exception>

#include "pliant/error.hpp"

namespace pliant::PLIANT_CUDA_TARGET {
namespace {

// The same on every compute capability that the toolkits support.
constexpr std::size_t most_blocks = INT_MAX;
constexpr std::size_t most_threads_per_block = 1024;

runtime::Stream* open_device(const DeviceOptions& options) {
  const int count = runtime::device_count();
  if (options.device < 0 || options.device >= count) {
    throw RunError("there is no CUDA device " + std::to_string(options.device) + ": found " +
                   std::to_string(count) + ", numbered from 0");
  }
  return runtime::create_stream(options);
}

}  // namespace

DeviceList list_devices(int opened) noexcept {
  DeviceList list;
  try {
    const int count = runtime::device_count();
    for (int device = 0; device < count; ++device) list.devices.push_back(runtime::describe_device(device));
    if (opened >= 0 && opened < count) list.devices[opened].free_memory = runtime::open_for_use(opened);
  } catch (const std::exception& error) {
    if (opened < 0 || std::size_t(opened) >= list.devices.size()) return {{}, error.what()};
    list.devices[opened].trouble = error.what();
  }
  return list;
}

DeviceExecutor::DeviceExecutor(const DeviceOptions& options)
    : stream_(open_device(options)), timer_(*stream_) {
  staging_.reset(runtime::allocate_pinned(staging_bytes));
  result_.reset(1);
}

void DeviceExecutor::inclusive_scan(Span<std::uint32_t> values) {
  if (values.size() == 0) return;
  check_length("inclusive_scan", values.size());
  algorithms::inclusive_scan(*stream_, scratch_, values);
}

std::size_t DeviceExecutor::compact(Span<const std::uint32_t> flags, Span<std::uint32_t> indices) {
  if (flags.size() != indices.size()) fail("compact was given spans of different sizes");
  if (flags.size() == 0) return 0;
  check_length("compact", flags.size());
  const Span<std::uint32_t> result = result_slot<std::uint32_t>();
  algorithms::compact(*stream_, scratch_, flags, indices, result);
  std::uint32_t count = 0;
  download(&count, result);
  return count;
}

void DeviceExecutor::sort_by_key(SortSpans<DeviceExecutor>& pairs, int bits) {
  const std::size_t count = pairs.keys.size();
  if (pairs.spare_keys.size() != count || pairs.values.size() != count ||
      pairs.spare_values.size() != count) {
    fail("sort_by_key was given spans of different sizes");
  }
  if (bits < 0 || bits > 64) fail("sort_by_key was asked for " + std::to_string(bits) + " bits of 64");
  if (count == 0 || bits == 0) return;
  check_length("sort_by_key", count);
  algorithms::sort_by_key(*stream_, scratch_, {pairs.keys, pairs.spare_keys},
                          {pairs.values, pairs.spare_values}, bits);
}

StageSeconds DeviceExecutor::stage_seconds() {
  wait();
  return timer_.seconds();
}

void DeviceExecutor::check_grid(std::size_t blocks, std::size_t threads_per_block) const {
  if (blocks == 0 || threads_per_block == 0) fail("launch of an empty grid");
  if (blocks > most_blocks) {
    fail("launch of " + std::to_string(blocks) + " blocks, over the limit of " + std::to_string(most_blocks));
  }
  if (threads_per_block > most_threads_per_block) {
    fail("launch of " + std::to_string(threads_per_block) + " threads a block, over the limit of " +
         std::to_string(most_threads_per_block));
  }
}

void DeviceExecutor::check_length(const char* operation, std::size_t length) const {
  if (length > INT_MAX) {
    fail(std::string(operation) + " of " + std::to_string(length) + " elements, over the limit of " +
         std::to_string(INT_MAX));
  }
}

void DeviceExecutor::fail(const std::string& cause) const {
  throw RunError(std::string("stage '") + timer_.current() + "': " + cause);
}

void DeviceExecutor::upload_bytes(Span<std::byte> to, const void* from) {
  if (to.size() == 0) return;
  if (to.size() > staging_bytes - staged_) {
    runtime::copy_to_device(*stream_, to, from);
    wait();
    return;
  }
  std::byte* staged = staging_.get() + staged_;
  std::memcpy(staged, from, to.size());
  runtime::copy_to_device(*stream_, to, staged);
  staged_ += to.size();
}

void DeviceExecutor::download_bytes(void* to, Span<const std::byte> from) {
  if (from.size() != 0) runtime::copy_to_host(*stream_, to, from);
  wait();
}

void DeviceExecutor::wait() {
  runtime::synchronize(*stream_);
  staged_ = 0;
}

}  // namespace pliant::PLIANT_CUDA_TARGET
