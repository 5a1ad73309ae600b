#include "report/series.hpp"

#include <algorithm>

namespace pliant::report {

// Ties go to the earlier for the lowest and to the later for the highest, so a stretch of two keeps both.
void Series::Stretch::take(const Stretch& later) {
  if (later.lowest.value < lowest.value) lowest = later.lowest;
  if (later.highest.value >= highest.value) highest = later.highest;
}

void Series::add(const Sample& sample) {
  if (count_ == 0) first_ = sample;
  last_ = sample;
  if (count_ / stretch_length_ == most_stretches_) halve();
  if (count_++ % stretch_length_ == 0) {
    stretches_.push_back({sample, sample});
  } else {
    stretches_.back().take({sample, sample});
  }
}

void Series::halve() {
  for (std::size_t index = 0; index < stretches_.size(); ++index) {
    if (index % 2 == 0) {
      stretches_[index / 2] = stretches_[index];
    } else {
      stretches_[index / 2].take(stretches_[index]);
    }
  }
  stretches_.resize((stretches_.size() + 1) / 2);
  stretch_length_ *= 2;
}

std::vector<Series::Sample> Series::samples() const {
  if (count_ == 0) return {};
  std::vector<Sample> kept{first_, last_};
  for (const Stretch& stretch : stretches_) kept.insert(kept.end(), {stretch.lowest, stretch.highest});
  std::ranges::sort(kept, {}, &Sample::frame);
  const auto same_frame = [](const Sample& one, const Sample& other) { return one.frame == other.frame; };
  kept.erase(std::unique(kept.begin(), kept.end(), same_frame), kept.end());
  return kept;
}

}  // namespace pliant::report
