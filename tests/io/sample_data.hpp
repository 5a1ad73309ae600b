#pragma once

#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <filesystem>
#include <set>
#include <string>

#include "io/run_record.hpp"
#include "pliant/frame.hpp"

namespace pliant::test {

/// Points whose every value differs and is exact as a float, with a scalar, a vector and a matrix.
inline BodyFrame sample_frame(int count) {
  BodyFrame frame;
  frame.attributes = {{"plastic_strain", 1, {}}, {"rest_position", 3, {}}, {"stress", 9, {}}};
  for (int point = 0; point < count; ++point) {
    frame.positions.push_back({point + 0.5, -2.0 * point, 0.25});
    frame.velocities.push_back({1, float(point), -3});
    frame.ids.push_back(2 * point + 7);
    for (Attribute& attribute : frame.attributes) {
      for (int index = 0; index < attribute.components; ++index) {
        attribute.values.push_back(float(100 * point + 10 * attribute.components + index));
      }
    }
  }
  return frame;
}

inline RunRecord sample_record(const std::vector<std::string>& bodies = {"ball"}) {
  RunRecord record;
  record.frames_requested = 10;
  record.fps = 10;
  record.formats = {"ply", "vtu"};
  for (const std::string& name : bodies) record.bodies.push_back({name, "mpm", 0.005, {0.8F, 0.5F, 0.1F}});
  return record;
}

/// Everything under a folder but the folders themselves, as relative paths.
inline std::set<std::string> files_under(const std::filesystem::path& folder) {
  std::set<std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_symlink() || !entry.is_directory())
      files.insert(entry.path().lexically_relative(folder).string());
  }
  return files;
}

template <class Exception, class... Words>
auto throws_with(const Words&... words) {
  return testing::ThrowsMessage<Exception>(testing::AllOfArray(
      std::vector<testing::Matcher<std::string>>{testing::HasSubstr(std::string(words))...}));
}

/// Stands in for a full disk: while it lives, a write stops short at this size and then fails.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  FileSizeLimit(const FileSizeLimit&) = delete;
  FileSizeLimit& operator=(const FileSizeLimit&) = delete;
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

/// The message of the exception that an action throws under a limit on file size. The limit is lifted before
/// anything is reported, as the test's own log may be a file.
template <class Exception, class Action>
std::string failure_with_files_up_to(rlim_t bytes, const Action& action) {
  try {
    const FileSizeLimit limit(bytes);
    action();
  } catch (const Exception& error) {
    return error.what();
  }
  return "nothing was thrown";
}

}  // namespace pliant::test
