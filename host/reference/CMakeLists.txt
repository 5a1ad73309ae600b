find_package(Eigen3 3.4 REQUIRED NO_MODULE)

pliant_library(reference
  SOURCES backward_euler.cpp contact.cpp elements.cpp lagrangian.cpp
          embedded_body.cpp embedded_contact.cpp embedding.cpp embedding_state.cpp linear_system.cpp
          matched_group.cpp material.cpp mpm.cpp mpm_state.cpp obstacles.cpp oriented_contact.cpp shape_matching.cpp
          trial_forces.cpp
  LINK Eigen3::Eigen)
