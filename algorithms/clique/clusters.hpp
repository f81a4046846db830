#pragma once

#include "congest/disjoint_sets.hpp"
#include "congest/report.hpp"
#include "congest/round_node.hpp"

namespace congest::clique {

/// Tells every node that an edge belongs to the tree.
struct TreeEdge {
  Edge edge;
  static constexpr auto wire = message("TreeEdge", field::edge("edge", &TreeEdge::edge));
};

/// What each node works out from the tree edges broadcast so far. Clusters are numbered from 0 in order of
/// their leaders, and a leader is its cluster's lowest id.
class Clusters : public Partition {
 public:
  using Announcement = TreeEdge;
  explicit Clusters(NodeId n);
  void learn(Received<TreeEdge> round);

  NodeId leader_of(NodeId node) const { return leaders_[of(node)]; }
  const SharedEdges& tree() const { return tree_; }
  /// The number of phases that have added an edge.
  std::uint32_t merging_phases() const { return merging_phases_; }

 private:
  void regroup(NodeId n);

  DisjointSets sets_;
  std::vector<NodeId> leaders_;
  SharedEdges tree_;
  std::uint32_t merging_phases_ = 0;
};

/// The memory for the clusters, their history and the few messages that a node can use.
inline double cluster_bytes(GraphSize size) { return 1100.0 * size.nodes; }

/// Starts this phase and returns true, unless one cluster is left or the last phase added no edge. Then the
/// node outputs the tree.
bool begin_phase(RoundNode& node, std::uint32_t phase);

}  // namespace congest::clique
