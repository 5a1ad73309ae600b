#pragma once

// What bench_solvers and bench_kernels run. It is one library, so that the headers that the benchmarks share
// are compiled and linted once.

namespace pliant::bench {

/// Each times a whole solver, and returns whether its targets are met. Its script says what the number means.
bool time_cracks(int lengths);
bool time_elastons();
bool time_embedding(double most_particles);
bool time_shape_matching(int side);

/// Each registers some kernels with Google Benchmark.
void add_svd();
void add_return_maps();
void add_mpm_stages();
void add_neighbor_search();
void add_conjugate_gradients();

/// The two programs. Each returns its exit status.
int run_solvers(int count, char** arguments);
int run_kernels(int count, char** arguments);

}  // namespace pliant::bench
