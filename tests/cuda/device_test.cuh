#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "device_executor.cuh"
#include "pliant/error.hpp"

// A file built both ways needs two suite names, so this appends the target's: Warp_cuda and Warp_emulated.
#define PLIANT_JOIN_EXPANDED(a, b) a##_##b
#define PLIANT_JOIN(a, b) PLIANT_JOIN_EXPANDED(a, b)
#define PLIANT_SUITE(name) PLIANT_JOIN(name, PLIANT_CUDA_TARGET)
#define PLIANT_DEVICE_TEST(suite, name) TEST_F(PLIANT_SUITE(suite), name)

namespace pliant::PLIANT_CUDA_TARGET {

inline constexpr unsigned full_mask = 0xffffffff;

/// Skips where there is no device.
class DeviceTest : public testing::Test {
 protected:
  void SetUp() override {
    if (const DeviceList list = list_devices(); list.devices.empty()) GTEST_SKIP() << list.reason;
  }
};

template <class T>
Buffer<T> filled(DeviceExecutor& executor, std::size_t count, T value) {
  Buffer<T> buffer;
  buffer.reset(count);
  executor.upload(buffer.span(), std::vector<T>(count, value).data());
  return buffer;
}

template <class T>
std::vector<T> contents(DeviceExecutor& executor, const Buffer<T>& buffer) {
  std::vector<T> values(buffer.size());
  executor.download(values.data(), buffer.span());
  return values;
}

/// Runs a kernel that takes a span with one zeroed element for each thread, and returns the elements.
template <class T, class... Parameters, class... Arguments>
std::vector<T> run_kernel(std::uint64_t seed, void (*kernel)(Span<T>, Parameters...), std::size_t blocks,
                          std::size_t threads, Arguments... arguments) {
  DeviceExecutor executor({0, seed});
  const Buffer<T> buffer = filled(executor, blocks * threads, T{0});
  executor.launch(kernel, blocks, threads, buffer.span(), arguments...);
  return contents(executor, buffer);
}

/// The message of the RunError that the action throws, or nothing.
template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const RunError& error) {
    return error.what();
  }
  return "";
}

/// Expects that under every schedule tried the kernel fails with `cause`, or passes if that is empty.
template <class Kernel, class... Arguments>
void expect_verdict(const std::string& cause, Kernel kernel, std::size_t blocks, std::size_t threads,
                    Arguments... arguments) {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    const std::string error = error_of([&] { run_kernel(seed, kernel, blocks, threads, arguments...); });
    if (cause.empty()) {
      ASSERT_EQ(error, "") << "seed " << seed;
    } else {
      ASSERT_THAT(error, testing::HasSubstr(cause)) << "seed " << seed;
    }
  }
}

}  // namespace pliant::PLIANT_CUDA_TARGET
