add_library(test_volumes STATIC test_volumes.cpp)
target_include_directories(test_volumes PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(test_volumes PUBLIC pliant_base pliant_openvdb)

pliant_test(geometry
  SOURCES input_file_test.cpp level_set_test.cpp mesh_collider_test.cpp mesh_file_test.cpp mesh_solid_test.cpp
          point_file_test.cpp pouring_test.cpp sampling_test.cpp shape_test.cpp thick_surface_test.cpp
          fill_shape_test.cpp tet_file_test.cpp strands_test.cpp material_points_test.cpp
  LINK pliant_geometry test_volumes)
