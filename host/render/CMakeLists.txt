find_package(fmt REQUIRED)
find_package(embree REQUIRED)
if(embree_VERSION_MAJOR LESS 3)
  message(FATAL_ERROR "Previews need Embree 3 or 4, and ${embree_VERSION} was found")
endif()
find_path(PLIANT_STB_INCLUDE_DIR stb_image_write.h PATH_SUFFIXES stb REQUIRED)

pliant_library(render
  SOURCES bodies.cpp camera.cpp chord.cpp color_range.cpp color_scale.cpp density_field.cpp
          exposure.cpp legend.cpp markings.cpp mesh_shading.cpp movie.cpp obstruction.cpp picture.cpp
          point_values.cpp prop.cpp quantity.cpp recorded_run.cpp render.cpp sample_pattern.cpp scenery.cpp
          shape_set.cpp stage.cpp strands.cpp subject.cpp traced_mesh.cpp tracer.cpp
  LINK pliant_io pliant_system)
target_link_libraries(pliant_render PRIVATE pliant_surface embree fmt::fmt TBB::tbb)
target_include_directories(pliant_render SYSTEM PRIVATE ${PLIANT_STB_INCLUDE_DIR})
target_compile_definitions(pliant_render PRIVATE PLIANT_EMBREE_VERSION=${embree_VERSION_MAJOR})
