#include "stage_timer.cuh"

#include <string>
#include <utility>

#include "pliant/error.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

void StageTimer::begin(const char* name) {
  if (open_) throw RunError(std::string("stage '") + name + "' began inside stage '" + current() + "'");
  collect();
  in_flight_.push_back({name, take_event(), take_event()});
  runtime::enter_stage(*stream_, name);
  runtime::record(*stream_, *in_flight_.back().start);
  open_ = true;
}

void StageTimer::end() noexcept {
  runtime::record(*stream_, *in_flight_.back().stop);
  runtime::leave_stage(*stream_);
  open_ = false;
}

const StageSeconds& StageTimer::seconds() {
  collect();
  return seconds_;
}

void StageTimer::collect() {
  const std::size_t unfinished = open_ ? 1 : 0;
  while (in_flight_.size() > unfinished && runtime::reached(*stream_, *in_flight_.front().stop)) {
    Interval& oldest = in_flight_.front();
    seconds_[oldest.name] += runtime::seconds_between(*stream_, *oldest.start, *oldest.stop);
    pool_.push_back(std::move(oldest.start));
    pool_.push_back(std::move(oldest.stop));
    in_flight_.pop_front();
  }
}

runtime::Owned<runtime::Event> StageTimer::take_event() {
  if (pool_.empty()) return runtime::Owned<runtime::Event>(runtime::create_event(*stream_));
  auto event = std::move(pool_.back());
  pool_.pop_back();
  return event;
}

}  // namespace pliant::PLIANT_CUDA_TARGET
