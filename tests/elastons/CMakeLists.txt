pliant_test(elastons
  SOURCES agreement_test.cpp basis_test.cpp contact_test.cpp cutting_test.cpp energy_test.cpp resampling_test.cpp sag_test.cpp
  LINK pliant_run)
