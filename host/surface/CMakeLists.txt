find_package(fmt REQUIRED)

# The visual mesh of shape matching, which previews and benchmarks use without the rest.
pliant_library(visual_mesh
  SOURCES crack_edges.cpp fragment_surfacer.cpp link_graph.cpp particle_maps.cpp skin_rows.cpp skin_weights.cpp
          visual_mesh.cpp visual_mesh_setup.cpp
  LINK pliant_io pliant_cpu)

pliant_library(surface
  SOURCES binned_points.cpp color_field.cpp level_set_mesher.cpp particle_surface.cpp pieces.cpp smoothing.cpp
          surface_run.cpp vdb_mesher.cpp
  LINK pliant_io pliant_visual_mesh)
target_link_libraries(pliant_surface PRIVATE pliant_openvdb fmt::fmt TBB::tbb)
