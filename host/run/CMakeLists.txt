find_package(fmt REQUIRED)

# `pliant bench` carries its scenes, so that it runs anywhere.
set(embedded "")
foreach(name dense_block thin_splash mixed_materials)
  set(scene ${PROJECT_SOURCE_DIR}/bench/scenes/${name}.toml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scene})
  file(READ ${scene} text)
  string(APPEND embedded "BenchmarkScene{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT benchmark_scenes.inc CONTENT "${embedded}" @ONLY)

pliant_library(run
  SOURCES attributes.cpp backend.cpp benchmark.cpp body_parts.cpp body_points.cpp meshed_body.cpp colliders.cpp disk_budget.cpp divergence.cpp
          elaston_body.cpp emitters.cpp engine.cpp fragment_body.cpp frame_writer.cpp kept_fragments.cpp memory_budget.cpp model.cpp orders.cpp point_volumes.cpp rest_shapes.cpp run.cpp
          grips.cpp scene_identity.cpp seeding.cpp shared_scene.cpp simulation.cpp steering.cpp structured_body.cpp validation.cpp
  LINK pliant_scene pliant_io pliant_cpu pliant_reference pliant_cuda_emulated fmt::fmt TBB::tbb)
if(PLIANT_HAS_CUDA)
  target_link_libraries(pliant_run PUBLIC pliant_cuda)
endif()
target_include_directories(pliant_run PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(pliant_run PRIVATE PLIANT_VERSION="${PROJECT_VERSION}")
