#pragma once

#include <limits>
#include <span>
#include <vector>

#include "surface/cracks/core_mesh.hpp"
#include "surface/cracks/poses.hpp"

namespace pliant::surface {

/// The frame of what does not happen.
inline constexpr int never = std::numeric_limits<int>::max();

/// The pairs of cores that touch at rest, and the frame in which each pair parts.
class Bonds {
 public:
  struct Bond {
    int other;
    int breaks_at = never;  ///< the first frame in which it is overstretched
  };

  explicit Bonds(const CoreMesh& body);

  /// Breaks the bonds that are over `stretch` times as long as at rest, for good (Wang 2020, equation 3.28),
  /// and notes the particles that have gone. Frames must come in the order of time.
  void observe(int frame, const std::vector<Vec3d>& rest, const std::vector<Pose>& poses, double stretch);

  /// Undoes all that was observed.
  void forget();

  std::size_t core_count() const { return bonds_.size(); }
  std::span<const Bond> of(int core) const { return bonds_[core]; }
  int gone_at(int core) const { return gone_at_[core]; }

  /// When it breaks, or one of its cores goes without the other.
  int parts_at(int core, const Bond& bond) const;

  /// A core never parts from itself, and two that do not touch are apart from the start.
  int parts_at(int core, int other) const;

  double mean_length(const std::vector<Vec3d>& rest) const;

 private:
  std::vector<std::vector<Bond>> bonds_;  ///< each is listed at both its cores, by rising `other`
  std::vector<int> gone_at_;
};

}  // namespace pliant::surface
