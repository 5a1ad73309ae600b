#pragma once

// Brings per-point arrays to the host, in order of id.

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>
#include <optional>

#include "solvers/mpm/clock.hpp"
#include "solvers/mpm/storage.hpp"

namespace pliant::mpm {

/// The particles by body and then by id. The result lives in the scratch space until the next binning.
template <class Executor>
SpanOf<Executor, std::uint32_t> order_by_id(Executor& executor, const StepView<Executor>& view,
                                            std::size_t body_count, int id_bits, SortSpans<Executor> pairs) {
  const auto keys = pairs.keys;
  const auto values = pairs.values;
  executor.for_each(keys.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const std::int32_t body = view.control.groups[view.grid.bins[view.particles.bin[i]].group].body;
    keys.store(i, std::uint64_t(body) << id_bits | std::uint64_t(view.particles.id[i]));
    values.store(i, std::uint32_t(i));
  });
  executor.sort_by_key(pairs, id_bits + int(std::bit_width(body_count)));
  return pairs.values;
}

/// Those of one body's particles, given in order, whose ids are in [first, end).
template <class Executor>
SpanOf<Executor, std::uint32_t> with_ids(Executor& executor, SpanOf<Executor, std::uint32_t> order,
                                         SpanOf<Executor, std::int32_t> id, std::size_t first,
                                         std::size_t end, BufferOf<Executor, double>& staging) {
  staging.reset(2);
  const auto out = staging.span().template as<std::size_t>();
  executor.for_each(2, [=] PLIANT_LAMBDA(std::size_t which) {
    const std::size_t bound = which == 0 ? first : end;
    out.store(which,
              count_leading(order.size(), [&](std::size_t i) { return std::size_t(id[order[i]]) < bound; }));
  });
  const std::vector<std::size_t> bounds = download_all<Executor, std::size_t>(executor, out);
  return order.subspan(bounds[0], bounds[1] - bounds[0]);
}

/// Fills `out` with value(particle, component) for the given particles, a piece at a time, so that the device
/// needs no second copy of the state.
template <class Executor, class T, class Value>
void read_out(Executor& executor, SpanOf<Executor, std::uint32_t> order, int components,
              BufferOf<Executor, double>& staging, T* out, Value value) {
  constexpr std::size_t piece = 1 << 16;
  for (std::size_t done = 0; done < order.size(); done += piece) {
    const std::size_t count = std::min(piece, order.size() - done);
    staging.reset(count * components);
    const auto to = staging.span().template as<T>().subspan(0, count * components);
    executor.for_each(count, [=] PLIANT_LAMBDA(std::size_t i) {
      for (int k = 0; k < components; ++k) to.store(i * components + k, value(order[done + i], k));
    });
    executor.download(out + done * components, to);
  }
}

template <class Executor>
struct ReadPosition {
  SpanOf<Executor, Bin> bins;
  ParticleView<Executor> particles;
  double cell_size;

  PLIANT_INLINE double operator()(std::size_t i, int axis) const {
    const Vec3d cells = world_cells(bins[particles.bin[i]].block, particles.position_of(i));
    return cell_size * cells[axis];
  }
};

template <class Executor>
struct ReadColumns {
  ParticleView<Executor> particles;
  int first;

  PLIANT_INLINE float operator()(std::size_t i, int k) const { return particles.real[first + k][i]; }
};

template <class Executor>
struct ReadId {
  SpanOf<Executor, std::int32_t> id;

  PLIANT_INLINE std::int32_t operator()(std::size_t i, int /*component*/) const { return id[i]; }
};

template <class Executor>
class PointReader {
 public:
  using Order = SpanOf<Executor, std::uint32_t>;

  PointReader(Executor& executor, Particles<Executor>& particles, Grid<Executor>& grid,
              Scratch<Executor>& scratch)
      : executor_(executor), particles_(particles), grid_(grid), scratch_(scratch) {}

  void show_ids(std::size_t first, std::size_t end) {
    first_id_ = first;
    end_id_ = end;
  }

  /// When the particles are rearranged, or the scratch space is used for something else.
  void forget_order() { order_.reset(); }

  /// Before steps. The frame that was read may still be in memory, waiting to be written.
  void release() {
    if (!std::exchange(order_, std::nullopt)) return;
    scratch_.values = {};
    scratch_.spare_values = {};
    staging_ = {};
  }

  /// The shown particles of a body. `next_ids` has one for each body.
  Order order_of(std::size_t body, const StepView<Executor>& view, const std::vector<Group>& groups,
                 const std::vector<std::size_t>& next_ids) {
    if (particles_.count == 0) return {};
    if (!order_) {
      order_ = order_by_id(executor_, view, next_ids.size(), int(std::bit_width(std::ranges::max(next_ids))),
                           scratch_.sort_spans(grid_, particles_.count));
      // A frame is about to be made on the host, and nothing here is needed until the next step.
      grid_.tiles = {};
      scratch_.real = {};
      scratch_.whole = {};
      scratch_.starts = {};
      body_starts_.assign(next_ids.size() + 1, 0);
      for (const Bin& bin : download_all<Executor, Bin>(executor_, grid_.bins.span()))
        body_starts_[groups[bin.group].body + 1] += bin.end - bin.begin;
      std::partial_sum(body_starts_.begin(), body_starts_.end(), body_starts_.begin());
    }
    const Order all = order_->subspan(body_starts_[body], body_starts_[body + 1] - body_starts_[body]);
    if (first_id_ == 0 && end_id_ >= next_ids[body]) return all;
    return with_ids(executor_, all, view.particles.id, first_id_, end_id_, staging_);
  }

  BodyFrame points(const Order& order, double cell_size) {
    BodyFrame frame;
    if (order.size() == 0) return frame;
    frame.positions.resize(order.size());
    frame.velocities.resize(order.size());
    const ParticleView<Executor> particles = particles_.view();
    read_out(executor_, order, 3, staging_, frame.positions.front().data(),
             ReadPosition<Executor>{grid_.bins.span(), particles, cell_size});
    read_out(executor_, order, 3, staging_, frame.velocities.front().data(),
             ReadColumns<Executor>{particles, column::velocity});
    frame.ids = ids(order);
    return frame;
  }

  std::vector<std::int32_t> ids(const Order& order) {
    std::vector<std::int32_t> values(order.size());
    read_out(executor_, order, 1, staging_, values.data(), ReadId<Executor>{particles_.view().id});
    return values;
  }

  std::vector<float> columns(const Order& order, const ParticleView<Executor>& from, int first, int count) {
    std::vector<float> values(order.size() * count);
    read_out(executor_, order, count, staging_, values.data(), ReadColumns<Executor>{from, first});
    return values;
  }

 private:
  Executor& executor_;
  Particles<Executor>& particles_;
  Grid<Executor>& grid_;
  Scratch<Executor>& scratch_;
  BufferOf<Executor, double> staging_;
  std::optional<Order> order_;  ///< by body and then by id
  std::vector<std::size_t> body_starts_;
  std::size_t first_id_ = 0, end_id_ = std::numeric_limits<std::size_t>::max();
};

}  // namespace pliant::mpm
