cmake_minimum_required(VERSION 3.22)
project(pliant VERSION 0.1.0 LANGUAGES C CXX)

option(PLIANT_CUDA "Build the cuda back end if nvcc is found" ON)
option(PLIANT_MPI "Let MPI ranks share a run, if MPI is found" ON)
option(PLIANT_TESTS "Build the tests" OFF)
option(PLIANT_BENCH "Build the benchmarks that need other libraries" OFF)
option(PLIANT_PYTHON "Build the Python package" OFF)
option(PLIANT_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(PLIANT_WERROR "Treat compiler warnings as errors" OFF)
set(PLIANT_TEST_PYTHON python3 CACHE STRING "A Python that has the packages in tests/requirements.txt")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# What is installed finds libraries that are not the system's where the build found them.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/cuda.cmake)
include(cmake/targets.cmake)

find_package(TBB QUIET)
if(NOT TBB_FOUND)
  message(FATAL_ERROR "oneTBB was not found. On Debian, scripts/install_packages.sh installs all that Pliant needs")
endif()

foreach(part host/elastons host/coupling cuda host/cpu host/reference host/system host/geometry host/scene host/io
    host/surface host/render host/report host/run host/cli)
  add_subdirectory(${part})
endforeach()

if(PLIANT_SANITIZE)
  include(cmake/sanitizers.cmake)
endif()
if(PLIANT_PYTHON)
  add_subdirectory(host/python)
endif()
include(cmake/install.cmake)

if(PLIANT_BENCH)
  add_subdirectory(bench)
endif()

if(PLIANT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
