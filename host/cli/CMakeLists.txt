find_package(cxxopts REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(spdlog REQUIRED)

# `pliant init` carries its scene.
set(starter ${PROJECT_SOURCE_DIR}/scenes/starter.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${starter})
file(READ ${starter} text)
file(CONFIGURE OUTPUT starter_scene.inc CONTENT "R\"toml(@text@)toml\"\n" @ONLY)

add_executable(pliant
  arguments.cpp bench_command.cpp check_command.cpp console.cpp info_command.cpp init_command.cpp main.cpp
  mpi_job.cpp render_command.cpp run_command.cpp shared_options.cpp surface_command.cpp validate_command.cpp)
target_link_libraries(pliant PRIVATE pliant_run pliant_render pliant_report pliant_surface
  cxxopts::cxxopts nlohmann_json::nlohmann_json spdlog::spdlog)
target_include_directories(pliant PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

if(PLIANT_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
set(PLIANT_HAS_MPI ${MPI_CXX_FOUND} CACHE INTERNAL "")
if(PLIANT_HAS_MPI)
  target_link_libraries(pliant PRIVATE MPI::MPI_CXX)
  target_compile_definitions(pliant PRIVATE PLIANT_HAS_MPI)
endif()
