find_package(fmt REQUIRED)

pliant_library(surface
  SOURCES binned_points.cpp color_field.cpp level_set_mesher.cpp particle_surface.cpp pieces.cpp smoothing.cpp
          surface_run.cpp vdb_mesher.cpp
  LINK pliant_io)
target_link_libraries(pliant_surface PRIVATE pliant_openvdb fmt::fmt TBB::tbb)
