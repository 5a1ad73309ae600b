#pragma once

#include <string>

#include "pliant/error.hpp"

namespace pliant::emulator {

/// Code did something that is an error or undefined on a GPU.
class Fault : public RunError {
 public:
  using RunError::RunError;
};

/// Throws a Fault. Inside a kernel it names the stage, block and thread.
[[noreturn]] void fail(const std::string& cause);

}  // namespace pliant::emulator
