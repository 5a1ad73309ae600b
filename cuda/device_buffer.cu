#include "device_buffer.cuh"

#include <cmath>
#include <cstdint>
#include <iomanip>
#include <sstream>

#include "device_runtime.cuh"
#include "pliant/error.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

DeviceMemory& DeviceMemory::operator=(DeviceMemory&& other) noexcept {
  if (this != &other) {
    clear();
    allocation_ = std::exchange(other.allocation_, {});
    size_ = std::exchange(other.size_, 0);
  }
  return *this;
}

void DeviceMemory::reset(std::size_t count, std::size_t element_size) {
  if (count > allocation_.size() / element_size) {
    // Allocating waits for the device, so a buffer that creeps up gets room to go on, if there is any.
    const std::size_t roomy = allocation_.size() / element_size / 8 * 9;
    clear();  // First, so that the old and the new memory need not fit together.
    if (count < roomy) allocation_ = runtime::allocate(roomy * element_size);
    if (allocation_.size() == 0 && count <= SIZE_MAX / element_size)
      allocation_ = runtime::allocate(count * element_size);
    if (allocation_.size() == 0) {
      const double mebibytes =
          std::ldexp(static_cast<double>(count) * static_cast<double>(element_size), -20);
      std::ostringstream message;
      message << "out of device memory: could not allocate " << std::fixed << std::setprecision(1)
              << mebibytes << " MiB";
      throw RunError(message.str());
    }
  }
  size_ = count * element_size;
  if (allocation_.size() != 0) runtime::discard(allocation_);
}

void DeviceMemory::clear() noexcept {
  if (allocation_.size() != 0) runtime::release(allocation_);
  allocation_ = {};
  size_ = 0;
}

}  // namespace pliant::PLIANT_CUDA_TARGET
