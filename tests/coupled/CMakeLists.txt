pliant_test(coupled
  SOURCES agreement_test.cpp cloth_test.cpp forces_test.cpp hair_test.cpp pairs_test.cpp removal_test.cpp rigid_test.cpp
          solids_test.cpp start_test.cpp
  LINK pliant_run)
target_compile_definitions(test_coupled PRIVATE PLIANT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
