#include "cli/console.hpp"

#include <fmt/format.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace pliant::cli {
namespace {

constexpr std::size_t bar_width = 20;

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

Console::Console()
    : log_(std::make_shared<spdlog::logger>("pliant", std::make_shared<spdlog::sinks::stderr_sink_mt>())),
      terminal_(isatty(STDERR_FILENO) != 0) {
  log_->set_pattern("%v");
}

Console::~Console() { clear_bar(); }

void Console::note(const std::string& message) {
  if (quiet_) return;
  clear_bar();
  log_->info("{}", message);
}

void Console::warn(const std::string& message) {
  if (!warnings_.insert(message).second) return;
  clear_bar();
  log_->warn("warning: {}", message);
}

void Console::error(const std::string& message) {
  clear_bar();
  log_->error("error: {}", message);
}

void Console::progress(double fraction, const std::string& where, double count, const std::string& unit) {
  const Clock::time_point now = Clock::now();
  if (start_ == Clock::time_point()) {
    start_ = now;
    first_fraction_ = fraction;
    first_count_ = count;
  }
  // A log gets a line for each step of the work but at most one a second, and one a minute whatever happens.
  const double waited = std::chrono::duration<double>(now - last_shown_).count();
  if (quiet_ || fraction <= first_fraction_ || waited < (terminal_ ? 0.1 : where != last_where_ ? 1 : 60))
    return;
  last_shown_ = now;
  last_where_ = where;

  const double elapsed = std::max(std::chrono::duration<double>(now - start_).count(), 1e-9);
  const std::string line =
      fmt::format("{:3.0f}%  {}  {} {}/s  {} left", std::floor(100 * fraction), where,
                  format_count((count - first_count_) / elapsed), unit,
                  format_duration(elapsed * (1 - fraction) / (fraction - first_fraction_)));
  if (!terminal_) return log_->info("{}", line);
  const std::size_t room = terminal_columns() - 1;
  const std::size_t width = std::min(bar_width, room - std::min(room, line.size() + 3));
  const auto filled = std::min(width, std::size_t(fraction * double(width)));
  const std::string bar =
      fmt::format("[{}{}] {}", std::string(filled, '#'), std::string(width - filled, '.'), line);
  fmt::print(stderr, "\r{}\x1b[K", bar.substr(0, room));
  bar_shown_ = true;
}

void Console::clear_bar() {
  if (bar_shown_) std::fputs("\r\x1b[K", stderr);
  bar_shown_ = false;
}

std::string format_duration(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.1f} s", seconds);
  const double whole = std::round(seconds);
  if (whole < 60) return fmt::format("{:.0f} s", whole);
  if (whole < 3600) return fmt::format("{:.0f} min {:02.0f} s", std::floor(whole / 60), std::fmod(whole, 60));
  return fmt::format("{:.0f} h {:02.0f} min", std::floor(whole / 3600),
                     std::floor(std::fmod(whole, 3600) / 60));
}

std::string format_count(double count) {
  for (const char* prefix : {"", " k", " M"}) {
    if (count < 999.5) return fmt::format("{:.3g}{}", count, prefix);
    count /= 1000;
  }
  return fmt::format("{:.3g} G", count);
}

}  // namespace pliant::cli
