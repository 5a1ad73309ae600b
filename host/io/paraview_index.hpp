#pragma once

#include <filesystem>
#include <string>

#include "io/growing_file.hpp"

namespace pliant {

/// A body's .pvd file, which lists its VTU frames with their times.
class ParaviewIndex {
 public:
  ParaviewIndex(const std::filesystem::path& folder, const std::string& body);

  void add(int frame, double time);

 private:
  std::string escaped_body_;
  GrowingFile file_;
};

}  // namespace pliant
