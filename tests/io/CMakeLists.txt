pliant_test(io
  SOURCES collider_meshes_test.cpp earlier_run_test.cpp frame_formats_test.cpp output_folder_test.cpp
          run_record_test.cpp
  LINK pliant_io)
