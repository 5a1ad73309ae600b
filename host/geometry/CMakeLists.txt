find_package(assimp REQUIRED)
find_package(fmt REQUIRED)

pliant_library(geometry
  SOURCES box_tree.cpp input_file.cpp mesh_checks.cpp mesh_file.cpp mesh_solid.cpp ply_check.cpp
          poisson_tile.cpp sampling.cpp shape.cpp shells.cpp tile.cpp volume_estimate.cpp weld.cpp
          winding_tree.cpp word_lines.cpp
  LINK assimp::assimp fmt::fmt TBB::tbb)
