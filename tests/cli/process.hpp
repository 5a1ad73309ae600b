#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <functional>
#include <optional>
#include <thread>
#include <vector>

#include "support/scratch_folder.hpp"

namespace pliant::test {

/// The program, running beside the test.
class Process {
 public:
  Process(std::vector<std::string> words, std::filesystem::path log) : log_(std::move(log)) {
    words.insert(words.begin(), PLIANT_PROGRAM);
    std::vector<char*> arguments(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log_.c_str(), O_WRONLY | O_CREAT | O_TRUNC,
                                     0600);
    const int error = posix_spawn(&id_, PLIANT_PROGRAM, &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) throw std::runtime_error("cannot start the program");
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() {
    signal(SIGKILL);
    wait();
  }

  void signal(int number) const {
    if (!status_) kill(id_, number);
  }

  void limit(decltype(RLIMIT_AS) resource, rlim_t most) const {
    const rlimit value{most, most};
    prlimit(id_, resource, &value, nullptr);
  }

  /// The exit status, or the negative of the signal that killed it.
  int wait() {
    reap(0);
    return status_.value_or(0);
  }

  /// Returns false if the program ends first.
  bool wait_until(const std::function<bool()>& condition) {
    for (; !condition(); std::this_thread::sleep_for(std::chrono::microseconds(200))) {
      if (reap(WNOHANG)) return false;
    }
    return true;
  }

  std::string messages() const { return read_bytes(log_); }

 private:
  bool reap(int flags) {
    int status = 0;
    if (!status_ && waitpid(id_, &status, flags) == id_)
      status_ = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
    return status_.has_value();
  }

  std::filesystem::path log_;
  pid_t id_ = 0;
  std::optional<int> status_;
};

}  // namespace pliant::test
