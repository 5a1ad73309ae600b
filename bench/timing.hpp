#pragma once

#include <chrono>

namespace pliant {

/// Every target is for this many.
inline constexpr int thread_count = 2;

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace pliant
