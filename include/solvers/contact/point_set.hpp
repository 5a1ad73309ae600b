#pragma once

#include "solvers/contact/approach.hpp"

namespace pliant::contact {

/// Bounds over all points.
struct Spread {
  double top_speed, relative_speed;
  double closed_in;  ///< how much nearer any two can be than when they were marked
};

/// Owns what Layout shows.
template <class Executor>
class PointSet {
 public:
  PointSet(Executor& executor, const Model& model, const Features& features, bool hair_impulses)
      : executor_(executor),
        origin_(model.bodies.front().center),
        thin_edges_(std::uint32_t(features.thin_edges)),
        cell_size_(float(model.policy.cell_size)),
        hair_impulses_(hair_impulses) {
    upload_all(executor, bodies_, features.bodies);
    upload_all(executor, rest_, features.rest);
    upload_all(executor, probes_, features.probes);
    upload_all(executor, features_, features.features);
    upload_all(executor, wedge_starts_, features.wedges.starts);
    upload_all(executor, wedges_, features.wedges.items);
    hulls_.reset(features.features.size());
    peaks_.reset(peak_count);
  }

  void resize(std::size_t count) {
    points_.reset(count);
    grips_.reset(count);
    grains_.reset(count);
    for (auto* buffer : {&free_, &trial_, &outward_}) buffer->reset(count);
  }

  Layout<Executor> layout() const {
    return {{points_.span(), grips_.span(), free_.span(), trial_.span(), outward_.span(), grains_.span()},
            bodies_.span(),
            tangled_.span(),
            rest_.span(),
            probes_.span(),
            features_.span(),
            hulls_.span(),
            origin_,
            thin_edges_,
            cell_size_,
            hair_impulses_};
  }

  /// Returns whether any has changed.
  bool note_tangles(const std::vector<char>& tangled) {
    if (tangled == host_tangled_) return false;
    upload_all(executor_, tangled_, host_tangled_ = tangled);
    return true;
  }

  void find_normals() {
    const Layout<Executor> all = layout();
    const auto starts = wedge_starts_.span();
    const auto wedges = wedges_.span();
    executor_.for_each(wedges.size() > 0 ? all.vertex_count() : 0, [=] PLIANT_LAMBDA(std::size_t v) {
      if (starts[v] == starts[v + 1]) return;
      Vec3f total{0, 0, 0};
      for (std::uint32_t k = starts[v]; k < starts[v + 1]; ++k) {
        const Wedge wedge = wedges[k];
        if (min(all.points[wedge.next].radius, all.points[wedge.last].radius) < 0) continue;
        total = total + wedge.angle * direction_of(cross(all.offset(std::uint32_t(v), wedge.next),
                                                         all.offset(std::uint32_t(v), wedge.last)));
      }
      all.outward.store(v, {direction_of(total), 0});
    });
  }

  void find_hulls() {
    const Layout<Executor> all = layout();
    executor_.for_each(all.features.size(), [=] PLIANT_LAMBDA(std::size_t i) {
      const Feature& feature = all.features[i];
      const Point& first = all.points[feature.points[0]];
      const Vec3f start = cast<float>(first.position - all.origin),
                  e = all.offset(feature.points[0], feature.points[1]),
                  f = all.offset(feature.points[0], feature.points[2]);
      const float radius = max(first.radius, 0.0f) + rounding_of(abs(start) + abs(e) + abs(f));
      if (feature.points[1] == feature.points[2])
        return all.hulls.store(i, {start + 0.5f * e, radius, 0.5f * e, 0});
      const Vec3f middle = (1.0f / 3) * (e + f);
      const float extent =
          sqrt(max(dot(middle, middle), max(dot(e - middle, e - middle), dot(f - middle, f - middle))));
      all.hulls.store(i, {start + middle, radius, direction_of(cross(e, f)), extent});
    });
  }

  /// Remembers where the points are.
  void mark() {
    marks_.reset(points_.size());
    const auto marks = marks_.span();
    const auto points = points_.span();
    executor_.for_each(marks.size(),
                       [=] PLIANT_LAMBDA(std::size_t i) { marks.store(i, points[i].position); });
  }

  /// Waits for the device.
  Spread measure(bool is_marked) {
    const Layout<Executor> all = layout();
    const auto marks = marks_.span();
    const auto peaks = peaks_.span();
    fill(executor_, peaks, std::uint64_t(0));
    for_shares(executor_, all.points.size(), [=] PLIANT_LAMBDA(std::size_t begin, std::size_t end) {
      const Vec3f none = splat(-float(unlimited));
      Vec3f highest[4]{none, none, none, none};
      float top = -1;
      for (std::size_t i = begin; i < end; ++i) {
        if (all.points[i].radius < 0) continue;
        const Vec3f velocity = all.free[i].xyz,
                    way = is_marked ? cast<float>(all.points[i].position - marks[i]) : splat(0.0f);
        highest[0] = max(highest[0], velocity);
        highest[1] = max(highest[1], -velocity);
        highest[2] = max(highest[2], way);
        highest[3] = max(highest[3], -way);
        top = max(top, dot(velocity, velocity));
      }
      if (top < 0) return;
      PLIANT_UNROLL
      for (int k = 0; k < 12; ++k) peaks.atomic_max(k, peak_bits(highest[k / 3][k % 3]));
      peaks.atomic_max(12, peak_bits(top));
    });
    const std::vector<std::uint64_t> found = download_all<Executor, std::uint64_t>(executor_, peaks);
    const double top = std::sqrt(max(0.0f, from_peak_bits(found[12])));
    return {top, min(velocity_range(found.data(), &found[3]), 2 * top), velocity_range(&found[6], &found[9])};
  }

  /// Gives the points that grips hold their velocities, which no impulse then changes.
  void hold(const Step<Executor>& step) {
    const PointView<Executor> all = layout();
    executor_.for_each(all.points.size(), [=] PLIANT_LAMBDA(std::size_t i) {
      if (step.holds(all.grips[i]))
        all.free.store(i, {step.held_velocity(all.grips[i], all.points[i].position), 0});
    });
  }

 private:
  static constexpr std::size_t peak_count = 13;

  Executor& executor_;
  Vec3d origin_;
  std::uint32_t thin_edges_;
  float cell_size_;
  bool hair_impulses_;
  std::vector<char> host_tangled_;

  BufferOf<Executor, BodyTraits> bodies_;
  BufferOf<Executor, char> tangled_;
  BufferOf<Executor, Vec3f> rest_;
  BufferOf<Executor, Probe> probes_;
  BufferOf<Executor, Feature> features_;
  BufferOf<Executor, Hull> hulls_;
  BufferOf<Executor, std::uint32_t> wedge_starts_;
  BufferOf<Executor, Wedge> wedges_;

  BufferOf<Executor, Point> points_;
  BufferOf<Executor, std::int32_t> grips_;
  BufferOf<Executor, Vec4f> free_, trial_, outward_;
  BufferOf<Executor, Grain> grains_;
  BufferOf<Executor, Vec3d> marks_;
  BufferOf<Executor, std::uint64_t> peaks_;
};

}  // namespace pliant::contact
