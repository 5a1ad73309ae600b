#pragma once

#include <cstddef>
#include <vector>

namespace pliant::report {

/// A curve over frames, in bounded memory. Up to `capacity` samples are kept as they are. Of more, it keeps
/// the first, the last, and the lowest and highest of each stretch, so that no peak is lost.
class Series {
 public:
  struct Sample {
    int frame = 0;
    double value = 0;
  };

  explicit Series(std::size_t capacity) : most_stretches_((capacity + 1) / 2) {}

  /// Frames must rise.
  void add(const Sample& sample);

  /// In order of frame.
  std::vector<Sample> samples() const;

 private:
  struct Stretch {
    Sample lowest, highest;

    void take(const Stretch& later);
  };

  void halve();

  std::size_t most_stretches_;
  std::size_t stretch_length_ = 2;
  std::size_t count_ = 0;
  Sample first_, last_;
  std::vector<Stretch> stretches_;
};

}  // namespace pliant::report
