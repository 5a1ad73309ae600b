find_package(Eigen3 3.4 REQUIRED NO_MODULE)

pliant_library(reference SOURCES contact.cpp material.cpp mpm.cpp mpm_state.cpp obstacles.cpp LINK Eigen3::Eigen)
