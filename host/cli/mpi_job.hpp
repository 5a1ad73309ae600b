#pragma once

#include <memory>

#include "solvers/team.hpp"

namespace pliant::cli {

/// The ranks that a launcher such as mpirun has started.
class Job : public Team {
 public:
  /// Among the ranks on this machine.
  virtual std::size_t local_rank() const = 0;
  /// This rank's part of the cores that the ranks on this machine may use.
  virtual int cores() const = 0;

  /// The regular end, which every rank must reach.
  virtual void leave() = 0;
  /// Ends every rank, with this as the job's exit status.
  [[noreturn]] virtual void abort(int status) = 0;
};

bool has_mpi();

/// Nothing, unless a launcher has started this process as one of several. Then a build without MPI throws
/// InputError.
std::unique_ptr<Job> join_job();

}  // namespace pliant::cli
