#include <map>
#include <utility>

#include "geometry/box_tree.hpp"
#include "geometry/part_pieces.hpp"

namespace pliant {
namespace {

/// In radii, from the centre line of the strand that an end touches. Strands that only lie side by side are
/// two radii apart.
constexpr double branch_reach = 1.1;

/// A straight stretch of a strand that lies within one piece.
struct StrandRun {
  Vec3d start, end;
  double along;  ///< from the strand's first point to `start`
  int strand, piece;
};

struct StrandEnd {
  Vec3d point;
  double along;
  int strand, piece;
};

std::size_t strand_segment_count(const Polyline& line) {
  return line.points.size() < 2 ? 0 : line.points.size() - (line.closed ? 0 : 1);
}

Vec3d strand_segment(const Polyline& line, std::size_t index) {
  return line.points[(index + 1) % line.points.size()] - line.points[index];
}

double strand_span(const Polyline& line) {
  double span = 0;
  for (std::size_t index = 0; index < strand_segment_count(line); ++index)
    span += length(strand_segment(line, index));
  return span;
}

double pieces_along(const Polyline& line, double spacing) {
  const double span = strand_span(line);
  return span == 0 ? 0 : max(piece_count(span, spacing), line.closed ? 3.0 : 1.0);
}

Piece rod_piece(const Vec3d& center, const Vec3d& tangent, double span, double radius) {
  const double across = square(radius) / 4;
  return {pi * square(radius) * span, center,
          across * identity<double>() + (square(span) / 12 - across) * outer(tangent, tangent)};
}

/// Adds to the `count` last pieces of the graph.
void divide_strand(const Polyline& line, int strand, int count, double radius, PieceGraph& graph,
                   std::vector<StrandRun>& runs) {
  const int first = static_cast<int>(graph.pieces.size()) - count;
  const double step = strand_span(line) / count;
  double passed = 0;
  int piece = 0;
  for (std::size_t index = 0; index < strand_segment_count(line); ++index) {
    const double span = length(strand_segment(line, index));
    for (double from = 0; from < span;) {
      const double to = piece + 1 == count ? span : clamp((piece + 1) * step - passed, from, span);
      const Vec3d tangent = (1 / span) * strand_segment(line, index);
      const Vec3d start = line.points[index] + from * tangent, end = line.points[index] + to * tangent;
      Piece& whole = graph.pieces[first + piece];
      whole = combined(whole, rod_piece(0.5 * (start + end), tangent, to - from, radius));
      runs.push_back({start, end, passed + from, strand, first + piece});
      if (to < span) ++piece;
      from = to;
    }
    passed += span;
  }
}

void join_branches(const std::vector<StrandEnd>& ends, const std::vector<StrandRun>& runs, double reach,
                   PieceGraph& graph) {
  std::vector<Bounds> boxes;
  boxes.reserve(runs.size());
  for (const StrandRun& run : runs) boxes.push_back({min(run.start, run.end), max(run.start, run.end)});
  const BoxTree tree(boxes);
  for (const StrandEnd& end : ends) {
    std::map<int, std::pair<double, int>> nearest;  // the distance and the piece, for each strand in reach
    tree.for_each_near(widened({end.point, end.point}, reach), [&](int index) {
      const StrandRun& run = runs[index];
      const Vec3d span = run.end - run.start;
      if (length(span) == 0) return;
      const double share = clamp(dot(end.point - run.start, span) / dot(span, span), 0.0, 1.0);
      const std::pair found{length(run.start + share * span - end.point), run.piece};
      // An end touches its own strand only where that has come round to it again.
      const bool is_itself =
          run.strand == end.strand && abs(run.along + share * length(span) - end.along) < 4 * reach;
      if (is_itself || found.first > reach) return;
      auto& best = nearest.try_emplace(run.strand, found).first->second;
      if (found < best) best = found;
    });
    for (const auto& [strand, best] : nearest) graph.joints.push_back({end.piece, best.second});
  }
}

}  // namespace

PieceGraph strand_pieces(const std::vector<Polyline>& strands, double radius, double spacing) {
  PieceGraph graph;
  std::vector<StrandRun> runs;
  std::vector<StrandEnd> ends;
  for (int strand = 0; strand < std::ssize(strands); ++strand) {
    const Polyline& line = strands[strand];
    const int count = static_cast<int>(pieces_along(line, spacing));
    if (count == 0) continue;
    const int first = static_cast<int>(graph.pieces.size()), last = first + count - 1;
    graph.pieces.resize(last + 1);
    divide_strand(line, strand, count, radius, graph, runs);
    for (int piece = first; piece < last; ++piece) graph.joints.push_back({piece, piece + 1});
    if (line.closed) {
      graph.joints.push_back({first, last});
    } else {
      ends.push_back({line.points.front(), 0, strand, first});
      ends.push_back({line.points.back(), strand_span(line), strand, last});
    }
  }
  join_branches(ends, runs, branch_reach * radius, graph);
  return graph;
}

double count_strand_pieces(const std::vector<Polyline>& strands, double spacing) {
  double count = 0;
  for (const Polyline& line : strands) count += pieces_along(line, spacing);
  return count;
}

}  // namespace pliant
