find_package(nanoflann REQUIRED)

add_executable(bench_embedding embedding.cpp)
target_link_libraries(bench_embedding PRIVATE pliant_run nanoflann::nanoflann)
target_compile_definitions(bench_embedding PRIVATE PLIANT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_executable(bench_shape_matching shape_matching.cpp)
target_link_libraries(bench_shape_matching PRIVATE pliant_run pliant_visual_mesh)
target_compile_definitions(bench_shape_matching PRIVATE PLIANT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_executable(bench_cracks cracks.cpp)
target_link_libraries(bench_cracks PRIVATE pliant_cracks)
target_include_directories(bench_cracks PRIVATE ${PROJECT_SOURCE_DIR}/tests)

add_executable(bench_elastons elastons.cpp)
target_link_libraries(bench_elastons PRIVATE pliant_run)
target_compile_definitions(bench_elastons PRIVATE PLIANT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
