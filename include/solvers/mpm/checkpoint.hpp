#pragma once

// Between the device's arrays and a checkpoint. Bins are kept as they are and not sorted again, as the order
// of the particles decides how sums round.

#include <optional>
#include <tuple>

#include "solvers/mpm/binning.hpp"
#include "solvers/mpm/ledger.hpp"

namespace pliant::mpm {

/// Calls visit(name, buffer, a value of its type) on each column that a checkpoint holds.
template <class Executor, class Visit>
void for_columns(Particles<Executor>& particles, const Visit& visit) {
  visit("id", particles.id, std::int32_t());
  for (int axis = 0; axis < 3; ++axis)
    visit(component_name("position", axis), particles.position[axis], std::int32_t());
  const std::vector<std::string> names = column_names();
  for (int index = 0; index < column::count; ++index) visit(names[index], particles.real[index], float());
}

template <class Executor>
void exchange_particles(Executor& executor, Archive& archive, std::size_t count,
                        Particles<Executor>& particles) {
  particles.count = count;
  for_columns(particles, [&]<class T>(const std::string& name, BufferOf<Executor, T>& buffer, T /*type*/) {
    if (archive.restoring()) buffer.reset(count);
    archive.device<T>(name, executor, buffer.span().subspan(0, count));
  });
}

/// Returns the first held particle.
template <class Executor>
std::size_t restore_bins(Executor& executor, const BinRules& rules,
                         const std::vector<Primitive>& kill_volumes, const Ledger& ledger,
                         Particles<Executor>& particles, Grid<Executor>& grid) {
  std::vector<Bin> bins = ledger.bins();
  std::size_t first_held = 0;
  for (Bin& bin : bins) {
    bin = make_bin(rules, kill_volumes, bin.block, bin.group, bin.begin, bin.end);
    if (bin.group < rules.first_held_group) first_held = bin.end;
  }
  upload_all(executor, grid.bins, bins);
  label_particles(executor, particles, grid);
  return first_held;
}

/// `unit` is the mass to which the grid's momenta are relative.
template <class Executor>
void record_friction(Executor& executor, Grid<Executor>& grid, double unit, Ledger& ledger) {
  ledger.friction_unit = unit;
  if (grid.blocks.size() == 0 || grid.credits.size() == 0) return;
  const std::vector<Block> blocks = download_all<Executor, Block>(executor, grid.blocks.span());
  const std::vector<Bin> bins = download_all<Executor, Bin>(executor, grid.bins.span());
  const auto sources = download_all<Executor, std::uint32_t>(executor, grid.sources.span());
  const std::vector<float> credits = download_all<Executor, float>(executor, grid.credits.span());
  for (std::size_t i = 0; i < credits.size(); ++i) {
    if (credits[i] == 0) continue;
    const Block& block = blocks[i / block_nodes % blocks.size()];
    if (!answers_for(bins, sources, block)) continue;
    const std::size_t layer = i / block_nodes / blocks.size();
    ledger.friction_blocks.push_back(block.coordinate);
    ledger.friction_nodes.push_back(std::uint32_t(layer * block_nodes + i % block_nodes));
    ledger.friction.push_back(credits[i]);
  }
}

/// Its index among blocks in their order, if it is there.
inline std::optional<std::size_t> block_at(const std::vector<Block>& blocks, const Vec3i& coordinate) {
  const auto key = [](const Vec3i& block) { return std::tuple(block.x, block.y, block.z); };
  const auto block = std::ranges::lower_bound(blocks, key(coordinate), {},
                                              [&key](const Block& b) { return key(b.coordinate); });
  if (block == blocks.end() || key(block->coordinate) != key(coordinate)) return std::nullopt;
  return std::size_t(block - blocks.begin());
}

template <class Executor>
void restore_friction(Executor& executor, double unit, const Ledger& ledger, Grid<Executor>& grid) {
  const std::vector<Block> blocks = download_all<Executor, Block>(executor, grid.blocks.span());
  std::vector<float> credits(grid.credits.size());
  for (std::size_t i = 0; i < ledger.friction.size(); ++i) {
    const std::optional<std::size_t> block = block_at(blocks, ledger.friction_blocks[i]);
    // A node that no particle reaches any more has no use for its friction.
    if (!block) continue;
    const std::size_t node = ledger.friction_nodes[i];
    credits.at((node / block_nodes * blocks.size() + *block) * block_nodes + node % block_nodes) =
        float(ledger.friction[i] * (ledger.friction_unit / unit));
  }
  upload_all(executor, grid.credits, credits);
}

/// They only start the next solve, so the reference has none. The grid must have been restored first.
template <class Executor>
void exchange_last_velocities(Executor& executor, Archive& archive, Grid<Executor>& grid) {
  const auto values = grid.last_velocities.span().template as<float>();
  const std::string name = "implicit.velocity";
  if (grid.blocks.size() > 0 && (!archive.restoring() || archive.length(name) == values.size()))
    archive.device<float>(name, executor, values);
}

}  // namespace pliant::mpm
