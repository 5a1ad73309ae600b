find_package(Eigen3 3.4 REQUIRED NO_MODULE)

pliant_library(reference
  SOURCES backward_euler.cpp contact.cpp elements.cpp lagrangian.cpp
          embedded_body.cpp embedded_contact.cpp embedding.cpp embedding_state.cpp linear_system.cpp
          matched_group.cpp material.cpp mpm.cpp mpm_state.cpp obstacles.cpp oriented_contact.cpp shape_matching.cpp
          trial_forces.cpp
  LINK pliant_coupling Eigen3::Eigen)

# A second batch, which two cores compile beside the first.
set(coupled_sources continuum.cpp coupled.cpp elaston_field.cpp elaston_law.cpp elaston_member.cpp mesh_member.cpp
                    rigid_member.cpp thin_elements.cpp touches.cpp)
target_sources(pliant_reference PRIVATE ${coupled_sources})
set_target_properties(pliant_reference PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
