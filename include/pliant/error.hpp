#pragma once

#include <stdexcept>

namespace pliant {

/// The base of everything that Pliant throws on purpose. `what()` is written for the user.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A scene, a file or an option is wrong. The command line exits with 2.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A valid run failed: it diverged, or memory, disk or the device gave out. The command line exits with 3.
class RunError : public Error {
 public:
  using Error::Error;
};

}  // namespace pliant
