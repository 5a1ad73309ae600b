find_package(GTest REQUIRED)
include(GoogleTest)

# Keeps Eigen out of the files that nvcc compiles.
add_library(test_pieces STATIC support/pieces.cpp)
target_include_directories(test_pieces PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_pieces PRIVATE pliant_reference)

foreach(part physics cuda cpu reference geometry scene io surface render solvers embedding shape_matching lagrangian coupled
    elastons run cli install python docs)
  add_subdirectory(${part})
endforeach()
