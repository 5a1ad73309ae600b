pliant_test(io
  SOURCES collider_meshes_test.cpp earlier_run_test.cpp frame_formats_test.cpp output_folder_test.cpp
          run_record_test.cpp
  LINK pliant_io)
target_sources(test_io PRIVATE usd_test.cpp)

add_executable(usd_samples usd_samples.cpp)
target_link_libraries(usd_samples PRIVATE pliant_io)
set_target_properties(usd_samples PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
