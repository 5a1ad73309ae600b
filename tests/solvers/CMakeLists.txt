pliant_test(solvers
  SOURCES agreement_test.cpp contact_test.cpp cuda_test.cpp determinism_test.cpp mechanics_test.cpp
          partition_test.cpp sources_test.cpp step_size_test.cpp
  LINK pliant_run test_volumes)
