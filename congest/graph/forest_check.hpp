#pragma once

#include "congest/graph.hpp"

namespace congest {

/// Tests a forest by the cycle property: it is the minimum one exactly if it joins the ends of every edge by
/// a path with no heavier edge. Each edge is looked at once, in the row of one end, so threads and ranks can
/// share the rows.
class ForestCheck {
 public:
  /// The edges come lightest first, and may be any at all. Both arguments must outlive the check.
  ForestCheck(const Graph& graph, std::span<const Edge> edges);

  /// Whether the edges are a forest of the graph, and the rows `first` up to `end` pass the test.
  bool holds(NodeId first, NodeId end) const;

 private:
  /// A place in `edges_`.
  using Place = std::uint32_t;
  static constexpr Place nowhere = ~Place{0};

  bool join_all();
  std::vector<NodeId> order_of_joining() const;
  Place heaviest_between(NodeId a, NodeId b) const;
  bool passes(const Edge& edge) const;
  bool row_passes(NodeId node, NodeId first, NodeId end) const;
  bool piece_passes(NodeId node, NodeId first, std::span<const Weight> weights) const;

  const Graph& graph_;
  std::span<const Edge> edges_;
  /// The trees as they were joined, the smaller under the larger, and the edge that gave each node its
  /// parent.
  struct Link {
    NodeId parent;
    Place by;
  };
  std::vector<Link> links_;
  /// The nodes of a complete graph's rows and columns. Where the weights can be had in any order, nodes that
  /// light edges join are side by side, whatever their ids.
  std::vector<NodeId> order_;
  std::unique_ptr<const WeightRows> ordered_;
  /// Of each group of columns: the heaviest edge on any path between two of its nodes, and its lowest id.
  struct Group {
    Place heaviest_within = 0;
    NodeId lowest = ~NodeId{0};
  };
  std::vector<Group> groups_;
  bool is_forest_;
};

}  // namespace congest
