#pragma once

// Matrix-free conjugate gradients with a diagonal preconditioner, for three unknowns a row.
//
// The matrix is a `Product`: product(lanes, vectors) gives those rows of A times a span of Vec4f. It must be
// symmetric and positive definite, but for rows whose diagonal is given as zero, which stay at zero.
//
// The caller may add a second preconditioner to the diagonal one: see View::correct.
//
// Every scalar stays on the device, and iterations past convergence change nothing. So the host can issue as
// many as the last solve took before it first looks, and the result does not depend on when it looks.

#include <algorithm>
#include <vector>

#include "solvers/buffers.hpp"
#include "solvers/lanes.hpp"

namespace pliant::cg {

enum Column : int { solution = 0, residual = 3, image = 6, preconditioner = 9, column_count };

/// With M the preconditioner: bᵀM⁻¹b, xᵀb for the guess, pᵀAp, and from `first_error` on each iteration's
/// rᵀM⁻¹r.
enum Total : int { right_side_size, guess_gain, curvature, first_error };

/// Also true of NaN, which further work would not mend, and of an error so small that SIMD kernels, which
/// flush denormals, could not lower it.
PLIANT_INLINE bool is_small_enough(float error, float goal) { return !(error > max(goal, 1e-36f)); }

template <class Executor>
struct View {
  Columns<SpanOf<Executor, float>, column_count> columns;
  SpanOf<Executor, Vec4f> direction;
  SpanOf<Executor, Vec4f> correction;     ///< empty without a second preconditioner
  SpanOf<Executor, float> terms, errors;  ///< per row, to be summed
  SpanOf<Executor, float> totals;
  float squared_tolerance;

  /// A kernel of the caller's must do this for every row before each solve.
  template <class Lanes, class T>
  PLIANT_INLINE void pose(const Lanes& lanes, const Vec3<T>& right_side, const T& diagonal) const {
    const T inverse = select(diagonal > T(0), T(1) / max(diagonal, T(1e-30)), T(0));
    columns.put(lanes, residual, right_side);
    columns.put(lanes, preconditioner, inverse);
    lanes.store(errors, lanes.row, inverse * dot(right_side, right_side));
  }

  /// With a second preconditioner, a kernel of the caller's must give what it makes of the residual, after
  /// `pose` and after each iteration.
  template <class Lanes, class T>
  PLIANT_INLINE void correct(const Lanes& lanes, const Vec3<T>& change) const {
    const Vec3<T> left = columns.vector(lanes, residual);
    lanes.store(correction, lanes.row, Vec4<T>{change, T(0)});
    lanes.store(errors, lanes.row, dot(left, columns.number(lanes, preconditioner) * left + change));
  }

  template <class Lanes>
  PLIANT_INLINE Vec3<RealOf<Lanes>> result(const Lanes& lanes) const {
    return columns.vector(lanes, solution);
  }

  PLIANT_INLINE bool is_done(int iteration) const {
    return is_small_enough(totals[first_error + iteration], squared_tolerance * totals[right_side_size]);
  }

  /// Moves the residual by `step` along the direction's image.
  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void reduce_residual(const Lanes& lanes, float step) const {
    const Vec3<T> left = columns.vector(lanes, residual) - T(step) * columns.vector(lanes, image);
    columns.put(lanes, residual, left);
    lanes.store(errors, lanes.row, columns.number(lanes, preconditioner) * dot(left, left));
  }
};

template <class Executor>
struct OfferGuess {
  View<Executor> view;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Vec3<T> guess =
        select(view.columns.number(lanes, preconditioner) > T(0), view.result(lanes), splat(T(0)));
    lanes.store(view.direction, lanes.row, Vec4<T>{guess, T(0)});
    lanes.store(view.terms, lanes.row, dot(guess, view.columns.vector(lanes, residual)));
  }
};

/// Starts from the best multiple of the guess, which is never worse than zero.
template <class Executor>
struct TakeGuess {
  View<Executor> view;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const float scale = view.totals[curvature] > 0 ? view.totals[guess_gain] / view.totals[curvature] : 0;
    view.columns.put(lanes, solution, T(scale) * lanes.load(view.direction, lanes.row).xyz);
    view.reduce_residual(lanes, scale);
  }
};

template <class Executor>
struct Turn {
  View<Executor> view;
  int iteration;
  bool from_zero;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    if (from_zero) view.columns.put(lanes, solution, splat(T(0)));
    Vec3<T> direction = view.columns.number(lanes, preconditioner) * view.columns.vector(lanes, residual);
    if (view.correction.size() > 0) direction = direction + lanes.load(view.correction, lanes.row).xyz;
    if (iteration > 0 && !view.is_done(iteration)) {
      const float kept = view.totals[first_error + iteration] / view.totals[first_error + iteration - 1];
      direction = direction + T(kept) * lanes.load(view.direction, lanes.row).xyz;
    }
    lanes.store(view.direction, lanes.row, Vec4<T>{direction, T(0)});
  }
};

template <class Executor, class Product>
struct Multiply {
  View<Executor> view;
  Product product;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Vec3<T> result = product(lanes, view.direction);
    view.columns.put(lanes, image, result);
    lanes.store(view.terms, lanes.row, dot(lanes.load(view.direction, lanes.row).xyz, result));
  }
};

template <class Executor>
struct Descend {
  View<Executor> view;
  int iteration;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    if (view.is_done(iteration)) return;
    if (!(view.totals[curvature] > 0)) return lanes.store(view.errors, lanes.row, T(0));  // by underflow
    const float step = view.totals[first_error + iteration] / view.totals[curvature];
    view.columns.put(lanes, solution,
                     view.result(lanes) + T(step) * lanes.load(view.direction, lanes.row).xyz);
    view.reduce_residual(lanes, step);
  }
};

/// For a product that earlier kernels have already made.
template <class Executor>
struct StoredProduct {
  SpanOf<Executor, Vec4f> values;

  template <class Lanes>
  PLIANT_INLINE Vec3<RealOf<Lanes>> operator()(const Lanes& lanes,
                                               const SpanOf<Executor, Vec4f>& /*vectors*/) const {
    return lanes.load(values, lanes.row).xyz;
  }
};

enum class Start { from_zero, from_last_solution };

struct Nothing {
  void operator()() const {}
};

template <class Executor>
class Solver {
 public:
  static constexpr int most_iterations = 2000;

  /// It has converged once the residual, in the preconditioner's norm, is `tolerance` of the right side.
  Solver(Executor& executor, std::size_t rows, double tolerance) {
    resize(rows);
    aim_for(tolerance);
    totals_.reset(first_error + most_iterations + 1);
    fill(executor, columns_.span(), 0.0f);
    fill(executor, totals_.span(), 0.0f);
  }

  /// Forgets the last solution.
  void resize(std::size_t rows, bool corrected = false) {
    correction_.reset(corrected ? rows : 0);
    columns_.reset(column_count * rows);
    direction_.reset(rows);
    terms_.reset(rows);
    errors_.reset(rows);
  }

  void aim_for(double tolerance) { squared_tolerance_ = float(tolerance * tolerance); }

  View<Executor> view() const {
    return {{columns_.span()}, direction_.span(), correction_.span(), terms_.span(),
            errors_.span(),    totals_.span(),    squared_tolerance_};
  }

  /// Returns whether it converged within `most_iterations`, and without overflow.
  ///
  /// `prepare` issues any kernels that the product needs run on the direction first, and `correct` those of a
  /// second preconditioner.
  template <class Product, class Prepare = Nothing, class Correct = Nothing>
  bool solve(Executor& executor, const Product& product, Start start, const Prepare& prepare = {},
             const Correct& correct = {}) {
    const View<Executor> v = view();
    const std::size_t rows = direction_.size();
    const auto multiply = [&] {
      prepare();
      executor.for_lanes(rows, Multiply<Executor, Product>{v, product});
      executor.sum(v.terms, v.totals.subspan(curvature, 1));
    };
    executor.sum(v.errors, v.totals.subspan(right_side_size, 1));
    if (start == Start::from_last_solution) {
      executor.for_lanes(rows, OfferGuess<Executor>{v});
      executor.sum(v.terms, v.totals.subspan(guess_gain, 1));
      multiply();
      executor.for_lanes(rows, TakeGuess<Executor>{v});
    }
    executor.sum(v.errors, v.totals.subspan(first_error, 1));

    // An iteration with a second preconditioner costs far more than a look.
    const bool looks_often = Executor::waits_are_free || correction_.size() > 0;
    int next_look = looks_often ? 0 : iterations_ + 1;
    if (start == Start::from_zero) next_look = std::max(next_look, 1);
    for (int issued = 0;; ++issued) {
      if (issued >= std::min(next_look, most_iterations)) {
        if (has_ended(executor, issued)) return finite_;
        if (issued == most_iterations) return false;
        next_look += looks_often ? 1 : 2 + issued / 4;
      }
      executor.for_lanes(rows, Turn<Executor>{v, issued, issued == 0 && start == Start::from_zero});
      multiply();
      executor.for_lanes(rows, Descend<Executor>{v, issued});
      correct();
      executor.sum(v.errors, v.totals.subspan(first_error + issued + 1, 1));
    }
  }

  /// How many the last solve needed.
  int iterations() const { return iterations_; }

 private:
  bool has_ended(Executor& executor, int issued) {
    const std::vector<float> totals =
        download_all<Executor, float>(executor, totals_.span().subspan(0, first_error + issued + 1));
    const auto done = std::find_if(totals.begin() + first_error, totals.end(), [&](float error) {
      return is_small_enough(error, squared_tolerance_ * totals[right_side_size]);
    });
    iterations_ = std::min(int(done - totals.begin()) - first_error, issued);
    finite_ = std::isfinite(totals[right_side_size] + totals.back());
    return done != totals.end();
  }

  float squared_tolerance_ = 0;
  BufferOf<Executor, float> columns_, terms_, errors_, totals_;
  BufferOf<Executor, Vec4f> direction_, correction_;
  int iterations_ = 0;
  bool finite_ = true;
};

}  // namespace pliant::cg
