#pragma once

#include "congest/graph.hpp"

namespace congest {

/// For each id of a graph, the one that its node has after `with_shuffled_ids`.
std::vector<NodeId> dealt_ids(NodeId nodes, std::uint64_t seed);

}  // namespace congest
