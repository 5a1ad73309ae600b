#pragma once

// The symmetric S that minimises Σ m |R S q - p|², with R held at the optimal rotation (Choi 2014, section
// 3.1). With A_qq = Σ m q qᵀ and Σ m p qᵀ = R S_pq, it solves A_qq S + S A_qq = 2 S_pq (equation 7).

#include "physics/symmetric_eigen.hpp"

namespace pliant {

/// S - I, by equation 8 with S_pq - A_qq in place of S_pq, which keeps small strains exact. A_qq must be
/// positive definite.
template <class T>
PLIANT_INLINE Sym3<T> optimal_strain(const Sym3<T>& a_qq, const Sym3<T>& s_pq) {
  const auto [axes, values] = symmetric_eigen(a_qq);
  const Sym3<T> d = symmetric_product(transpose(axes), (full(s_pq) - full(a_qq)) * axes);
  const Sym3<T> strain{d.xx / values.x,
                       d.yy / values.y,
                       d.zz / values.z,
                       T(2) * d.xy / (values.x + values.y),
                       T(2) * d.xz / (values.x + values.z),
                       T(2) * d.yz / (values.y + values.z)};
  return symmetric_product(axes * full(strain), transpose(axes));
}

}  // namespace pliant
