pliant_test(geometry
  SOURCES input_file_test.cpp mesh_file_test.cpp mesh_solid_test.cpp sampling_test.cpp shape_test.cpp
  LINK pliant_geometry)
