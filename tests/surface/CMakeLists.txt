pliant_test(surface
  SOURCES carried_skin_test.cpp crack_run_test.cpp crack_shapes_test.cpp crack_surfacer_test.cpp
          ellipsoid_surface_test.cpp form_run_test.cpp fragment_run_test.cpp particle_surface_test.cpp
          skinning_test.cpp surface_files_test.cpp tubes_test.cpp visual_mesh_test.cpp
  LINK pliant_surface pliant_geometry test_volumes)
pliant_python_test(surface.command command_test.py)
