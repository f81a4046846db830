#pragma once

#include <algorithm>
#include <map>
#include <set>

#include "congest/viewer/journal.hpp"

namespace congest::viewer {

/// The network at one step of a story. Unlike the engine's, it remembers the links that are gone.
struct DrawnNetwork {
  explicit DrawnNetwork(const Graph& start) : graph(start), minimum(reference_forest(start)) {}

  void apply(const Change& change) {
    const std::pair<NodeId, NodeId> ends = std::minmax(change.u, change.v);
    std::vector<Edge> edges;
    graph.for_each_edge([&](const Edge& edge) { edges.push_back(edge); });
    if (change.kind == Change::Kind::set) {
      std::erase_if(edges, [&](const Edge& edge) { return std::pair(edge.low, edge.high) == ends; });
      edges.push_back(Edge::between(change.u, change.v, change.weight));
      graph = Graph::from_edges(graph.node_count(), edges, graph.origin());
    }
    if (change.is_of_link() && graph.weight(change.u, change.v))
      is_up[ends] = change.kind == Change::Kind::set;
    if (change.kind == Change::Kind::crash) crashed.insert(change.u);
    if (change.kind == Change::Kind::restart) crashed.erase(change.u);
    std::erase_if(edges, [&](const Edge& edge) {
      const auto named = is_up.find({edge.low, edge.high});
      return (named != is_up.end() && !named->second) || crashed.contains(edge.low) ||
             crashed.contains(edge.high);
    });
    minimum = reference_forest(Graph::from_edges(graph.node_count(), std::move(edges)));
  }

  /// Every link that there has been, with its latest weight.
  Graph graph;
  /// Of the links that work.
  std::vector<Edge> minimum;
  /// For each link that a change has named, lower end first: whether it is up, or will be once its ends live.
  std::map<std::pair<NodeId, NodeId>, bool> is_up;
  std::set<NodeId> crashed;
};

}  // namespace congest::viewer
