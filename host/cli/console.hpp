#pragma once

#include <chrono>
#include <memory>
#include <set>
#include <string>

namespace spdlog {
class logger;
}

namespace pliant::cli {

/// Messages and progress, on standard error. A terminal gets a bar that is redrawn; a pipe gets plain lines.
class Console {
 public:
  Console();
  ~Console();

  /// Leaves only warnings and errors.
  void be_quiet() { quiet_ = true; }

  void note(const std::string& message);
  /// Repeats are dropped.
  void warn(const std::string& message);
  void error(const std::string& message);

  /// `where` names the present step of the work, and `count` is how many `unit`s are done. The first call
  /// starts the clock and the count, from which come the rate and the time left.
  void progress(double fraction, const std::string& where, double count, const std::string& unit);

 private:
  using Clock = std::chrono::steady_clock;

  void clear_bar();

  std::shared_ptr<spdlog::logger> log_;
  bool terminal_;
  bool quiet_ = false;
  bool bar_shown_ = false;
  std::set<std::string> warnings_;
  Clock::time_point start_{}, last_shown_{};
  double first_fraction_ = 0, first_count_ = 0;
  std::string last_where_;
};

/// "45 s", "3 min 20 s" or "2 h 05 min".
std::string format_duration(double seconds);

/// "950", "1.2 k" or "35.1 M".
std::string format_count(double count);

}  // namespace pliant::cli
