pliant_library(coupling
  SOURCES bodies.cpp features.cpp mesh.cpp reading.cpp rigid_motion.cpp schedule.cpp sheets_at_rest.cpp
          strands_at_rest.cpp
  LINK pliant_elastons)
