#pragma once

// The processes that share one simulation, numbered from rank 0, which leads. Every rank makes the same calls
// in the same order. This class is a team of one; host/cli/mpi_job.cpp has that of an MPI job.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

namespace pliant {

/// One list for each rank.
template <class T>
using ByRank = std::vector<std::vector<T>>;

class Team {
 public:
  using Bytes = std::span<std::byte>;
  using ConstBytes = std::span<const std::byte>;

  /// Messages that are on their way.
  class Delivery {
   public:
    virtual ~Delivery() = default;
    /// Keeps them moving while the caller computes.
    virtual void attend() {}
    virtual void finish() {}
  };

  virtual ~Team() = default;

  virtual std::size_t rank() const { return 0; }
  virtual std::size_t size() const { return 1; }
  /// How many of the ranks are on this machine.
  virtual std::size_t local_size() const { return 1; }

  /// Begins to send `outgoing[r]` to each rank r, and to fill `incoming[r]` with what that sends here.
  virtual std::unique_ptr<Delivery> post(const std::vector<ConstBytes>& outgoing,
                                         const std::vector<Bytes>& incoming) const {
    std::ranges::copy(outgoing.front(), incoming.front().begin());
    return std::make_unique<Delivery>();
  }

  /// Fills `all` with every rank's bytes, which are equally many.
  virtual void collect_bytes(ConstBytes own, Bytes all) const { std::ranges::copy(own, all.begin()); }
  virtual void broadcast_bytes(Bytes /*bytes*/, std::size_t /*from*/) const {}

  bool leads() const { return rank() == 0; }

  /// Every rank's values, which are equally many, one rank after another.
  template <class T>
  std::vector<T> collect(const std::vector<T>& own) const {
    std::vector<T> all(size() * own.size());
    collect_bytes(std::as_bytes(std::span(own)), std::as_writable_bytes(std::span(all)));
    return all;
  }

  template <class T>
  std::vector<T> collect(const T& own) const {
    return collect(std::vector<T>{own});
  }

  /// Over all ranks.
  template <class Number>
  Number total(Number own) const {
    const std::vector<Number> all = collect(own);
    return std::accumulate(all.begin(), all.end(), Number(0));
  }

  double greatest(double own) const { return std::ranges::max(collect(own)); }

  template <class T>
  void broadcast(T& value, std::size_t from = 0) const {
    broadcast_bytes(std::as_writable_bytes(std::span(&value, 1)), from);
  }

  template <class T>
  void broadcast(std::vector<T>& values) const {
    std::size_t count = values.size();
    broadcast(count);
    values.resize(count);
    broadcast_bytes(std::as_writable_bytes(std::span(values)), 0);
  }

  /// Sends each rank its list, and returns what each has sent here.
  template <class T>
  ByRank<T> deal(const ByRank<T>& outgoing) const {
    std::vector<std::size_t> counts;
    for (const std::vector<T>& list : outgoing) counts.push_back(list.size());
    counts = collect(counts);
    ByRank<T> incoming(size());
    std::vector<ConstBytes> from;
    std::vector<Bytes> to;
    for (std::size_t other = 0; other < size(); ++other) {
      incoming[other].resize(counts[other * size() + rank()]);
      from.push_back(std::as_bytes(std::span(outgoing[other])));
      to.push_back(std::as_writable_bytes(std::span(incoming[other])));
    }
    post(from, to)->finish();
    return incoming;
  }

  /// The leader gets every rank's list, and the others get empty ones.
  template <class T>
  ByRank<T> gather(std::vector<T> own) const {
    ByRank<T> outgoing(size());
    outgoing.front() = std::move(own);
    return deal(outgoing);
  }
};

/// The bytes of consecutive parts of an array, as `post` takes them.
template <class T>
auto parts_of(std::span<T> values, const std::vector<std::size_t>& sizes) {
  std::vector<std::conditional_t<std::is_const_v<T>, Team::ConstBytes, Team::Bytes>> parts;
  for (const std::size_t size : sizes) {
    if constexpr (std::is_const_v<T>) {
      parts.push_back(std::as_bytes(values.first(size)));
    } else {
      parts.push_back(std::as_writable_bytes(values.first(size)));
    }
    values = values.subspan(size);
  }
  return parts;
}

template <class T>
std::vector<T> joined(const ByRank<T>& lists) {
  std::vector<T> all;
  for (const std::vector<T>& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

}  // namespace pliant
