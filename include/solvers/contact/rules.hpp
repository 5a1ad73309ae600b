#pragma once

// The numbers that define contact between bodies of any solvers. docs/coupling.md explains the method.
// Lengths are in cells.

#include "solvers/coupled/structure.hpp"

namespace pliant::contact {

/// Strands and sheets are at least this thick on each side, so that a contact which is not solved exactly
/// does not yet cross them. A body whose edges are shorter than a cell measures in those.
inline constexpr double least_strand_radius = 0.05, least_sheet_radius = 0.1;

/// A ball or a rod counts as at least this wide on each side, or it could slip between two probes.
inline constexpr float least_collider_radius = 0.75f;

/// A point that is deeper than this in a solid is not seen.
inline constexpr float deepest = 0.25f;

/// A contact counts if the step would leave it nearer than this, and more as bodies move faster.
inline constexpr double least_margin = 0.01;

/// A point is over a face if its foot is no farther outside.
inline constexpr float rim = 0.02f;

/// A face that looks the way that a solid's point does counts as this much farther away.
inline constexpr float facing_penalty = 0.1f;

/// Beside a sharp edge a point is as near to a face that it is behind as to one that it is in front of.
inline constexpr float behind_penalty = 1e-3f;

/// A point touches at most this many faces, strands or particles, and as many colliders.
inline constexpr int most_touches = 3;

/// Of two touches of one body whose normals have this dot product or more, the nearer stands for both.
inline constexpr float alike_normals = 0.8f;

/// Between particles, the weight of the line between them beside their bodies' outward directions. Of those,
/// the one where the grid is fuller counts most, by the sixth power, since the other may be at an edge.
inline constexpr float line_weight = 0.1f;

/// A step undoes at most this share of an overlap, and never parts two things faster than `most_rebound` of
/// the speed at which they were closing. So an overlap at rest stays, and none can add energy.
inline constexpr float recovery = 0.2f, most_rebound = 0.5f;

/// Overlaps up to this are left alone: half the two radii, or between solids, which have none, 0.05 cells.
/// Without such a band, memory and recovery together would set a stack rocking.
template <class T>
PLIANT_INLINE T slop(T radii, T cell_size) {
  return radii > 0 ? radii / 2 : cell_size / 20;
}

/// Unless the scene says otherwise. Loads pass slowly from one rigid body to the next.
inline constexpr int usual_iterations = 12, stacking_iterations = 48;

/// A grid cannot move one particle alone, so one that still sinks into a surface is set back by up to this.
/// It is less than `thin_skin`.
inline constexpr float longest_nudge = 0.09f;

/// Parts of one sheet or strand pass through each other if they rest within this many of their radii's sum.
inline constexpr float neighbouring_radii = 1.5f;

/// Edges of a solid whose faces' normals have a lower dot product than this can catch strands and sheets.
inline constexpr double sharp_edge = 0.87;

/// The vertices of a Lagrangian body lie on its surface, so they keep only this share of their radius from
/// faces.
inline constexpr float vertex_standoff = 0.3f;

/// Points of one piece of elastons pass through each other if they began within this many sample spacings.
inline constexpr double neighbouring_samples = 2;

/// What a solid of elastons shows as its grid's fullness, so that its normal counts about as much as MPM's.
inline constexpr float surface_fullness = 0.7f;

/// A probe's first contact starts from the force that it remembers, and this share of what it then needs goes
/// into that memory. A steady load is thus borne exactly, and an impact is hardly repeated.
inline constexpr float learning_rate = 0.25f;

/// Nesterov's extrapolation after an iteration.
PLIANT_INLINE float momentum_after(int iteration, int iterations) {
  return iteration + 1 == iterations ? 0 : float(iteration) / float(iteration + 3);
}

/// How far contacts are sought in a step, in metres.
struct Reach {
  double margin;  ///< on the gap after the step
  double gap;     ///< on the gap before it
};

/// `speed` bounds that between any two points.
inline Reach reach_in(const Model& model, double step, double speed) {
  const double margin =
      least_margin * model.policy.cell_size + step * (speed / 2 + step * length(model.gravity));
  return {margin, margin + step * speed};
}

// The continuum of hair and cloth.

/// The share of a point's velocity that the grid's replaces each time (1 - ξ in Wang's equation 4.33).
inline constexpr float grid_blend = 0.05f;

/// Material takes part from this many times the density of one strand or sheet, and fully from one more.
inline constexpr float least_crowding = 1.25f;

/// The cells that the continuum's wave may cross between two of its steps, with a quarter of the speed
/// between any two points.
inline constexpr double continuum_travel = 0.4;

/// The speed of its wave, unless the scene gives one.
inline double usual_crowd_speed(const Model& model) {
  return 3 * max(model.policy.fall_speed, max(model.first_point_speed, top_obstacle_speed(model)));
}

}  // namespace pliant::contact
