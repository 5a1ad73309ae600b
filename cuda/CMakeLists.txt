# Each of these is built twice: by nvcc into pliant_cuda, and by the host compiler into pliant_cuda_emulated.
set(kernel_sources
  coupled.cu
  device_buffer.cu
  device_executor.cu
  decompositions.cu
  embedding.cu
  mpm.cu
  neighbors.cu
  shape_matching.cu
  stage_timer.cu
  sum.cu
)

# pliant_emulated_sources(TARGET FILE...) adds .cu files to a target as C++, in namespace pliant::emulated.
function(pliant_emulated_sources target)
  target_sources(${target} PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} PROPERTIES LANGUAGE CXX SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:${PROJECT_SOURCE_DIR}/cuda/emulator>)
endfunction()

# pliant_gpu_sources(TARGET FILE...) adds .cu files to a target for nvcc, in namespace pliant::cuda.
function(pliant_gpu_sources target)
  foreach(source ${ARGN})
    # A file has one language per folder. nvcc gets a wrapper, so clang-tidy sees the file itself as C++.
    get_filename_component(path ${source} ABSOLUTE)
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${path})
    set(wrapper ${PROJECT_BINARY_DIR}/nvcc/${name})
    file(CONFIGURE OUTPUT ${wrapper} CONTENT "#include \"${path}\"\n")
    target_sources(${target} PRIVATE ${wrapper})
    set_source_files_properties(${wrapper} PROPERTIES COMPILE_OPTIONS -Xptxas=--warn-on-spills)
  endforeach()
  target_include_directories(${target} PRIVATE $<$<COMPILE_LANGUAGE:CUDA>:${PROJECT_SOURCE_DIR}/cuda/gpu>)
  target_compile_options(${target} PRIVATE
    $<$<COMPILE_LANGUAGE:CUDA>:--extended-lambda --expt-relaxed-constexpr>)
endfunction()

# pliant_kernel_sources(TARGET FILE...) adds .cu files to a program both ways, and links what they need.
function(pliant_kernel_sources target)
  pliant_emulated_sources(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE pliant_cuda_emulated)
  if(PLIANT_HAS_CUDA)
    pliant_gpu_sources(${target} ${ARGN})
    target_link_libraries(${target} PRIVATE pliant_cuda)
  endif()
endfunction()

find_package(Boost 1.69 CONFIG REQUIRED COMPONENTS context)

pliant_library(cuda_emulated
  SOURCES
    emulator/algorithms.cpp
    emulator/device.cpp
    emulator/fibre.cpp
    emulator/launch.cpp
    emulator/launch_sync.cpp
    emulator/mapping.cpp
    emulator/memory_checks.cpp
    emulator/race_detector.cpp
    emulator/runtime.cpp
    emulator/stream.cpp
  LINK pliant_coupling Boost::context)
target_include_directories(pliant_cuda_emulated PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
pliant_emulated_sources(pliant_cuda_emulated ${kernel_sources})

if(PLIANT_HAS_CUDA)
  # The static runtime loads the driver only when asked, so the program starts on a machine without one.
  # CUB's own kernels spill registers, so they are kept out of pliant_gpu_sources and its warning.
  pliant_library(cuda SOURCES gpu/algorithms.cu LINK pliant_coupling CUDA::cudart_static ${CMAKE_DL_LIBS})
  target_include_directories(pliant_cuda PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(pliant_cuda INTERFACE PLIANT_HAS_CUDA)
  pliant_gpu_sources(pliant_cuda gpu/runtime.cu ${kernel_sources})
endif()
