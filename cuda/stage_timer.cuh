#pragma once

#include <deque>
#include <vector>

#include "device_runtime.cuh"
#include "solvers/executor.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

/// Times stages by a pair of events each, without ever waiting. Events go back to a pool once the stream has
/// passed them, so there are only as many as there are stages in flight.
class StageTimer {
 public:
  explicit StageTimer(runtime::Stream& stream) : stream_(&stream) {}

  void begin(const char* name);
  void end() noexcept;

  /// The open stage, or `no_stage`.
  const char* current() const { return open_ ? in_flight_.back().name : no_stage; }
  /// The totals of the stages that the device has finished.
  const StageSeconds& seconds();

 private:
  struct Interval {
    const char* name;
    runtime::Owned<runtime::Event> start, stop;
  };

  void collect();
  runtime::Owned<runtime::Event> take_event();

  runtime::Stream* stream_;
  std::deque<Interval> in_flight_;
  std::vector<runtime::Owned<runtime::Event>> pool_;
  StageSeconds seconds_;
  bool open_ = false;
};

}  // namespace pliant::PLIANT_CUDA_TARGET
