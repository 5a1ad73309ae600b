#pragma once

#include "cpu/executor.hpp"
#include "physics/return_map.hpp"

namespace pliant::bench {

/// Takes trial strains through the return map. They are left as they were, so every call does the same work.
struct ReturnPoints {
  enum Column : int { trial = 0, elastic = 3, plastic_strain = 6, plastic_volume, column_count };
  static constexpr float step = 1e-4f;
  static constexpr std::size_t slices_per_task = 256;

  Material material;
  Columns<cpu::Span<float>, column_count> columns;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    Vec3<T> strain = columns.vector(lanes, trial);
    PlasticState<T> state{T(0), T(0), T(0)};
    return_map(material, step, strain, state);
    columns.put(lanes, elastic, strain);
    columns.put(lanes, plastic_strain, state.strain);
    columns.put(lanes, plastic_volume, state.volume);
  }
};

}  // namespace pliant::bench
