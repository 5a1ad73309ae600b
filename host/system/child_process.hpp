#pragma once

#include <sys/types.h>

#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pliant {

/// The first executable file of that name in the folders of PATH.
std::optional<std::filesystem::path> find_program(std::string_view name);

/// Another program, started without a shell and fed through its standard input. If it has not finished when
/// this is destroyed, it is killed.
class ChildProcess {
 public:
  /// Throws RunError if it cannot be started.
  ChildProcess(const std::filesystem::path& program, std::vector<std::string> arguments);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// False if the program has stopped reading.
  bool feed(std::string_view bytes);

  struct Outcome {
    bool succeeded = false;
    std::string ending;  ///< "exit status 1" or "signal 9"
    std::string output;  ///< the end of what it printed
    int signal = 0;      ///< the one that ended it, if any
  };

  /// Waits for at most that long, and says whether the program has ended.
  bool ends_within(double seconds) const;

  /// Ends the input and waits.
  Outcome finish();

 private:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  File input_{nullptr, std::fclose};
  File output_{nullptr, std::fclose};
  pid_t id_ = 0;
};

}  // namespace pliant
