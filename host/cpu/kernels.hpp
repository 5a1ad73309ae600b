#pragma once

// The SIMD kernels. Each source file that defines them is compiled once per instruction set, in a namespace
// of that name.

#include <string_view>
#include <vector>

#include "cpu/executor.hpp"
#include "physics/svd.hpp"
#include "solvers/mpm/clock.hpp"

namespace pliant::cpu {

using MpmView = mpm::StepView<Executor>;

/// The cache lines of a layer of a tile that its last scatter reached: for the lower and the upper half in z,
/// a bit for each row. No other line is written, summed or gathered from, so a bin costs about what it holds.
struct TileLines {
  std::uint64_t rows[2];
};

/// What the kernels of one solver tell each other.
struct TileNotes {
  TileLines* lines;  ///< for each bin and then layer
  /// For each block, how many of its sources have been written in this step. The thread that writes the last
  /// updates the block at once, while the tiles are still in its cache. Null if the update must wait.
  std::uint32_t* written;
};

/// Each kernel works on a range of bins, blocks, sorted points or matrices, on the calling thread.
using MpmKernel = void(const MpmView& view, const TileNotes& notes, std::size_t begin, std::size_t end);
using NeighborKernel = void(const neighbors::Query<Executor>& query, std::size_t begin, std::size_t end);
using SvdKernel = void(const Mat3f* matrices, Svd<float>* results, std::size_t count);
using PolarKernel = void(const Mat3f* matrices, Polar<float>* results, std::size_t count);

struct Kernels {
  std::string_view instruction_set;
  InstructionSet set;
  MpmKernel* transfer;
  MpmKernel* update_grid;
  MpmKernel* sample;
  MpmKernel* spread;
  MpmKernel* collect;
  SvdKernel* svd;
  PolarKernel* polar;
};

/// Those that this processor can run, best first.
std::vector<Kernels> available_kernels();

/// The named instruction set, or the best for an empty name. Throws InputError if the processor lacks it.
Kernels choose_kernels(std::string_view instruction_set);

}  // namespace pliant::cpu
