find_package(fmt REQUIRED)

# The visual mesh of shape matching, which benchmarks use without the rest.
pliant_library(visual_mesh
  SOURCES crack_edges.cpp fragment_surfacer.cpp link_graph.cpp particle_maps.cpp skin_rows.cpp skin_weights.cpp
          visual_mesh.cpp visual_mesh_setup.cpp
  LINK pliant_io pliant_cpu)

# The crack surfaces of MPM.
pliant_library(cracks
  SOURCES cracks/bonds.cpp cracks/core_mesh.cpp cracks/crack_smoothing.cpp cracks/crack_surfacer.cpp
          cracks/cracked_mesh.cpp cracks/joint_copies.cpp cracks/open_cracks.cpp cracks/particle_tets.cpp
          cracks/poses.cpp cracks/recorded_cracks.cpp cracks/scored_mesh.cpp cracks/skin_motion.cpp cracks/spins.cpp
          cracks/stitching.cpp cracks/tethers.cpp
  LINK pliant_geometry pliant_visual_mesh)

pliant_library(surface
  SOURCES binned_kernels.cpp binned_points.cpp body_surfacer.cpp color_field.cpp ellipsoid_field.cpp
          ellipsoid_kernel.cpp ellipsoid_surface.cpp face_surfacer.cpp level_set_mesher.cpp method.cpp
          particle_surface.cpp pieces.cpp rounding.cpp smoothing.cpp surface_run.cpp tubes.cpp vdb_mesher.cpp
  LINK pliant_cracks pliant_io pliant_visual_mesh)
target_link_libraries(pliant_surface PRIVATE pliant_openvdb fmt::fmt TBB::tbb)
