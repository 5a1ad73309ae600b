#include "geometry/piece_graph.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "geometry/disjoint_sets.hpp"

namespace pliant {
namespace {

constexpr double sliver_share = 0.25;

template <class Visit>
void for_each_joint_end(const PieceGraph& graph, const Visit& visit) {
  for (const PieceGraph::Joint& joint : graph.joints) {
    visit(joint.first, joint.second, joint.size);
    visit(joint.second, joint.first, joint.size);
  }
}

/// The neighbour that each sliver joins, or -1. It is always larger, so no chain of them comes round.
std::vector<int> find_sliver_hosts(const PieceGraph& graph, double widest) {
  const std::vector<Piece>& pieces = graph.pieces;
  std::vector<bool> is_sliver(pieces.size());
  for_each_joint_end(graph, [&](int own, int other, double) {
    if (pieces[own].volume < sliver_share * pieces[other].volume &&
        12 * trace(pieces[own].spread) <= square(widest))
      is_sliver[own] = true;
  });
  std::vector<int> hosts(pieces.size(), -1);
  std::vector<std::tuple<bool, bool, double>> merits(pieces.size());
  for_each_joint_end(graph, [&](int own, int other, double size) {
    if (!is_sliver[own] || pieces[other].volume <= pieces[own].volume) return;
    const std::tuple<bool, bool, double> merit{size > 0, !is_sliver[other], size};
    if (hosts[own] >= 0 && merit <= merits[own]) return;
    hosts[own] = other;
    merits[own] = merit;
  });
  return hosts;
}

/// Empty pieces among others like them go with the nearest matter, as they may be all that joins it.
void host_empty_pieces(const PieceGraph& graph, std::vector<int>& hosts) {
  const auto is_stray = [&](int piece) { return graph.pieces[piece].volume == 0 && hosts[piece] < 0; };
  std::vector<std::pair<int, int>> steps;
  for_each_joint_end(graph, [&](int own, int other, double) {
    if (is_stray(other)) steps.emplace_back(own, other);
  });
  std::ranges::sort(steps);
  std::vector<int> queue;
  for (const auto& [from, to] : steps) {
    if (!is_stray(from)) queue.push_back(from);
  }
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int from = queue[next];
    auto step = std::ranges::lower_bound(steps, std::pair(from, 0));
    for (; step != steps.end() && step->first == from; ++step) {
      if (!is_stray(step->second)) continue;
      hosts[step->second] = from;
      queue.push_back(step->second);
    }
  }
}

}  // namespace

void append(PieceGraph& graph, const PieceGraph& more) {
  const int first = static_cast<int>(graph.pieces.size());
  graph.pieces.insert(graph.pieces.end(), more.pieces.begin(), more.pieces.end());
  for (const PieceGraph::Joint& joint : more.joints)
    graph.joints.push_back({first + joint.first, first + joint.second, joint.size});
}

PieceGraph contracted(const PieceGraph& graph, const PieceGroups& groups) {
  PieceGraph result;
  if (groups.empty()) return result;
  result.pieces.resize(std::ranges::max(groups) + 1);
  for (std::size_t piece = 0; piece < groups.size(); ++piece) {
    if (const int group = groups[piece]; group >= 0)
      result.pieces[group] = combined(result.pieces[group], graph.pieces[piece]);
  }
  std::vector<PieceGraph::Joint> joints;
  for (const PieceGraph::Joint& joint : graph.joints) {
    const int a = groups[joint.first], b = groups[joint.second];
    if (a != b && min(a, b) >= 0) joints.push_back({min(a, b), max(a, b), joint.size});
  }
  const auto ends = [](const PieceGraph::Joint& joint) { return std::pair(joint.first, joint.second); };
  std::ranges::sort(joints, {}, ends);
  for (const PieceGraph::Joint& joint : joints) {
    if (!result.joints.empty() && ends(result.joints.back()) == ends(joint)) {
      result.joints.back().size += joint.size;
    } else {
      result.joints.push_back(joint);
    }
  }
  return result;
}

PieceGroups connected_groups(const PieceGraph& graph, const PieceGroups& groups) {
  DisjointSets sets(groups.size());
  for (const PieceGraph::Joint& joint : graph.joints) {
    if (groups[joint.first] == groups[joint.second]) sets.join(joint.first, joint.second);
  }
  PieceGroups parts(groups.size(), -1);
  int count = 0;
  for (int piece = 0; piece < std::ssize(groups); ++piece) {
    if (groups[piece] >= 0) parts[piece] = sets.find(piece) == piece ? count++ : parts[sets.find(piece)];
  }
  return parts;
}

PieceGroups sliver_groups(const PieceGraph& graph, double widest) {
  std::vector<int> hosts = find_sliver_hosts(graph, widest);
  host_empty_pieces(graph, hosts);
  PieceGroups groups(hosts.size(), -1);
  int count = 0;
  for (std::size_t piece = 0; piece < hosts.size(); ++piece) {
    if (hosts[piece] < 0 && graph.pieces[piece].volume > 0) groups[piece] = count++;
  }
  for (std::size_t piece = 0; piece < hosts.size(); ++piece) {
    for (int host = hosts[piece]; host >= 0 && groups[piece] < 0; host = hosts[host])
      groups[piece] = groups[host];
  }
  return groups;
}

}  // namespace pliant
