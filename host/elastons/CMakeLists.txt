find_package(Eigen3 3.4 REQUIRED NO_MODULE)

pliant_library(elastons
  SOURCES basis.cpp clusters.cpp exposure.cpp quadrature.cpp readout.cpp sampling.cpp substance.cpp tables.cpp ties.cpp topology.cpp
          transfer.cpp
  LINK Eigen3::Eigen TBB::tbb)
