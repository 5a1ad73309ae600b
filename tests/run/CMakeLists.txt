pliant_test(run SOURCES presets_test.cpp resume_test.cpp saving_test.cpp simulation_test.cpp steering_test.cpp LINK pliant_run)
target_compile_definitions(test_run PRIVATE PLIANT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
