#pragma once

#include <algorithm>
#include <functional>
#include <numeric>

#include "cpu/instruction_set.hpp"
#include "cpu/memory.hpp"
#include "solvers/executor.hpp"
#include "solvers/neighbors/query.hpp"
#include "solvers/stage_timer.hpp"

namespace pliant::cpu {

/// Calls work(begin, end) on ranges that cover [0, count), on the threads of the current oneTBB arena. A
/// range is not split below `grain`.
void for_ranges(std::size_t count, std::size_t grain,
                const std::function<void(std::size_t, std::size_t)>& work);

/// The executor of solvers/executor.hpp on the host's threads. Every call has finished when it returns.
class Executor {
 public:
  template <class T>
  using Span = cpu::Span<T>;
  template <class T>
  using Buffer = cpu::Buffer<T>;

  static constexpr int fan_out = 16;
  static constexpr bool waits_are_free = true;

  /// The processor must have the instruction set.
  explicit Executor(InstructionSet instruction_set = InstructionSet::sse2)
      : instruction_set_(instruction_set) {}

  InstructionSet instruction_set() const { return instruction_set_; }

  template <class Function>
  void for_each(std::size_t count, const Function& function) {
    for_ranges(count, 512, [&function](std::size_t begin, std::size_t end) {
      // A local copy lets the compiler keep the captures in registers across the stores.
      const Function local = function;
      for (std::size_t i = begin; i < end; ++i) local(i);
    });
  }

  template <class Kernel>
  void for_lanes(std::size_t count, const Kernel& kernel) {
    const auto run = instruction_set_ == InstructionSet::avx512 ? avx512::run_lanes<Kernel>
                     : instruction_set_ == InstructionSet::avx2 ? avx2::run_lanes<Kernel>
                                                                : sse2::run_lanes<Kernel>;
    std::size_t grain = 32;
    if constexpr (requires { Kernel::slices_per_task; }) grain = Kernel::slices_per_task;
    for_ranges(count / slice_rows, grain, [&](std::size_t begin, std::size_t end) {
      run(kernel, begin * slice_rows, end * slice_rows);
    });
  }

  void sum(Span<const float> terms, Span<float> total);
  void inclusive_scan(Span<std::uint32_t> values);
  std::size_t compact(Span<const std::uint32_t> flags, Span<std::uint32_t> indices);
  void sort_by_key(SortSpans<Executor>& pairs, int bits);

  template <class T, class Operation>
  std::remove_const_t<T> reduce(Span<T> values, std::remove_const_t<T> first, Operation operation) {
    return std::accumulate(values.data(), values.data() + values.size(), first, operation);
  }

  template <class T>
  void upload(Span<T> to, const T* from) {
    std::copy_n(from, to.size(), to.data());
  }

  template <class T>
  void download(std::remove_const_t<T>* to, Span<T> from) {
    std::copy_n(from.data(), from.size(), to);
  }

  StageTimer stage(const char* name) { return StageTimer(seconds_[name]); }
  StageSeconds stage_seconds() const { return seconds_; }

 private:
  InstructionSet instruction_set_;
  StageSeconds seconds_;
};

void find_nearest(Executor& executor, const neighbors::Query<Executor>& query);

}  // namespace pliant::cpu
