#pragma once

#include <functional>
#include <stdexcept>

#include "pliant/frame.hpp"

namespace pliant {

/// A frame that need not be in memory all at once. Only a frame in one piece may have edges or faces.
class FramePieces {
 public:
  using Take = std::function<void(const BodyFrame&)>;

  /// `give(take)` calls take on each piece in order, and at least once.
  FramePieces(std::size_t points, std::function<void(const Take&)> give)
      : points_(points), give_(std::move(give)) {}

  /// One piece, which must outlive this.
  FramePieces(const BodyFrame& whole)
      : FramePieces(whole.ids.size(), [&whole](const Take& take) { take(whole); }) {}

  std::size_t points() const { return points_; }

  /// Calls take(piece, whether it is the first) on each.
  template <class Work>
  void each(const Work& take) const {
    std::size_t pieces = 0, given = 0;
    give_([&](const BodyFrame& piece) {
      given += piece.ids.size();
      if (given <= points_) take(piece, pieces++ == 0);
    });
    if (given != points_ || pieces == 0) throw std::logic_error("a frame's pieces do not add up to it");
  }

 private:
  std::size_t points_;
  std::function<void(const Take&)> give_;
};

}  // namespace pliant
