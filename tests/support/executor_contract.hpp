#pragma once

// The contract of solvers/executor.hpp as tests. For a default-constructible executor:
//
//   namespace pliant::contract {
//   INSTANTIATE_TYPED_TEST_SUITE_P(cpu, ExecutorContract, CpuExecutor);
//   }
//
// If its device may be missing, overload `reason_to_skip` in the executor's namespace.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <numeric>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "pliant/error.hpp"
#include "solvers/executor.hpp"

namespace pliant::contract {

/// Empty, and on both sides of the usual warp, block and grain sizes.
inline constexpr std::array<std::size_t, 7> sizes{0, 1, 31, 256, 257, 4097, 70001};

template <class T>
std::vector<T> random_values(std::size_t count, T low, T high) {
  std::mt19937_64 generator(count);
  std::uniform_int_distribution<T> distribution(low, high);
  std::vector<T> values(count);
  for (T& value : values) value = distribution(generator);
  return values;
}

template <class Executor, class T>
BufferOf<Executor, T> to_device(Executor& executor, const std::vector<T>& values) {
  BufferOf<Executor, T> buffer;
  buffer.reset(values.size());
  executor.upload(buffer.span(), values.data());
  return buffer;
}

template <class Executor, class Span>
auto to_host(Executor& executor, Span span) {
  std::vector<std::remove_cvref_t<decltype(span[0])>> values(span.size());
  executor.download(values.data(), span);
  return values;
}

struct alignas(16) Padded {
  std::uint8_t tag;
  double value;
  float extra;
};

// nvcc allows no device lambda in a private member function, which the body of a test is.

template <class Executor>
void check_for_each(Executor& executor) {
  for (const std::size_t count : sizes) {
    auto buffer = to_device(executor, std::vector<std::uint64_t>(count + 1, 5));
    const auto values = buffer.span();
    executor.for_each(count, [=] PLIANT_LAMBDA(std::size_t i) { values.store(i, values[i] + i); });
    std::vector<std::uint64_t> expected(count + 1, 5);
    std::iota(expected.begin(), expected.end() - 1, 5);
    EXPECT_EQ(to_host(executor, values), expected) << count;
  }
}

template <class Executor>
void check_views(Executor& executor) {
  auto buffer = to_device(executor, std::vector<std::uint32_t>{0, 1, 2, 3, 4, 5, 6, 7});
  const SpanOf<Executor, const std::uint32_t> front = buffer.span().subspan(1, 2);
  const auto back = buffer.span().subspan(4, 4).template as<std::uint64_t>();
  ASSERT_EQ(back.size(), 2U);
  executor.for_each(
      2, [=] PLIANT_LAMBDA(std::size_t i) { back.subspan(i, 1).store(0, 0x100000001U * front[i]); });
  EXPECT_EQ(to_host(executor, buffer.span()), (std::vector<std::uint32_t>{0, 1, 2, 3, 1, 1, 2, 2}));
  EXPECT_EQ((SpanOf<Executor, float>().size()), 0U);
}

template <class Executor>
void check_structs_and_bytes(Executor& executor) {
  constexpr std::size_t count = 300;
  BufferOf<Executor, Padded> struct_buffer;
  BufferOf<Executor, std::uint8_t> byte_buffer;
  struct_buffer.reset(count);
  byte_buffer.reset(count);
  const auto structs = struct_buffer.span();
  const auto bytes = byte_buffer.span();
  executor.for_each(count, [=] PLIANT_LAMBDA(std::size_t i) {
    structs.store(i, Padded{static_cast<std::uint8_t>(i), 0.5 * static_cast<double>(i), 1});
  });
  executor.for_each(count, [=] PLIANT_LAMBDA(std::size_t i) { bytes.store(i, structs[count - 1 - i].tag); });
  const auto host_structs = to_host(executor, structs);
  const auto host_bytes = to_host(executor, bytes);
  for (std::size_t i = 0; i < count; ++i) {
    EXPECT_EQ(host_structs[i].value, 0.5 * static_cast<double>(i));
    EXPECT_EQ(host_bytes[i], static_cast<std::uint8_t>(count - 1 - i));
  }
}

/// Terms that use the high bits, and the sign if there is one, but whose sum fits.
template <class T>
std::vector<T> wide_terms(std::size_t count) {
  return random_values<T>(count, std::numeric_limits<T>::min() / 100000,
                          std::numeric_limits<T>::max() / 100000);
}

template <class T, class Executor>
void check_atomics(Executor& executor) {
  const std::vector<T> host = wide_terms<T>(20000);
  auto term_buffer = to_device(executor, host);
  auto result_buffer =
      to_device(executor, std::vector<T>{0, std::numeric_limits<T>::max(), std::numeric_limits<T>::min()});
  const auto terms = term_buffer.span();
  const auto results = result_buffer.span();
  executor.for_each(host.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    results.atomic_add(0, terms[i]);
    results.atomic_min(1, terms[i]);
    results.atomic_max(2, terms[i]);
  });
  const auto [least, greatest] = std::minmax_element(host.begin(), host.end());
  EXPECT_EQ(to_host(executor, results),
            (std::vector<T>{std::accumulate(host.begin(), host.end(), T{0}), *least, *greatest}));
}

template <class T, class Executor>
void check_reduce(Executor& executor) {
  for (const std::size_t count : sizes) {
    std::vector<T> host = wide_terms<T>(count);
    auto buffer = to_device(executor, host);
    const SpanOf<Executor, const T> constant = buffer.span();
    const T first = 7;
    host.push_back(first);
    EXPECT_EQ(executor.reduce(buffer.span(), first, Sum{}), std::accumulate(host.begin(), host.end(), T{0}));
    EXPECT_EQ(executor.reduce(constant, first, Minimum{}), *std::min_element(host.begin(), host.end()));
    EXPECT_EQ(executor.reduce(constant, first, Maximum{}), *std::max_element(host.begin(), host.end()));
  }
}

template <class Executor>
void check_sort(Executor& executor, std::size_t count, int bits) {
  const auto keys = random_values<std::uint64_t>(count, 0, std::numeric_limits<std::uint64_t>::max());
  std::vector<std::uint32_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  auto key_buffer = to_device(executor, keys);
  auto value_buffer = to_device(executor, order);
  BufferOf<Executor, std::uint64_t> spare_keys;
  BufferOf<Executor, std::uint32_t> spare_values;
  spare_keys.reset(count);
  spare_values.reset(count);
  SortSpans<Executor> pairs{key_buffer.span(), spare_keys.span(), value_buffer.span(), spare_values.span()};
  executor.sort_by_key(pairs, bits);

  const auto low_bits = [&](std::uint32_t i) { return bits == 0 ? 0 : keys[i] << (64 - bits); };
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return low_bits(a) < low_bits(b); });
  std::vector<std::uint64_t> sorted_keys(count);
  std::transform(order.begin(), order.end(), sorted_keys.begin(), [&](std::uint32_t i) { return keys[i]; });
  EXPECT_EQ(to_host(executor, pairs.values), order) << count << " keys of " << bits << " bits";
  EXPECT_EQ(to_host(executor, pairs.keys), sorted_keys) << count << " keys of " << bits << " bits";
}

inline std::string reason_to_skip(const void* /*type*/) { return ""; }

template <class Executor>
class ExecutorContract : public testing::Test {
 protected:
  void SetUp() override {
    const std::string reason = reason_to_skip(static_cast<const Executor*>(nullptr));
    if (!reason.empty()) GTEST_SKIP() << reason;
  }
};

TYPED_TEST_SUITE_P(ExecutorContract);

TYPED_TEST_P(ExecutorContract, ForEachVisitsEachIndexOnce) {
  TypeParam executor;
  check_for_each(executor);
}

TYPED_TEST_P(ExecutorContract, ViewsShareTheirBytes) {
  TypeParam executor;
  check_views(executor);
}

TYPED_TEST_P(ExecutorContract, SpansHoldStructsAndBytes) {
  TypeParam executor;
  check_structs_and_bytes(executor);
}

TYPED_TEST_P(ExecutorContract, AtomicsMatchASerialLoop) {
  TypeParam executor;
  check_atomics<std::int32_t>(executor);
  check_atomics<std::uint32_t>(executor);
  check_atomics<std::int64_t>(executor);
  check_atomics<std::uint64_t>(executor);
}

TYPED_TEST_P(ExecutorContract, ReduceMatchesTheStandardLibrary) {
  TypeParam executor;
  check_reduce<std::int32_t>(executor);
  check_reduce<std::uint32_t>(executor);
  check_reduce<std::int64_t>(executor);
  check_reduce<std::uint64_t>(executor);
}

TYPED_TEST_P(ExecutorContract, ScanMatchesPartialSum) {
  TypeParam executor;
  for (const std::size_t count : sizes) {
    auto host = random_values<std::uint32_t>(count, 0, 1000);
    auto buffer = to_device(executor, host);
    executor.inclusive_scan(buffer.span());
    std::partial_sum(host.begin(), host.end(), host.begin());
    EXPECT_EQ(to_host(executor, buffer.span()), host) << count;
  }
}

TYPED_TEST_P(ExecutorContract, CompactListsTheNonZeroFlags) {
  TypeParam executor;
  for (const std::size_t count : sizes) {
    for (const auto& [low, high] : {std::pair{0U, 0U}, {0U, 2U}, {1U, 1000U}}) {
      const auto host = random_values<std::uint32_t>(count, low, high);
      std::vector<std::uint32_t> expected;
      for (std::uint32_t i = 0; i < count; ++i) {
        if (host[i] != 0) expected.push_back(i);
      }
      auto flags = to_device(executor, host);
      BufferOf<TypeParam, std::uint32_t> indices;
      indices.reset(count);
      ASSERT_EQ(executor.compact(flags.span(), indices.span()), expected.size());
      EXPECT_EQ(to_host(executor, indices.span().subspan(0, expected.size())), expected);
    }
  }
}

TYPED_TEST_P(ExecutorContract, SortIsStableAndUsesOnlyTheLowBits) {
  TypeParam executor;
  for (const std::size_t count : sizes) {
    for (const int bits : {0, 1, 8, 13, 33, 64}) check_sort(executor, count, bits);
  }
}

TYPED_TEST_P(ExecutorContract, TheSourceOfAnUploadMayBeReused) {
  TypeParam executor;
  for (const std::size_t count : {10, 3000000}) {
    std::vector<std::uint32_t> host(count, 1);
    auto first = to_device(executor, host);
    std::fill(host.begin(), host.end(), 2);
    auto second = to_device(executor, host);
    EXPECT_EQ(to_host(executor, first.span()), std::vector<std::uint32_t>(count, 1));
    EXPECT_EQ(to_host(executor, second.span()), host);
  }
}

TYPED_TEST_P(ExecutorContract, BuffersResizeAndMove) {
  TypeParam executor;
  BufferOf<TypeParam, int> buffer;
  EXPECT_EQ(buffer.size(), 0U);
  for (const std::size_t count : {100, 3, 0, 5000}) {
    buffer.reset(count);
    EXPECT_EQ(buffer.size(), count);
    EXPECT_EQ(buffer.span().size(), count);
  }
  const std::vector<int> host{4, 5, 6};
  buffer = to_device(executor, host);
  BufferOf<TypeParam, int> moved(std::move(buffer));
  EXPECT_EQ(to_host(executor, moved.span()), host);
}

TYPED_TEST_P(ExecutorContract, RunningOutOfMemoryThrows) {
  TypeParam executor;
  BufferOf<TypeParam, std::uint64_t> buffer;
  EXPECT_THROW(buffer.reset(std::size_t{1} << 55), RunError);
  EXPECT_THROW(buffer.reset((std::size_t{1} << 61) + 1), RunError) << "the size in bytes wraps around to 8";
  check_views(executor);
}

TYPED_TEST_P(ExecutorContract, StagesAccumulateTime) {
  TypeParam executor;
  const auto work = [&](const char* name) {
    const auto stage = executor.stage(name);
    check_for_each(executor);
  };
  work("first");
  work("second");
  const StageSeconds before = executor.stage_seconds();
  work("first");
  const StageSeconds after = executor.stage_seconds();
  ASSERT_EQ(after.size(), 2U);
  EXPECT_GT(before.at("first"), 0);
  EXPECT_GT(after.at("first"), before.at("first"));
  EXPECT_EQ(after.at("second"), before.at("second"));
}

REGISTER_TYPED_TEST_SUITE_P(ExecutorContract, ForEachVisitsEachIndexOnce, ViewsShareTheirBytes,
                            SpansHoldStructsAndBytes, AtomicsMatchASerialLoop,
                            ReduceMatchesTheStandardLibrary, ScanMatchesPartialSum,
                            CompactListsTheNonZeroFlags, SortIsStableAndUsesOnlyTheLowBits,
                            TheSourceOfAnUploadMayBeReused, BuffersResizeAndMove, RunningOutOfMemoryThrows,
                            StagesAccumulateTime);

}  // namespace pliant::contract
