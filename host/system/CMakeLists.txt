pliant_library(system SOURCES child_process.cpp)
