#include "benchmarks.hpp"

int main(int count, char** arguments) { return pliant::bench::run_solvers(count, arguments); }
