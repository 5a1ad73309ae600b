#pragma once

// What the two CUDA back ends offer to ordinary host code. Those in pliant::cuda are defined only in a build
// that has PLIANT_HAS_CUDA.

#include <memory>
#include <vector>

#include "device_options.hpp"
#include "physics/svd.hpp"
#include "solvers/model.hpp"

#define PLIANT_DECLARE_BACKEND(target)                                                                       \
  namespace pliant::target {                                                                                 \
  std::unique_ptr<Solver> make_mpm_solver(Model model, const DeviceOptions& options);                        \
  std::unique_ptr<Solver> make_embedding_solver(Model model, const DeviceOptions& options);                  \
  std::unique_ptr<Solver> make_shape_matching_solver(Model model, const DeviceOptions& options);             \
  std::unique_ptr<Solver> make_coupled_solver(Model model, const DeviceOptions& options);                    \
  /* What the emulator has counted for a solver made above. */                                               \
  StageCounters mpm_counters(Solver& solver);                                                                \
  StageCounters embedding_counters(Solver& solver);                                                          \
  StageCounters shape_matching_counters(Solver& solver);                                                     \
  std::vector<Svd<float>> batched_svd(const std::vector<Mat3f>& matrices, const DeviceOptions& options);     \
  std::vector<Polar<float>> batched_polar(const std::vector<Mat3f>& matrices, const DeviceOptions& options); \
  }

PLIANT_DECLARE_BACKEND(cuda)
PLIANT_DECLARE_BACKEND(emulated)

#undef PLIANT_DECLARE_BACKEND
