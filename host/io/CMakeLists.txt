find_package(fmt REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)
find_library(XXHASH_LIBRARY xxhash REQUIRED)

pliant_library(io SOURCES
  atomic_file.cpp checkpoint_file.cpp checkpoint_store.cpp checksum.cpp folder_lock.cpp movie_signature.cpp number_packing.cpp
  collider_meshes.cpp earlier_run.cpp frame_check.cpp frame_reader.cpp growing_file.cpp
  layout.cpp output_folder.cpp paraview_index.cpp ply_frame.cpp ply_mesh.cpp run_record.cpp surface_nets.cpp
  tables.cpp text.cpp vtu_frame.cpp writable_file.cpp)
target_sources(pliant_io PRIVATE
  array_file.cpp fragment_file.cpp frame_files.cpp mesh_check.cpp obj_surface.cpp ply_surface.cpp
  ply_triangles.cpp polylines.cpp rest_file.cpp surface_files.cpp uv_file.cpp)
target_sources(pliant_io PRIVATE
  crate_packing.cpp crate_reader.cpp crate_writer.cpp usd_curves.cpp usd_frame.cpp usd_geometry.cpp usd_mesh.cpp
  usd_stage.cpp)
target_link_libraries(pliant_io PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
target_link_libraries(pliant_io PRIVATE ${ZSTD_LIBRARY} ${XXHASH_LIBRARY} TBB::tbb)
