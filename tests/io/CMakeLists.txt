pliant_test(io
  SOURCES checkpoint_file_test.cpp collider_meshes_test.cpp earlier_run_test.cpp fragment_file_test.cpp
          frame_formats_test.cpp output_folder_test.cpp polylines_test.cpp run_record_test.cpp usd_test.cpp
          uv_file_test.cpp
  LINK pliant_io)

add_executable(usd_samples usd_samples.cpp)
target_include_directories(usd_samples PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(usd_samples PRIVATE pliant_io)
set_target_properties(usd_samples PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
pliant_python_test(io.readers readers_test.py USD_SAMPLES=$<TARGET_FILE:usd_samples>)
