find_package(GTest REQUIRED)
include(GoogleTest)

foreach(part physics cuda cpu reference geometry scene io surface render solvers run cli)
  add_subdirectory(${part})
endforeach()
