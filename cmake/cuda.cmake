# Finds nvcc and sets PLIANT_HAS_CUDA. Without it everything but the cuda back end is still built.
set(PLIANT_HAS_CUDA OFF)
if(PLIANT_CUDA)
  find_program(CMAKE_CUDA_COMPILER nvcc HINTS ENV CUDA_HOME ENV CUDA_PATH PATH_SUFFIXES bin)
  if(CMAKE_CUDA_COMPILER)
    set(PLIANT_HAS_CUDA ON)
  endif()
endif()

if(NOT PLIANT_HAS_CUDA)
  message(STATUS "No CUDA toolkit: the cuda back end is left out; cpu, reference and cuda-emulated are built")
  return()
endif()

if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
  # Machine code for Turing, Ampere, Ada and Hopper, and PTX for whatever comes after.
  set(CMAKE_CUDA_ARCHITECTURES 75-real 80-real 89-real 90 CACHE STRING "GPU architectures")
endif()
enable_language(CUDA)
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_STANDARD_REQUIRED ON)
find_package(CUDAToolkit 12 REQUIRED)

if(NOT CMAKE_CUDA20_STANDARD_COMPILE_OPTION)
  # CMake learnt nvcc's flag for C++20 in 3.25.2.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20 CACHE INTERNAL "")
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20 CACHE INTERNAL "")
endif()
