pliant_test(embedding
  SOURCES agreement_test.cpp contact_test.cpp elasticity_test.cpp links_test.cpp plasticity_test.cpp volumes_test.cpp
  LINK pliant_run test_volumes)
target_compile_definitions(test_embedding PRIVATE PLIANT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
