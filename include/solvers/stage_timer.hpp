#pragma once

#include <chrono>

namespace pliant {

/// Adds the time for which it lives to a total.
class StageTimer {
 public:
  explicit StageTimer(double& seconds) : seconds_(seconds) {}
  StageTimer(const StageTimer&) = delete;
  StageTimer& operator=(const StageTimer&) = delete;
  ~StageTimer() {
    seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  double& seconds_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace pliant
