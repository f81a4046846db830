#include "congest/graph/shuffled_ids.hpp"

#include <numeric>

#include "congest/error.hpp"
#include "congest/support/random.hpp"

namespace congest {
namespace {

/// A computed graph's weights under other ids.
class ShuffledRows final : public WeightRows {
 public:
  ShuffledRows(Graph original, std::vector<NodeId> old_ids)
      : original_(std::move(original)),
        old_ids_(std::move(old_ids)),
        reordered_(original_.weight_rows()->with_columns(old_ids_)) {}

  void fill(NodeId node, NodeId first, std::span<Weight> weights) const override {
    if (reordered_) return reordered_->fill(old_ids_[node], first, weights);
    for (Weight& weight : weights)
      original_.weight_rows()->fill(old_ids_[node], old_ids_[first++], {&weight, 1});
  }

 private:
  Graph original_;
  std::vector<NodeId> old_ids_;
  std::unique_ptr<const WeightRows> reordered_;
};

}  // namespace

std::vector<NodeId> dealt_ids(NodeId nodes, std::uint64_t seed) {
  std::vector<NodeId> ids(nodes);
  std::iota(ids.begin(), ids.end(), NodeId{0});
  // No node's seed or clock has this stream.
  Random(seed, std::uint64_t{1} << 33).shuffle(ids);
  return ids;
}

std::vector<NodeId> after_shuffle(const Graph& graph, std::vector<NodeId> nodes) {
  if (const auto seed = graph.origin().id_seed) {
    const std::vector<NodeId> new_ids = dealt_ids(graph.node_count(), *seed);
    for (NodeId& node : nodes) node = new_ids[node];
  }
  return nodes;
}

Graph Graph::with_shuffled_ids(std::uint64_t seed) const {
  const GraphOrigin& before = origin();
  if (before.id_seed) throw InputError("the graph's ids have been shuffled already");
  std::vector<NodeId> old_ids(node_count());
  const std::vector<NodeId> new_ids = dealt_ids(node_count(), seed);
  for (NodeId node = 0; node < node_count(); ++node) old_ids[new_ids[node]] = node;

  GraphOrigin after{.scale = before.scale,
                    .recipe = before.recipe,
                    .other_attributes = before.other_attributes,
                    .id_seed = seed};
  for (NodeId node = 0; node < node_count(); ++node) {
    after.labels.push_back(label(old_ids[node]));
    if (!before.positions.empty()) after.positions.push_back(before.positions[old_ids[node]]);
  }
  for (const auto& [name, values] : before.inputs) {
    for (const auto& [node, value] : values) after.inputs[name][new_ids[node]] = value;
  }
  if (weight_rows() != nullptr) {
    return complete(node_count(), std::make_shared<ShuffledRows>(*this, std::move(old_ids)), weight_range(),
                    std::move(after));
  }
  std::vector<Edge> edges;
  edges.reserve(edge_count());
  for_each_edge([&](const Edge& edge) {
    edges.push_back(Edge::between(new_ids[edge.low], new_ids[edge.high], edge.weight));
  });
  return from_edges(node_count(), std::move(edges), std::move(after));
}

}  // namespace congest
