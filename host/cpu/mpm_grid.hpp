#pragma once

// A file that includes this is compiled once per instruction set.

#include "cpu/kernels.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

/// Blocks whose tiles are all written. They are updated a few at a time, so that each can fetch for the next.
class ReadyBlocks {
 public:
  ReadyBlocks(const MpmView& view, const TileLines* lines) : view_(view), lines_(lines) {}

  void add(std::size_t block) {
    blocks_[count_++] = std::uint32_t(block);
    if (count_ == capacity) update();
  }

  /// Call it after the last `add`.
  void update();

 private:
  static constexpr int capacity = 16;

  const MpmView& view_;
  const TileLines* lines_;
  std::uint32_t blocks_[capacity];
  int count_ = 0;
};

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
