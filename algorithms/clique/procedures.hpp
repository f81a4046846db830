#pragma once

// The two local procedures of the O(log log n) algorithm, as pure functions.

#include <span>
#include <vector>

#include "congest/edge.hpp"

namespace congest::clique {

/// An outgoing edge of a cluster, and the member that looks after it.
struct GuardedEdge {
  Edge edge;
  NodeId guardian = 0;
  friend auto operator<=>(const GuardedEdge&, const GuardedEdge&) = default;
};

/// Cheap_Out. Takes a cluster's lightest edge to each other cluster, and its members in order of id. Returns
/// the lightest of those edges in order, at most `per_guardian` for each member, starting at the largest id.
std::vector<GuardedEdge> cheap_out(std::vector<Edge> lightest_to_each, std::span<const NodeId> members,
                                   std::size_t per_guardian = 1);

enum class Verdict { merged, cycle, unsafe };

/// What Const_Frags did with one edge.
struct Inspection {
  Edge edge;
  /// The lower id, if the edge came from both sides.
  NodeId guardian = 0;
  Verdict verdict = Verdict::merged;
  /// Whether the super-cluster that now holds the edge's ends is finished. Always so for an unsafe edge.
  bool finished = false;
  /// The edge's guardians whose clusters it uses up.
  std::vector<NodeId> used_up;
  friend bool operator==(const Inspection&, const Inspection&) = default;
};

/// Const_Frags. Inspects the clusters' edges from the lightest up, and returns a verdict on each.
///
/// A cluster is used up once `quota[cluster]` edges of its own list have been inspected: its next edge is
/// unknown, and could be lighter than all that remain. A super-cluster that holds such a cluster is finished,
/// and an edge between two finished ones is unsafe. A list shorter than its quota hides nothing, so it is
/// never used up.
std::vector<Inspection> const_frags(std::vector<GuardedEdge> lists, std::span<const NodeId> cluster_of,
                                    std::vector<std::size_t> quota);

}  // namespace congest::clique
