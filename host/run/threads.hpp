#pragma once

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>

#include <optional>

namespace pliant {

inline constexpr int most_threads = 1024;

/// Runs work on exactly so many threads, even more than there are cores. Zero means every core.
class Threads {
 public:
  explicit Threads(int count) : arena_(count > 0 ? count : tbb::info::default_concurrency()) {
    if (count > tbb::info::default_concurrency())
      allowance_.emplace(tbb::global_control::max_allowed_parallelism, count);
  }

  int count() const { return arena_.max_concurrency(); }

  template <class Work>
  auto run(const Work& work) {
    return arena_.execute(work);
  }

 private:
  std::optional<tbb::global_control> allowance_;
  tbb::task_arena arena_;
};

}  // namespace pliant
