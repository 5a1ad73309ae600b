#pragma once

// As the interpreter exits, it ends a daemon thread that asks for the GIL by unwinding its stack. Through a
// destructor or a oneTBB task that would abort the process, so here such a thread sleeps instead.

#include <cxxabi.h>
#include <pybind11/pybind11.h>
#include <unistd.h>

namespace pliant::python {

/// For work that asks for the GIL, or runs Python code.
template <class Work>
auto unless_exiting(const Work& work) {
  try {
    return work();
  } catch (const abi::__forced_unwind&) {
    for (;;) pause();
  }
}

class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  ~WithoutGil() {
    unless_exiting([this] { PyEval_RestoreThread(thread_); });
  }

 private:
  PyThreadState* thread_ = PyEval_SaveThread();
};

class WithGil {
 public:
  WithGil() = default;
  WithGil(const WithGil&) = delete;
  ~WithGil() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_ = unless_exiting(PyGILState_Ensure);
};

}  // namespace pliant::python
