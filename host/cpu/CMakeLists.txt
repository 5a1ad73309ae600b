find_package(xsimd REQUIRED)

pliant_library(cpu SOURCES coupled.cpp embedding.cpp executor.cpp kernels.cpp memory.cpp mpm.cpp mpm_contact.cpp shape_matching.cpp
  LINK pliant_coupling TBB::tbb)

set_source_files_properties(coupled.cpp embedding.cpp shape_matching.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

set(flags_sse2 -msse2)
set(flags_avx2 -mavx2 -mfma)
set(flags_avx512 -mavx2 -mfma -mavx512f -mavx512vl)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC 12 warns of the deliberately undefined registers in its own AVX-512 header.
  list(APPEND flags_avx512 -Wno-uninitialized -Wno-maybe-uninitialized)
endif()
foreach(set sse2 avx2 avx512)
  add_library(pliant_cpu_${set} OBJECT
    decompositions.cpp elastons_lanes.cpp embedding_lanes.cpp mpm_grid.cpp mpm_implicit.cpp mpm_transfer.cpp neighbors.cpp
    shape_matching_lanes.cpp skinning_lanes.cpp structured_lanes.cpp)
  target_link_libraries(pliant_cpu_${set} PRIVATE pliant_base xsimd)
  target_compile_definitions(pliant_cpu_${set} PRIVATE PLIANT_INSTRUCTION_SET=${set})
  # Optimised in every build type: only inlining keeps one set's instructions out of another's code.
  target_compile_options(pliant_cpu_${set} PRIVATE -O2 -ffp-contract=fast ${flags_${set}})
  set_target_properties(pliant_cpu_${set} PROPERTIES UNITY_BUILD OFF)
  target_sources(pliant_cpu PRIVATE $<TARGET_OBJECTS:pliant_cpu_${set}>)
endforeach()
