#pragma once

// The solvers that also run alone are compiled apart from the coupled one. A back end defines these for its
// executor, beside each solver.

#include "solvers/lockstep.hpp"
#include "solvers/model.hpp"

namespace pliant {

namespace mpm {
template <class Executor>
struct StepView;
}  // namespace mpm

namespace embedding {
template <class Executor>
struct View;
}  // namespace embedding

namespace shape_matching {
template <class Executor>
struct View;
}  // namespace shape_matching

template <class View>
using Guest = std::unique_ptr<Lockstep<View>>;

#define PLIANT_DECLARE_GUESTS(...)                                                                        \
  Guest<mpm::StepView<__VA_ARGS__>> make_mpm_guest(Model model,                                           \
                                                   const std::shared_ptr<__VA_ARGS__>& executor);         \
  Guest<embedding::View<__VA_ARGS__>> make_embedding_guest(Model model,                                   \
                                                           const std::shared_ptr<__VA_ARGS__>& executor); \
  Guest<shape_matching::View<__VA_ARGS__>> make_shape_matching_guest(                                     \
      Model model, const std::shared_ptr<__VA_ARGS__>& executor)

}  // namespace pliant
