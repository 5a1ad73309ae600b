#include "system/child_process.hpp"

#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <sstream>
#include <utility>

#include "pliant/error.hpp"

namespace pliant {
namespace {

std::optional<int> wait_for(pid_t id) {
  int status = 0;
  while (::waitpid(id, &status, 0) < 0) {
    if (errno != EINTR) return std::nullopt;
  }
  return status;
}

std::string end_of(std::FILE* file) {
  constexpr long longest = 2000;
  if (std::fseek(file, -longest, SEEK_END) != 0 && std::fseek(file, 0, SEEK_SET) != 0) return {};
  std::string text(longest, '\0');
  text.resize(std::fread(text.data(), 1, text.size(), file));
  text.erase(text.find_last_not_of(" \r\n") + 1);
  return text;
}

}  // namespace

std::optional<std::filesystem::path> find_program(std::string_view name) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path file = std::filesystem::path(folder.empty() ? "." : folder) / name;
    std::error_code absent;
    if (std::filesystem::is_regular_file(file, absent) && ::access(file.c_str(), X_OK) == 0) return file;
  }
  return std::nullopt;
}

// The input is a socket because, unlike a pipe, it can be written without the risk of SIGPIPE. The output is
// a file, which never fills up and blocks the program while it is being fed.
ChildProcess::ChildProcess(const std::filesystem::path& program, std::vector<std::string> arguments) {
  const auto failure = [&](int cause) {
    return RunError("cannot start " + program.string() + ": " + std::generic_category().message(cause));
  };
  output_.reset(std::tmpfile());
  int ends[2];
  if (!output_ || ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) throw failure(errno);
  input_.reset(::fdopen(ends[0], "w"));
  const File far_end(::fdopen(ends[1], "r"), std::fclose);
  if (!input_ || !far_end) throw failure(errno);

  arguments.insert(arguments.begin(), program.string());
  std::vector<char*> words(arguments.size() + 1);
  for (std::size_t index = 0; index < arguments.size(); ++index) words[index] = arguments[index].data();

  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    ::posix_spawn_file_actions_adddup2(&actions, ::fileno(output_.get()), stream);
  const int error = ::posix_spawn(&id_, program.c_str(), &actions, nullptr, words.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw failure(error);
}

ChildProcess::~ChildProcess() {
  if (id_ == 0) return;
  ::kill(id_, SIGKILL);
  wait_for(id_);
}

bool ChildProcess::feed(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::send(::fileno(input_.get()), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return false;
    bytes.remove_prefix(count);
  }
  return true;
}

bool ChildProcess::ends_within(double seconds) const {
  // Naps are counted, not the clock, so that time spent suspended is not held against the program.
  constexpr double nap = 0.002;
  for (double waited = 0; waited < seconds;) {
    siginfo_t info{};
    if (::waitid(P_PID, id_, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0) return true;
    ::usleep(static_cast<useconds_t>(nap * 1e6));
    waited += nap;
  }
  return false;
}

ChildProcess::Outcome ChildProcess::finish() {
  input_.reset();
  const std::optional<int> ended = wait_for(std::exchange(id_, 0));
  if (!ended) return {false, "an unknown status", end_of(output_.get())};
  const int status = *ended;
  return {status == 0,
          WIFEXITED(status) ? "exit status " + std::to_string(WEXITSTATUS(status))
                            : "signal " + std::to_string(WTERMSIG(status)),
          end_of(output_.get()), WIFSIGNALED(status) ? WTERMSIG(status) : 0};
}

}  // namespace pliant
