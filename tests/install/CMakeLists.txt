# Built here too, so that the compiler's warnings and the linters see it.
add_executable(example_press ${PROJECT_SOURCE_DIR}/examples/cpp/press.cpp)
target_link_libraries(example_press PRIVATE pliant_base pliant::pliant)

get_target_property(link_options pliant_base INTERFACE_LINK_OPTIONS)
if(NOT link_options)
  set(link_options "")
endif()
list(JOIN link_options " " link_options)
pliant_python_test(install.Installed install_test.py BUILD=${PROJECT_BINARY_DIR} CMAKE=${CMAKE_COMMAND}
  CMAKE_GENERATOR=${CMAKE_GENERATOR} CXX=${CMAKE_CXX_COMPILER} "LDFLAGS=${link_options}")
pliant_python_test(install.Layers layers_test.py)
