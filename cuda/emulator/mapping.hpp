#pragma once

#include <cstddef>
#include <utility>

namespace pliant::emulator {

/// Zeroed pages straight from the operating system. They take up no memory until touched.
class Mapping {
 public:
  Mapping() = default;
  explicit Mapping(std::size_t bytes);
  Mapping(Mapping&& other) noexcept { *this = std::move(other); }
  Mapping& operator=(Mapping&& other) noexcept;
  ~Mapping();

  std::byte* data() const { return data_; }
  std::size_t size() const { return size_; }

  void allow_access() const noexcept;
  /// Makes any access to the first `bytes` bytes a segmentation fault.
  void forbid_access(std::size_t bytes) const noexcept;

 private:
  std::byte* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace pliant::emulator
