// The grid update on the CPU, one block at a time.

#include "cpu/kernels.hpp"
#include "cpu/lanes.hpp"
#include "solvers/mpm/node_contact.hpp"
#include "solvers/mpm/transfer.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {
namespace {

using namespace mpm;

/// No node is farther than this from the middle of its block, in cells.
constexpr float block_radius = 2.7f;

void sum_tiles(const GridView<Executor>& grid, const Block& block, int layer, Node* nodes) {
  for (int i = 0; i < block_nodes; ++i) nodes[i] = {0, 0, 0, 0};
  for (std::uint32_t entry = block.begin; entry < block.end; ++entry) {
    const Node* corner =
        &grid.tiles[layer * grid.tile_layer_size() + source_node(grid.sources[entry], {0, 0, 0})];
    for (int row = 0; row < block_nodes; row += block_width) {
      const float* from = &corner[tile_index(node_of_block(row))].x;
      float* to = &nodes[row].x;
      PLIANT_UNROLL
      for (int k = 0; k < 4 * block_width; k += width)
        (Floats::load_aligned(to + k) + Floats::load_aligned(from + k)).store_aligned(to + k);
    }
  }
}

/// Gives each node with mass the velocity that `constrain(node index, velocity)` returns, and books the
/// momentum that this takes to the obstacle.
template <class Constrain>
void apply(const ControlView<Executor>& control, std::size_t obstacle, Node* nodes,
           const Constrain& constrain) {
  Vec3f impulse{0, 0, 0};
  for (int i = 0; i < block_nodes; ++i) {
    Node& node = nodes[i];
    if (node.mass == 0) continue;
    const Vec3f before{node.x, node.y, node.z};
    const Vec3f after = constrain(i, before);
    impulse = impulse + node.mass * (before - after);
    node = {after.x, after.y, after.z, node.mass};
  }
  control.add_impulse(obstacle, impulse, control.clock[0].impulse_scale);
}

void meet_obstacles(const MpmView& view, std::size_t index, int layer, Node* nodes) {
  const ControlView<Executor>& control = view.control;
  std::int32_t* pins = view.grid.pins.size() > 0 ? view.grid.pins.data() + index * block_nodes : nullptr;
  std::int32_t last_pin = -1;
  for (int i = 0; pins != nullptr && i < block_nodes; ++i) last_pin = max(last_pin, pins[i]);

  float credits[block_nodes] = {};
  float* stored = view.grid.credits.size() > 0
                      ? view.grid.credits.data() + layer * view.grid.node_count() + index * block_nodes
                      : nullptr;
  for (int i = 0; stored != nullptr && i < block_nodes; ++i) {
    if (stored[i] > 0) credits[i] = faded_credit(control.clock[0], stored[i], nodes[i].mass);
  }

  const std::size_t count = max(std::int32_t(control.constants.collider_count), last_pin + 1);
  for (std::size_t obstacle = 0; obstacle < count; ++obstacle) {
    const ObstaclePose& pose = control.poses[control.pose_index(control.clock[0].steps, obstacle)];
    const Vec3f origin = pose.offset_of(block_origin(view.grid.blocks[index].coordinate));
    const auto offset = [&origin](int i) { return origin + cast<float>(node_of_block(i)); };
    if (obstacle >= control.constants.collider_count) {
      apply(control, obstacle, nodes, [&](int i, const Vec3f& v) {
        return pins[i] == int(obstacle) ? pose.velocity_at(offset(i)) : v;
      });
    } else if (pose.form != Form::solid ||
               pose.surface_near(origin + splat(1.5f)).distance < block_radius + node_reach) {
      apply(control, obstacle, nodes, [&](int i, const Vec3f& v) {
        return collide_node(view, control.clock[0], obstacle, pose, index, i, layer, offset(i), v,
                            credits[i]);
      });
    }
  }
  for (int i = 0; last_pin >= 0 && layer + 1 == view.grid.layers() && i < block_nodes; ++i) pins[i] = -1;
  for (int i = 0; stored != nullptr && i < block_nodes; ++i) stored[i] = credits[i] * nodes[i].mass;
}

/// Calls work(momentum or velocity, mass) on the block's nodes a SIMD batch at a time, in no special order.
template <class Work>
void for_batches(Node* nodes, const Work& work) {
  for (int i = 0; i < block_nodes; i += width) {
    float* at = &nodes[i].x;
    Vec3<Floats> v{Floats::load_aligned(at), Floats::load_aligned(at + width),
                   Floats::load_aligned(at + 2 * width)};
    Floats mass = Floats::load_aligned(at + 3 * width);
    transpose(v.x, v.y, v.z, mass);
    work(v, mass);
    transpose(v.x, v.y, v.z, mass);
    v.x.store_aligned(at);
    v.y.store_aligned(at + width);
    v.z.store_aligned(at + 2 * width);
    mass.store_aligned(at + 3 * width);
  }
}

}  // namespace

__attribute__((flatten)) void collect_blocks(const MpmView& view, std::size_t begin, std::size_t end) {
  const FlushDenormals flush;
  for (std::size_t index = begin; index < end; ++index) {
    for (int layer = 0; layer < view.grid.layers(); ++layer) {
      sum_tiles(view.grid, view.grid.blocks[index], layer,
                view.grid.velocities.data() + layer * view.grid.node_count() + index * block_nodes);
    }
  }
}

__attribute__((flatten)) void update_blocks(const MpmView& view, std::size_t begin, std::size_t end) {
  const FlushDenormals flush;
  const Constants constants = view.control.constants;
  const Clock clock = view.control.clock[0];
  Floats speed(0);
  for (std::size_t index = begin; index < end; ++index) {
    for (int layer = 0; layer < view.grid.layers(); ++layer) {
      Node* nodes = view.grid.velocities.data() + layer * view.grid.node_count() + index * block_nodes;
      sum_tiles(view.grid, view.grid.blocks[index], layer, nodes);
      for_batches(nodes,
                  [&](Vec3<Floats>& v, Floats& mass) { v = free_velocity(constants, clock, v, mass); });
      meet_obstacles(view, index, layer, nodes);
      for_batches(nodes, [&](Vec3<Floats>& v, Floats&) { speed = max(speed, speed_squared(v)); });
    }
  }
  view.control.peaks.atomic_max(node_speed_peak, make_peak(largest_lane(sqrt(speed)), 0));
}

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
