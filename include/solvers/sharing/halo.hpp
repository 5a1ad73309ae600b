#pragma once

// A rank updates every block that its own tiles cover, so along a border two or more ranks update the same
// ones. Other ranks' bins that reach those blocks are there as ghosts, with no particles. One exchange a step
// fills the ghosts' tiles, and brings the gaps and pins that their particles have noted.

#include "solvers/mpm/clock.hpp"
#include "solvers/mpm/sparse_grid.hpp"
#include "solvers/sharing/partition.hpp"

namespace pliant::mpm {

/// Messages are made of rows: one word for each node of a block.
inline constexpr std::uint32_t rows_per_octant = sizeof(Node) / sizeof(std::uint32_t);

/// A source or a block, and its first row among the messages.
struct HaloEntry {
  std::uint32_t index, row;
};

/// All that goes out, or all that comes in.
template <class Executor>
struct HaloSide {
  BufferOf<Executor, HaloEntry> octants, marks;
  BufferOf<Executor, Node> message;
  std::vector<Node> host_message;  ///< empty where the device's memory is the host's
  std::vector<std::size_t> sizes;  ///< per rank, in nodes

  void lay_out(Executor& executor, const ByRank<std::uint32_t>& sources, const ByRank<std::uint32_t>& blocks,
               const GridNeeds& needs) {
    std::vector<HaloEntry> host_octants, host_marks;
    const auto rows_per_mark = std::uint32_t(needs.gap_slots + (needs.pins ? 1 : 0));
    constexpr std::size_t nodes_per_row = block_nodes / rows_per_octant;
    std::uint32_t row = 0;
    sizes.clear();
    for (std::size_t rank = 0; rank < sources.size(); ++rank) {
      const std::uint32_t first = row;
      for (const std::uint32_t source : sources[rank])
        host_octants.push_back({source, std::exchange(row, row + needs.layers * rows_per_octant)});
      for (const std::uint32_t block : blocks[rank])
        host_marks.push_back({block, std::exchange(row, row + rows_per_mark)});
      sizes.push_back((row - first) * nodes_per_row);
    }
    upload_all(executor, octants, host_octants);
    upload_all(executor, marks, host_marks);
    message.reset(row * nodes_per_row);
    if constexpr (!Executor::waits_are_free) host_message.resize(message.size());
  }

  /// Where MPI finds the message or puts it.
  std::span<Node> on_host() {
    if constexpr (Executor::waits_are_free) return {message.span().data(), message.size()};
    return host_message;
  }
};

/// Between the grid and the messages, either way. Marks only ever rise, so it does not matter who else has
/// added to them.
template <bool Outward, class Executor>
void copy_halo(Executor& executor, const GridView<Executor>& grid, HaloSide<Executor>& side) {
  const auto octants = side.octants.span(), marks = side.marks.span();
  const auto nodes = side.message.span();
  const auto words = nodes.template as<std::uint32_t>();
  // A row of nodes at a time, which lies together on both sides.
  constexpr int runs = block_nodes / block_width;
  executor.for_each(octants.size() * runs, [=] PLIANT_LAMBDA(std::size_t i) {
    const HaloEntry entry = octants[i / runs];
    const auto first = int(i % runs) * block_width;
    std::size_t own = source_node(entry.index, node_of_block(first)),
                sent = std::size_t(entry.row) * block_nodes / rows_per_octant + first;
    for (int layer = 0; layer < grid.layers(); ++layer, own += grid.tile_layer_size(), sent += block_nodes) {
      PLIANT_UNROLL
      for (int k = 0; k < block_width; ++k)
        Outward ? nodes.store(sent + k, grid.tiles[own + k]) : grid.tiles.store(own + k, nodes[sent + k]);
    }
  });
  executor.for_each(marks.size() * runs, [=] PLIANT_LAMBDA(std::size_t i) {
    const HaloEntry entry = marks[i / runs];
    const std::size_t first = i % runs * block_width, node = std::size_t(entry.index) * block_nodes + first;
    std::size_t sent = std::size_t(entry.row) * block_nodes + first;
    for (std::size_t own = node; own < grid.gaps.size(); own += grid.node_count(), sent += block_nodes) {
      PLIANT_UNROLL
      for (int k = 0; k < block_width; ++k) {
        if (Outward) words.store(sent + k, grid.gaps[own + k]);
        if (!Outward && words[sent + k] != 0) grid.gaps.atomic_max(own + k, words[sent + k]);
      }
    }
    for (int k = 0; k < block_width && grid.pins.size() > 0; ++k) {
      Outward ? words.store(sent + k, std::uint32_t(grid.pins[node + k]))
              : grid.pins.atomic_max(node + k, std::int32_t(words[sent + k]));
    }
  });
}

template <class Executor>
class Halo {
 public:
  Halo(const Team& team, Executor& executor, Grid<Executor>& grid)
      : team_(team), executor_(executor), grid_(grid) {}

  /// Returns this rank's bins with the ghosts among them. Each bin is offered to the ranks that own a block
  /// beside its own, since their tiles may overlap.
  std::vector<Bin> add_ghosts(const std::vector<Cut>& cuts, const std::vector<Bin>& own) {
    ByRank<Bin> offers(team_.size());
    offered_.assign(team_.size(), {});
    for (std::uint32_t b = 0; b < own.size(); ++b) {
      for (const std::uint32_t rank : owners_of(cuts, own[b].block - splat(1), own[b].block + splat(1))) {
        if (rank == team_.rank()) continue;
        offers[rank].push_back(own[b]);
        offered_[rank].push_back(b);
      }
    }
    offers = team_.deal(offers);
    offers[team_.rank()] = own;

    origins_.clear();
    for (std::uint32_t rank = 0; rank < team_.size() && !own.empty(); ++rank) {
      for (std::uint32_t k = 0; k < offers[rank].size(); ++k) origins_.push_back({rank, k});
    }
    std::ranges::stable_sort(origins_, comes_before,
                             [&offers](const Origin& at) -> const Bin& { return offers[at.rank][at.index]; });
    std::vector<Bin> bins;
    std::vector<std::uint32_t> places;
    std::uint32_t end = 0;
    for (const Origin& origin : origins_) {
      const bool is_own = origin.rank == team_.rank();
      if (is_own) places.push_back(std::uint32_t(bins.size()));
      Bin& bin = bins.emplace_back(offers[origin.rank][origin.index]);
      bin.place = is_own ? Place::inner : Place::ghost;
      if (!is_own) bin.begin = bin.end = end;
      end = bin.end;
    }
    for (std::vector<std::uint32_t>& list : offered_) {
      for (std::uint32_t& bin : list) bin = places[bin];
    }
    return bins;
  }

  /// Once the grid is built on those bins: asks for what this rank needs of its ghosts, and marks the bins
  /// that others ask for.
  void connect(std::vector<Bin>& bins, const GridNeeds& needs) {
    const auto source_block = download_all<Executor, std::uint32_t>(executor_, grid_.source_block.span());
    const std::vector<char> is_needed = keep_needed_blocks(bins, source_block);
    ByRank<std::uint32_t> sources(team_.size()), blocks(team_.size()), asked_sources = sources,
                                                                       asked_blocks = blocks;
    std::vector<std::vector<bool>> is_asked(team_.size());
    for (std::uint32_t b = 0; b < bins.size(); ++b) {
      if (bins[b].place != Place::ghost) continue;
      const auto [rank, index] = origins_[b];
      const std::size_t before = sources[rank].size();
      for (std::uint32_t octant = 0; octant < tile_blocks; ++octant) {
        if (is_needed[source_block[b * tile_blocks + octant]] == 0) continue;
        sources[rank].push_back(b * tile_blocks + octant);
        asked_sources[rank].push_back(index * tile_blocks + octant);
      }
      // A node reads the gaps of those around it, which may be in any block of a tile that reaches it.
      is_asked[rank].resize(is_needed.size());
      for (std::uint32_t octant = 0; octant < tile_blocks && sources[rank].size() > before; ++octant) {
        const std::uint32_t block = source_block[b * tile_blocks + octant];
        if (is_asked[rank][block]) continue;
        is_asked[rank][block] = true;
        blocks[rank].push_back(block);
        asked_blocks[rank].push_back(index * tile_blocks + octant);
      }
    }
    incoming_.lay_out(executor_, sources, blocks, needs);

    sources = team_.deal(asked_sources);
    blocks = team_.deal(asked_blocks);
    for (std::size_t rank = 0; rank < team_.size(); ++rank) {
      const auto own_source = [&](std::uint32_t asked) {
        return offered_[rank][asked / tile_blocks] * tile_blocks + asked % tile_blocks;
      };
      for (std::uint32_t& source : sources[rank]) {
        source = own_source(source);
        bins[source / tile_blocks].place = Place::border;
      }
      for (std::uint32_t& block : blocks[rank]) block = source_block[own_source(block)];
    }
    outgoing_.lay_out(executor_, sources, blocks, needs);
    upload_all(executor_, grid_.bins, bins);
  }

  /// After the border's bins have scattered.
  void send() {
    copy_halo<true>(executor_, grid_.view(), outgoing_);
    if (!outgoing_.host_message.empty())
      executor_.download(outgoing_.host_message.data(), outgoing_.message.span());
    delivery_ = team_.post(parts_of(std::span<const Node>(outgoing_.on_host()), outgoing_.sizes),
                           parts_of(incoming_.on_host(), incoming_.sizes));
    delivery_->attend();
  }

  /// Before the grid is updated.
  void receive() {
    std::exchange(delivery_, nullptr)->finish();
    if (!incoming_.host_message.empty()) upload_all(executor_, incoming_.message, incoming_.host_message);
    copy_halo<false>(executor_, grid_.view(), incoming_);
  }

 private:
  /// Whose a bin is, and its place among those that the rank has offered.
  struct Origin {
    std::uint32_t rank, index;
  };

  /// Blocks that only ghosts cover lose their sources, and so stay empty.
  std::vector<char> keep_needed_blocks(const std::vector<Bin>& bins,
                                       const std::vector<std::uint32_t>& source_block) {
    std::vector<Block> blocks = download_all<Executor, Block>(executor_, grid_.blocks.span());
    std::vector<char> is_needed(blocks.size());
    for (std::size_t source = 0; source < source_block.size(); ++source) {
      if (bins[source / tile_blocks].place != Place::ghost) is_needed[source_block[source]] = 1;
    }
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      if (is_needed[b] == 0) blocks[b].end = blocks[b].begin;
    }
    upload_all(executor_, grid_.blocks, blocks);
    return is_needed;
  }

  const Team& team_;
  Executor& executor_;
  Grid<Executor>& grid_;
  std::vector<Origin> origins_;    ///< per bin
  ByRank<std::uint32_t> offered_;  ///< bins
  HaloSide<Executor> outgoing_, incoming_;
  std::unique_ptr<Team::Delivery> delivery_;
};

}  // namespace pliant::mpm
