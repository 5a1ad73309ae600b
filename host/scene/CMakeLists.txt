find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)

pliant_library(scene
  SOURCES elaston_bodies.cpp file_shapes.cpp materials.cpp motions.cpp names.cpp objects.cpp overrides.cpp presets.cpp read_scene.cpp scene.cpp
          setting_list.cpp settings.cpp shapes.cpp solver_keys.cpp structured_bodies.cpp body_attributes.cpp suggestion.cpp syntax_hints.cpp table.cpp toml_reader.cpp warnings.cpp
  LINK pliant_geometry fmt::fmt)
target_link_libraries(pliant_scene PRIVATE pliant_io tomlplusplus::tomlplusplus)
