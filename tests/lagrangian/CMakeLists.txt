pliant_test(lagrangian
  SOURCES agreement_test.cpp fracture_test.cpp implicit_test.cpp mechanics_test.cpp products_test.cpp
  LINK pliant_run)
