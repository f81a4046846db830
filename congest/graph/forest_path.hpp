#pragma once

#include <map>

#include "congest/graph.hpp"

namespace congest {

/// The nodes on the path between two nodes of one tree, with both ends. It suits only small forests.
inline std::vector<NodeId> forest_path(std::span<const Edge> forest, NodeId from, NodeId to) {
  // Searching from the far end leaves each node knowing its next step towards it.
  std::map<NodeId, NodeId> next{{to, to}};
  for (std::size_t known = 0; known < next.size() && !next.contains(from);) {
    known = next.size();
    for (const Edge& edge : forest) {
      if (next.contains(edge.low)) next.emplace(edge.high, edge.low);
      if (next.contains(edge.high)) next.emplace(edge.low, edge.high);
    }
  }
  std::vector<NodeId> path{from};
  while (path.back() != to) path.push_back(next.at(path.back()));
  return path;
}

}  // namespace congest
