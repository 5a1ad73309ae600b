find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
# Debian 12's pybind11 is too old for NumPy 2, so the interpreter's own comes first.
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
  OUTPUT_VARIABLE own_pybind11 OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.12 CONFIG REQUIRED HINTS ${own_pybind11})

# The package can be imported from the build folder's python/.
set(package ${PROJECT_BINARY_DIR}/python/pliant)
set(package_files __init__.py _core.pyi _errors.py _readings.py _scene.py _simulation.py py.typed)
foreach(file ${package_files})
  configure_file(pliant/${file} ${package}/${file} COPYONLY)
endforeach()

pybind11_add_module(pliant_python NO_EXTRAS dict_scene.cpp module.cpp readings.cpp shared_simulation.cpp)
target_link_libraries(pliant_python PRIVATE pliant_run)
target_link_options(pliant_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(pliant_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
