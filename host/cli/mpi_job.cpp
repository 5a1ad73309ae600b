// All of Pliant's calls to MPI. Its own handler ends the job on any error, so no call's result is checked.

#include "cli/mpi_job.hpp"

#include <cstdlib>

#include "pliant/error.hpp"

#ifdef PLIANT_HAS_MPI
#include <mpi.h>
#include <sched.h>

#include <chrono>
#include <future>
#endif

namespace pliant::cli {
namespace {

/// Starting MPI takes a while, so a run that is alone never does. Open MPI, and MPICH and its kin, say how
/// many ranks there are. Slurm says so to any task, and only the rank shows that it has set MPI up.
bool is_one_of_several() {
  const auto is_several = [](const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr && std::strtol(value, nullptr, 10) > 1;
  };
  return is_several("OMPI_COMM_WORLD_SIZE") || is_several("PMI_SIZE") ||
         (is_several("SLURM_STEP_NUM_TASKS") && std::getenv("PMIX_RANK") != nullptr);
}

#ifdef PLIANT_HAS_MPI

/// MPI counts in ints, so longer arrays go in several messages.
template <class Span, class Send>
void in_messages(Span bytes, const Send& send) {
  constexpr std::size_t longest = std::size_t(1) << 30;
  for (std::size_t done = 0; done < bytes.size(); done += longest)
    send(bytes.data() + done, int(std::min(longest, bytes.size() - done)));
}

class MpiDelivery final : public Team::Delivery {
 public:
  MpiDelivery(const std::vector<Team::ConstBytes>& outgoing, const std::vector<Team::Bytes>& incoming) {
    for (int rank = 0; rank < int(incoming.size()); ++rank) {
      in_messages(incoming[rank], [&](std::byte* to, int size) {
        MPI_Irecv(to, size, MPI_BYTE, rank, 0, MPI_COMM_WORLD, &requests_.emplace_back());
      });
    }
    for (int rank = 0; rank < int(outgoing.size()); ++rank) {
      in_messages(outgoing[rank], [&](const std::byte* from, int size) {
        MPI_Isend(from, size, MPI_BYTE, rank, 0, MPI_COMM_WORLD, &requests_.emplace_back());
      });
    }
  }

  ~MpiDelivery() override { stop_attending(); }

  /// MPI moves a long message only while some thread is inside it.
  void attend() override {
    if (are_done()) return;
    attendant_ = std::async(std::launch::async, [this, stopped = stop_.get_future()] {
      while (stopped.wait_for(std::chrono::microseconds(500)) == std::future_status::timeout && !are_done()) {
      }
    });
  }

  void finish() override {
    stop_attending();
    MPI_Waitall(int(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  }

 private:
  bool are_done() {
    int done = 0;
    MPI_Testall(int(requests_.size()), requests_.data(), &done, MPI_STATUSES_IGNORE);
    return done != 0;
  }

  void stop_attending() {
    if (!attendant_.valid()) return;
    stop_.set_value();
    attendant_.get();
  }

  std::vector<MPI_Request> requests_;
  std::promise<void> stop_;
  std::future<void> attendant_;
};

class MpiJob final : public Job {
 public:
  MpiJob() {
    int threading = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &threading);
    if (threading < MPI_THREAD_SERIALIZED) throw InputError("this MPI library cannot be used with threads");
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);

    MPI_Comm machine{};
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &local_rank_);
    MPI_Comm_size(machine, &local_size_);
    cpu_set_t own{}, all{};
    sched_getaffinity(0, sizeof(own), &own);
    MPI_Allreduce(&own, &all, sizeof(own), MPI_BYTE, MPI_BOR, machine);
    MPI_Comm_free(&machine);
    cores_ = std::max(std::min(CPU_COUNT(&own), CPU_COUNT(&all) / local_size_), 1);
  }

  std::size_t rank() const override { return rank_; }
  std::size_t size() const override { return size_; }
  std::size_t local_rank() const override { return local_rank_; }
  std::size_t local_size() const override { return local_size_; }
  int cores() const override { return cores_; }

  std::unique_ptr<Delivery> post(const std::vector<ConstBytes>& outgoing,
                                 const std::vector<Bytes>& incoming) const override {
    return std::make_unique<MpiDelivery>(outgoing, incoming);
  }

  void collect_bytes(ConstBytes own, Bytes all) const override {
    MPI_Allgather(own.data(), int(own.size()), MPI_BYTE, all.data(), int(own.size()), MPI_BYTE,
                  MPI_COMM_WORLD);
  }

  void broadcast_bytes(Bytes bytes, std::size_t from) const override {
    in_messages(bytes, [from](std::byte* part, int size) {
      MPI_Bcast(part, size, MPI_BYTE, int(from), MPI_COMM_WORLD);
    });
  }

  void leave() override { MPI_Finalize(); }

  [[noreturn]] void abort(int status) override {
    MPI_Abort(MPI_COMM_WORLD, status);
    std::_Exit(status);
  }

 private:
  int rank_ = 0, size_ = 1, local_rank_ = 0, local_size_ = 1, cores_ = 1;
};

#endif

}  // namespace

#ifdef PLIANT_HAS_MPI

bool has_mpi() { return true; }

std::unique_ptr<Job> join_job() { return is_one_of_several() ? std::make_unique<MpiJob>() : nullptr; }

#else

bool has_mpi() { return false; }

std::unique_ptr<Job> join_job() {
  if (!is_one_of_several()) return nullptr;
  throw InputError(
      "this is one of several MPI ranks, but Pliant was built without MPI. Install it (libopenmpi-dev on "
      "Debian) and build again, or run without mpirun");
}

#endif

}  // namespace pliant::cli
