find_package(GTest REQUIRED)
include(GoogleTest)

foreach(part physics cuda cpu reference geometry scene io render solvers run cli)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${part}/CMakeLists.txt)
    add_subdirectory(${part})
  endif()
endforeach()
