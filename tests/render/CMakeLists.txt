pliant_test(render
  SOURCES chord_test.cpp coloring_test.cpp cracks_test.cpp ellipsoids_test.cpp forms_test.cpp fragments_test.cpp
          mesh_test.cpp movie_test.cpp render_test.cpp stage_test.cpp staged_run.cpp surface_test.cpp
          tracer_test.cpp
  LINK pliant_render pliant_geometry TBB::tbb)
target_include_directories(test_render SYSTEM PRIVATE ${PLIANT_STB_INCLUDE_DIR})

pliant_python_test(render.report report_test.py)
