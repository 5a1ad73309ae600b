pliant_test(scene
  SOURCES elastons_test.cpp errors_test.cpp materials_test.cpp objects_test.cpp overrides_test.cpp positions_test.cpp
          scene_test.cpp structured_test.cpp tets_test.cpp
  LINK pliant_scene test_volumes)
