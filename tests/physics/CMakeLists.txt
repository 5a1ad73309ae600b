pliant_test(physics SOURCES contact_test.cpp elasticity_test.cpp oriented_test.cpp return_map_test.cpp svd_test.cpp
                             tangent_test.cpp)
