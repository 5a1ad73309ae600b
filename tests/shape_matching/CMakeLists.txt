pliant_test(shape_matching
  SOURCES agreement_test.cpp contact_test.cpp elasticity_test.cpp fracture_test.cpp fragments_test.cpp
          output_test.cpp plasticity_test.cpp
  LINK pliant_run pliant_surface test_volumes)
target_compile_definitions(test_shape_matching PRIVATE PLIANT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
