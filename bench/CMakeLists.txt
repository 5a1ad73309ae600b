find_package(benchmark REQUIRED)
find_package(nanoflann REQUIRED)
find_package(xsimd REQUIRED)

pliant_library(benchmarks
  SOURCES cracks.cpp elastons.cpp embedding.cpp programs.cpp shape_matching.cpp kernels/conjugate_gradients.cpp
          kernels/mpm_stages.cpp kernels/neighbor_search.cpp kernels/return_maps.cpp kernels/svd.cpp
  LINK pliant_run pliant_cracks pliant_visual_mesh benchmark::benchmark nanoflann::nanoflann)
target_include_directories(pliant_benchmarks PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(pliant_benchmarks PRIVATE PLIANT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# With the very flags of the back end's own kernels, so that it is also linted along with them.
foreach(set sse2 avx2 avx512)
  add_library(bench_${set} OBJECT kernels/return_lanes.cpp)
  target_link_libraries(bench_${set} PRIVATE pliant_base xsimd)
  target_compile_definitions(bench_${set} PRIVATE PLIANT_INSTRUCTION_SET=${set})
  get_target_property(options pliant_cpu_${set} COMPILE_OPTIONS)
  target_compile_options(bench_${set} PRIVATE ${options})
  set_target_properties(bench_${set} PROPERTIES UNITY_BUILD OFF)
  target_sources(pliant_benchmarks PRIVATE $<TARGET_OBJECTS:bench_${set}>)
endforeach()

foreach(program kernels solvers)
  add_executable(bench_${program} ${program}_main.cpp)
  target_link_libraries(bench_${program} PRIVATE pliant_benchmarks)
endforeach()
