pliant_test(scene
  SOURCES errors_test.cpp materials_test.cpp overrides_test.cpp scene_test.cpp
  LINK pliant_scene)
