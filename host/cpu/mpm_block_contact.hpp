#pragma once

// What colliders and grips do to one block of nodes. A file that includes this is compiled once per
// instruction set.

#include "cpu/mpm_tile.hpp"
#include "cpu/wide_lanes.hpp"
#include "solvers/mpm/node_contact.hpp"
#include "solvers/mpm/transfer.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

using namespace mpm;

inline constexpr int block_rows = block_width * block_width;

/// What stands in for the gaps of a block that is not there.
alignas(64) inline constexpr std::uint32_t no_records[block_nodes] = {};
alignas(64) inline constexpr std::int32_t lane_numbers[16] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                              8, 9, 10, 11, 12, 13, 14, 15};

/// `record_at` for the box around some of a block's nodes, one axis at a time.
inline void find_records(const MpmView& view, std::size_t collider, std::size_t block, std::uint64_t wanted,
                         std::uint32_t* records) {
  using Row = std::uint32_t __attribute__((vector_size(16)));
  const auto most = [](Row a, Row b, Row c) {
    const Row first = a > b ? a : b;
    return first > c ? first : c;
  };
  const std::uint32_t* const all = view.grid.gaps.data() + gap_index(view, collider, 0);
  const std::int32_t* const neighbours = view.grid.neighbours.data() + 27 * block + 13;
  const auto rows = std::uint16_t(wanted | wanted >> 16 | wanted >> 32 | wanted >> 48);
  const int first_x = __builtin_ctzll(wanted) / block_rows,
            last_x = (63 - __builtin_clzll(wanted)) / block_rows;
  const int first_y = __builtin_ctz(rows) / block_width, last_y = (31 - __builtin_clz(rows)) / block_width;
  constexpr int side = block_width + 2;
  Row along_z[side][side];
  for (int y = first_y - 1; y <= last_y + 1; ++y) {
    const std::uint32_t* row[3] = {};
    for (int x = first_x - 1; x <= last_x + 1; ++x) {
      if (x == first_x - 1 || x % block_width == 0) {
        PLIANT_UNROLL
        for (int z = 0; z < 3; ++z) {
          const std::int32_t other = neighbours[9 * (x >> 2) + 3 * (y >> 2) + z - 1];
          row[z] = either(other >= 0, all + std::size_t(max(other, 0)) * block_nodes, no_records);
        }
      }
      const int first = block_index({x, y, 0});
      Row below, own, above;
      std::memcpy(&below, row[0] + first, sizeof(Row));
      std::memcpy(&own, row[1] + first, sizeof(Row));
      std::memcpy(&above, row[2] + first, sizeof(Row));
      along_z[x + 1][y + 1] = most(__builtin_shufflevector(below, own, 3, 4, 5, 6), own,
                                   __builtin_shufflevector(own, above, 1, 2, 3, 4));
    }
  }
  std::memset(records, 0, block_nodes * sizeof(*records));
  for (int x = first_x; x <= last_x; ++x) {
    Row along_x[side];
    for (int y = first_y; y <= last_y + 2; ++y)
      along_x[y] = most(along_z[x][y], along_z[x + 1][y], along_z[x + 2][y]);
    for (int y = first_y; y <= last_y; ++y) {
      const Row best = most(along_x[y], along_x[y + 1], along_x[y + 2]);
      std::memcpy(records + block_index({x, y, 0}), &best, sizeof(Row));
    }
  }
}

/// A bit for each node that a solid may reach. It is convex, and so behind the plane nearest to the block's
/// middle.
inline std::uint64_t nodes_near(const ObstaclePose& pose, const Vec3f& origin) {
  constexpr float middle = 1.5f, reach = node_reach + 0.005f;
  const SurfacePoint<float> plane = pose.surface_near(origin + splat(middle));
  if (plane.distance > reach + middle * sum(abs(plane.normal))) return 0;
  alignas(64) float heights[block_rows];
  for (int k = 0; k < block_rows; ++k)
    heights[k] = plane.distance + dot(plane.normal, cast<float>(node_of_block(k)) - splat(middle));
  std::uint64_t bits = 0;
  PLIANT_UNROLL
  for (int i = 0; i < block_nodes; i += width) {
    const int x = i / block_rows;
    bits |= std::uint64_t(lanes_up_to(Floats::load_aligned(heights + i % block_rows),
                                      Floats(reach - float(x) * plane.normal.x)))
            << i;
  }
  return bits;
}

/// One layer of one block, whose nodes have their free velocities.
class BlockContact {
 public:
  BlockContact(const MpmView& view, std::size_t index, int layer, Node* nodes, std::uint64_t massive)
      : view_(view),
        clock_(view.control.clock[0]),
        index_(index),
        layer_(layer),
        nodes_(nodes),
        massive_(massive) {}

  /// Returns whether any node may have changed.
  bool meet_obstacles() {
    const ControlView<Executor>& control = view_.control;
    float* stored = view_.grid.credits.size() > 0
                        ? view_.grid.credits.data() + layer_ * view_.grid.node_count() + index_ * block_nodes
                        : nullptr;
    for (int i = 0; stored != nullptr && i < block_nodes; i += width)
      in_credit_ |= std::uint64_t(~lanes_up_to(Floats::load_aligned(stored + i), Floats(0)) & all_lanes) << i;
    if (in_credit_ != 0) std::memset(credits_, 0, sizeof(credits_));
    for_bits(in_credit_, [&](int i) { credits_[i] = faded_credit(clock_, stored[i], nodes_[i].mass); });

    const std::int32_t* pins =
        view_.grid.pins.size() > 0 ? view_.grid.pins.data() + index_ * block_nodes : nullptr;
    std::int32_t last_pin = -1;
    for (int i = 0; pins != nullptr && i < block_nodes; ++i) last_pin = max(last_pin, pins[i]);

    std::uint64_t met = 0;
    const std::size_t count =
        massive_ == 0 ? 0 : max(std::int32_t(control.constants.collider_count), last_pin + 1);
    for (std::size_t obstacle = 0; obstacle < count; ++obstacle) {
      const ObstaclePose& pose = control.poses[control.pose_index(clock_.steps, obstacle)];
      const Vec3f origin = pose.offset_of(block_origin(view_.grid.blocks[index_].coordinate));
      met |= obstacle < control.constants.collider_count ? collide(obstacle, pose, origin)
                                                         : hold(obstacle, pose, origin, pins);
    }
    if (stored != nullptr) for_bits(in_credit_, [&](int i) { stored[i] = credits_[i] * nodes_[i].mass; });
    return met != 0;
  }

 private:
  static constexpr unsigned all_lanes = (1U << width) - 1;

  std::uint64_t collide(std::size_t collider, const ObstaclePose& pose, const Vec3f& origin) {
    const std::uint64_t near = pose.form == Form::solid ? massive_ & nodes_near(pose, origin)
                                                        : massive_ & nodes_sighting(collider, pose, origin);
    if (near == 0) return 0;
    alignas(64) std::uint32_t records[block_nodes];
    find_records(view_, collider, index_, near, records);
    if (in_credit_ == 0) std::memset(credits_, 0, sizeof(credits_));
    in_credit_ |= near;
    if (pose.form == Form::solid && pose.kind == PrimitiveKind::plane) {
      meet_plane(collider, pose, origin, near, records);
      return near;
    }
    apply(collider, near, [&](int i, const Vec3f& velocity) {
      return collide_node(view_, clock_, collider, pose, index_, i, layer_,
                          origin + cast<float>(node_of_block(i)), velocity, credits_[i], records);
    });
    return near;
  }

  /// `collide_node` on a batch of nodes at a time. Most contact is with floors and walls.
  void meet_plane(std::size_t collider, const ObstaclePose& pose, const Vec3f& origin, std::uint64_t near,
                  const std::uint32_t* records) {
    const Span<Vec4f> nodes = Span<Node>(nodes_, block_nodes).as<Vec4f>();
    const SurfacePoint<float> surface = pose.surface_near(origin);
    const Vec3<Floats> normal = cast<Floats>(surface.normal);
    const Floats speed_per_cell(view_.control.constants.cell_size / float(clock_.step));
    Vec3<Floats> impulse = splat(Floats(0));
    for (int i = 0; i < block_nodes; i += width) {
      if ((near >> i & all_lanes) == 0) continue;
      const Ints index = Ints(i) + Ints::load_aligned(lane_numbers);
      const Vec3<Floats> place{xsimd::to_float(index >> 4), xsimd::to_float((index >> 2) & Ints(3)),
                               xsimd::to_float(index & Ints(3))};
      const Ints record = max(Ints::load_aligned(reinterpret_cast<const std::int32_t*>(records) + i),
                              Ints(gap_record(clock_, widest_gap)));
      const Floats gap = xsimd::to_float(Ints(gap_record(clock_, 0)) - record) * Floats(1 / gap_unit);
      const Vec4<Floats> node = WideLanes::load(nodes, i);
      const auto touches = Floats(surface.distance) + dot(normal, place) <= Floats(node_reach) &&
                           gap < Floats(widest_gap) && node.w > Floats(0);
      const Vec3<Floats> own = node.xyz - pose.velocity_at(cast<Floats>(origin) + place);
      const Floats credit = Floats::load_aligned(credits_ + i);
      Vec3<Floats> change = splat(Floats(0));
      Floats left = credit;
      const auto meet = [&](const auto& lanes, Contact kind, const Vec3<Floats>& relative) {
        Floats spent = credit;
        change = select(
            lanes, contact_velocity(kind, Floats(pose.friction), normal, relative, spent) - relative, change);
        left = select(lanes, spent, left);
      };
      meet(touches, Contact::separate, own + (gap * speed_per_cell) * normal);
      if (pose.contact != Contact::separate) meet(touches && gap < Floats(holding_gap), pose.contact, own);
      left.store_aligned(credits_ + i);
      WideLanes::store(nodes, i, {node.xyz + change, node.w});
      impulse = impulse - node.w * change;
    }
    book(collider, {lane_sum(impulse.x), lane_sum(impulse.y), lane_sum(impulse.z)});
  }

  std::uint64_t nodes_sighting(std::size_t collider, const ObstaclePose& pose, const Vec3f& origin) const {
    if (pose.form == Form::thin_primitive && layer_ == 0) return nodes_near(pose, origin);
    std::uint64_t bits = 0;
    for (int i = 0; i < block_nodes; ++i)
      bits |= std::uint64_t(view_.grid.sightings[index_ * block_nodes + i].collider == std::int32_t(collider))
              << i;
    return bits;
  }

  std::uint64_t hold(std::size_t grip, const ObstaclePose& pose, const Vec3f& origin,
                     const std::int32_t* pins) {
    apply(grip, massive_, [&](int i, const Vec3f& velocity) {
      return pins[i] == int(grip) ? pose.velocity_at(origin + cast<float>(node_of_block(i))) : velocity;
    });
    return massive_;
  }

  /// Gives each chosen node the velocity that `constrain(node index, velocity)` returns, and books the
  /// momentum that this takes to the obstacle.
  template <class Constrain>
  void apply(std::size_t obstacle, std::uint64_t chosen, const Constrain& constrain) {
    Vec3f impulse{0, 0, 0};
    for_bits(chosen, [&](int i) {
      Node& node = nodes_[i];
      const Vec3f before{node.x, node.y, node.z};
      const Vec3f after = constrain(i, before);
      impulse = impulse + node.mass * (before - after);
      node = {after.x, after.y, after.z, node.mass};
    });
    book(obstacle, impulse);
  }

  void book(std::size_t obstacle, const Vec3f& impulse) const {
    if (answers_for(view_.grid.bins, view_.grid.sources, view_.grid.blocks[index_]))
      view_.control.add_impulse(obstacle, impulse, clock_.impulse_scale);
  }

  const MpmView& view_;
  const Clock& clock_;
  std::size_t index_;
  int layer_;
  Node* nodes_;
  std::uint64_t massive_, in_credit_ = 0;
  alignas(64) float credits_[block_nodes];  ///< unless no node is `in_credit_`
};

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
