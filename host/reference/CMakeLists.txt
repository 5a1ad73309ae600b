find_package(Eigen3 3.4 REQUIRED NO_MODULE)

pliant_library(reference
  SOURCES contact.cpp embedded_body.cpp embedded_contact.cpp embedding.cpp embedding_state.cpp linear_system.cpp
          material.cpp mpm.cpp mpm_state.cpp obstacles.cpp
  LINK Eigen3::Eigen)
