pliant_test(render
  SOURCES chord_test.cpp mesh_test.cpp render_test.cpp stage_test.cpp staged_run.cpp tracer_test.cpp
  LINK pliant_render TBB::tbb)
target_include_directories(test_render SYSTEM PRIVATE ${PLIANT_STB_INCLUDE_DIR})
