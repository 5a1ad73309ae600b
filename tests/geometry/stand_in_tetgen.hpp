#pragma once

#include <fmt/core.h>

#include <map>
#include <utility>

#include "support/scratch_folder.hpp"

namespace pliant::test {

/// While it lives, `tetgen` is a shell script or is missing, and temporary folders are its own.
class StandInTetgen {
 public:
  explicit StandInTetgen(const std::string& script) {
    if (!script.empty()) {
      const auto file =
          programs_.write("tetgen", fmt::format("#!/bin/sh\nPATH='{}'\n{}\n", std::getenv("PATH"), script));
      std::filesystem::permissions(file, std::filesystem::perms::owner_all);
    }
    for (const auto& [name, folder] : {std::pair("PATH", &programs_), std::pair("TMPDIR", &temporary_)}) {
      const char* value = std::getenv(name);
      before_[name] = value != nullptr ? value : "";
      setenv(name, folder->path().c_str(), 1);
    }
  }
  StandInTetgen(const StandInTetgen&) = delete;
  StandInTetgen& operator=(const StandInTetgen&) = delete;
  ~StandInTetgen() {
    for (const auto& [name, value] : before_)
      value.empty() ? unsetenv(name.c_str()) : setenv(name.c_str(), value.c_str(), 1);
  }

  bool left_nothing() const { return std::filesystem::is_empty(temporary_.path()); }

 private:
  ScratchFolder programs_, temporary_;
  std::map<std::string, std::string> before_;
};

}  // namespace pliant::test
