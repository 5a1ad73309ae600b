#pragma once

// From the nodes' coefficients to rows of elastons, ties or points, and back. A row writes a load for each
// coefficient that it reads, and each coefficient then sums its own in a fixed order.

#include "solvers/buffers.hpp"
#include "solvers/elastons/tables.hpp"

namespace pliant::elastons {

template <class Executor, int Measures>
struct StencilView {
  using Field = SpanOf<Executor, Vec4f>;

  SpanOf<Executor, std::uint32_t> starts, firsts, slots;
  SpanOf<Executor, float> weights;
  std::uint32_t terms;

  PLIANT_INLINE std::size_t rows() const { return (starts.size() - 1) * slice_rows; }

  /// Measures a field less the constant of the row's first node, which it returns. So a body that moves as a
  /// whole is not strained by rounding. `fine` has what a float drops of each constant, or is empty.
  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Vec3<T> gather(const Lanes& lanes, const Field& field, const Field& fine,
                               Vec3<T> (&measured)[Measures]) const {
    const std::size_t slice = lanes.row / slice_rows, lane = lanes.row % slice_rows;
    const Vec3<T> origin = lanes.gather(field, firsts, starts[slice] * slice_rows + lane).xyz;
    PLIANT_UNROLL
    for (int m = 0; m < Measures; ++m) measured[m] = splat(T(0));
    for (std::size_t layer = starts[slice], end = starts[slice + 1]; layer < end; ++layer) {
      const std::size_t at = layer * slice_rows + lane;
      for (std::uint32_t term = 0; term < terms; ++term) {
        Vec3<T> value = lanes.gather(from(field, term), firsts, at).xyz;
        if (term == 0) value = value - origin;
        if (term == 0 && fine.size() > 0) value = value + lanes.gather(fine, firsts, at).xyz;
        PLIANT_UNROLL
        for (int m = 0; m < Measures; ++m)
          measured[m] = measured[m] + lanes.load(weights, weight_index(layer, term, m, lane)) * value;
      }
    }
    return origin;
  }

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void scatter(const Lanes& lanes, const Vec3<T> (&given)[Measures], const Field& loads) const {
    const std::size_t slice = lanes.row / slice_rows, lane = lanes.row % slice_rows;
    for (std::size_t layer = starts[slice], end = starts[slice + 1]; layer < end; ++layer) {
      for (std::uint32_t term = 0; term < terms; ++term) {
        Vec3<T> load = splat(T(0));
        PLIANT_UNROLL
        for (int m = 0; m < Measures; ++m)
          load = load + lanes.load(weights, weight_index(layer, term, m, lane)) * given[m];
        lanes.scatter(from(loads, term), slots, layer * slice_rows + lane, Vec4<T>{load, T(0)});
      }
    }
  }

  PLIANT_INLINE std::size_t weight_index(std::size_t layer, std::size_t term, int measure,
                                         std::size_t lane) const {
    return ((layer * terms + term) * Measures + measure) * slice_rows + lane;
  }

  static PLIANT_INLINE Field from(const Field& field, std::size_t first) {
    return field.subspan(first, field.size() - first);
  }
};

template <class Executor, int Measures>
class StencilBuffers {
 public:
  void upload(Executor& executor, const Stencils& stencils, int terms) {
    upload_all(executor, starts_, stencils.starts);
    upload_all(executor, firsts_, stencils.firsts);
    upload_all(executor, slots_, stencils.slots);
    upload_all(executor, weights_, stencils.weights);
    terms_ = std::uint32_t(terms);
  }

  StencilView<Executor, Measures> view() const {
    return {starts_.span(), firsts_.span(), slots_.span(), weights_.span(), terms_};
  }

 private:
  BufferOf<Executor, std::uint32_t> starts_, firsts_, slots_;
  BufferOf<Executor, float> weights_;
  std::uint32_t terms_ = 0;
};

}  // namespace pliant::elastons
