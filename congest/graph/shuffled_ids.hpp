#pragma once

#include "congest/graph.hpp"

namespace congest {

/// For each id of a graph, the one that its node has after `with_shuffled_ids`.
std::vector<NodeId> dealt_ids(NodeId nodes, std::uint64_t seed);
/// The ids that these nodes have in the graph, given those from before its shuffle, if it had one.
std::vector<NodeId> after_shuffle(const Graph& graph, std::vector<NodeId> nodes);

}  // namespace congest
