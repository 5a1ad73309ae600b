find_package(assimp REQUIRED)
find_package(fmt REQUIRED)
find_package(Imath CONFIG REQUIRED)

# OpenVDB's own find module is not on CMake's path, and it asks for packages that only its build needs.
find_library(OPENVDB_LIBRARY openvdb REQUIRED)
find_path(OPENVDB_INCLUDE_DIR openvdb/openvdb.h REQUIRED)
find_path(NANOVDB_INCLUDE_DIR nanovdb/NanoVDB.h REQUIRED)
add_library(pliant_openvdb INTERFACE)
target_include_directories(pliant_openvdb SYSTEM INTERFACE ${OPENVDB_INCLUDE_DIR} ${NANOVDB_INCLUDE_DIR})
target_link_libraries(pliant_openvdb INTERFACE ${OPENVDB_LIBRARY} Imath::Imath TBB::tbb)

pliant_library(geometry
  SOURCES bisection.cpp box_delaunay.cpp box_tree.cpp carried_skin.cpp cloud_spacing.cpp exclusion.cpp
          file_sequence.cpp fill_lattice.cpp fill_shape.cpp fill_surface.cpp fragments.cpp gmsh_file.cpp
          graded_sampling.cpp input_file.cpp interface_smoothing.cpp k_means.cpp lattice.cpp level_set_collider.cpp
          level_set_solid.cpp make_fragment_mesh.cpp medit_file.cpp mesh_checks.cpp mesh_collider.cpp
          mesh_file.cpp mesh_solid.cpp nano_grid.cpp open_rims.cpp ply_check.cpp point_file.cpp
          poisson_tile.cpp pouring.cpp primitive_surface.cpp rest_shape.cpp sampling.cpp shape.cpp sheet.cpp shells.cpp skin.cpp
          stuffing.cpp surface_refinement.cpp table_row.cpp tet_budget.cpp tet_file.cpp tet_mesh.cpp
          tet_solid.cpp tetgen_file.cpp tetgen_program.cpp thick_surface.cpp tile.cpp triangle_tree.cpp
          value_stream.cpp vdb_grid.cpp volume_estimate.cpp vtk_file.cpp weld.cpp winding_tree.cpp
          word_lines.cpp tet_quality.cpp hair_file.cpp obj_strands.cpp strand_file.cpp strand_growth.cpp
          strand_roots.cpp cut_cell.cpp lathed_surface.cpp material_points.cpp piece_graph.cpp sheet_pieces.cpp
          sheet_shards.cpp solid_pieces.cpp strand_pieces.cpp
  LINK assimp::assimp fmt::fmt TBB::tbb)
target_link_libraries(pliant_geometry PRIVATE pliant_openvdb pliant_system)
