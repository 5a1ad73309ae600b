pliant_test(cli SOURCES cli_test.cpp long_run_test.cpp LINK pliant_io)
target_compile_definitions(test_cli PRIVATE PLIANT_PROGRAM="$<TARGET_FILE:pliant>")
add_dependencies(test_cli pliant)

if(PLIANT_HAS_MPI)
  # Open MPI's plug-ins leak, and are unloaded before a leak check could name them.
  pliant_python_test(cli.Ranks ranks_test.py MPIEXEC=${MPIEXEC_EXECUTABLE} LSAN_OPTIONS=detect_leaks=0)
endif()
