find_package(cxxopts REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(spdlog REQUIRED)

add_executable(pliant
  arguments.cpp bench_command.cpp check_command.cpp console.cpp info_command.cpp main.cpp mpi_job.cpp
  render_command.cpp run_command.cpp shared_options.cpp surface_command.cpp validate_command.cpp)
target_link_libraries(pliant PRIVATE pliant_run pliant_render pliant_report pliant_surface
  cxxopts::cxxopts nlohmann_json::nlohmann_json spdlog::spdlog)

if(PLIANT_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
set(PLIANT_HAS_MPI ${MPI_CXX_FOUND} CACHE INTERNAL "")
if(PLIANT_HAS_MPI)
  target_link_libraries(pliant PRIVATE MPI::MPI_CXX)
  target_compile_definitions(pliant PRIVATE PLIANT_HAS_MPI)
endif()
