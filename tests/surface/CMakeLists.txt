pliant_test(surface SOURCES particle_surface_test.cpp surface_files_test.cpp LINK pliant_surface pliant_geometry)
pliant_python_test(surface.command command_test.py)
