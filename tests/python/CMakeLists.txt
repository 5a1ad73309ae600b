if(NOT PLIANT_PYTHON)
  return()
endif()

set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python)
if(PLIANT_SANITIZE)
  # The interpreter is not built with the sanitizers, and does not free what it holds at exit.
  list(APPEND environment LD_PRELOAD=${sanitizer_runtime}:libstdc++.so.6 LSAN_OPTIONS=detect_leaks=0)
endif()
pliant_python_test(python.Scene scene_test.py ${environment})
pliant_python_test(python.Simulation simulation_test.py ${environment})
