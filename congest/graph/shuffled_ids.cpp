#include "congest/graph/shuffled_ids.hpp"

#include <numeric>

#include "congest/error.hpp"
#include "congest/support/mapped.hpp"
#include "congest/support/random.hpp"

namespace congest {
namespace {

/// A computed graph's weights under other ids.
class ShuffledRows final : public WeightRows {
 public:
  using Ids = std::shared_ptr<const std::vector<NodeId>>;

  /// `reordered` is null if the original cannot put its columns in the order of the new ids.
  ShuffledRows(Graph original, Ids old_ids, std::unique_ptr<const WeightRows> reordered)
      : original_(std::move(original)), old_ids_(std::move(old_ids)), reordered_(std::move(reordered)) {}

  void fill(NodeId node, NodeId first, std::span<Weight> weights) const override {
    const std::vector<NodeId>& old_ids = *old_ids_;
    if (reordered_) return reordered_->fill(old_ids[node], first, weights);
    for (Weight& weight : weights)
      original_.weight_rows()->fill(old_ids[node], old_ids[first++], {&weight, 1});
  }

  std::pair<NodeId, NodeId> next_light(NodeId node, NodeId first, NodeId end, Weight most) const override {
    return reordered_ ? reordered_->next_light((*old_ids_)[node], first, end, most) : std::pair(first, end);
  }

  std::unique_ptr<const WeightRows> with_columns(std::span<const NodeId> order) const override {
    const std::vector<NodeId> old_order = mapped(order, [this](NodeId node) { return (*old_ids_)[node]; });
    auto rows = original_.weight_rows()->with_columns(old_order);
    return rows ? std::make_unique<ShuffledRows>(original_, old_ids_, std::move(rows)) : nullptr;
  }

 private:
  Graph original_;
  Ids old_ids_;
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
    const auto rows = std::make_shared<ShuffledRows>(*this, std::make_shared<std::vector<NodeId>>(old_ids),
                                                     weight_rows()->with_columns(old_ids));
    return complete(node_count(), rows, weight_range(), std::move(after));
  }
  std::vector<Edge> edges;
  edges.reserve(edge_count());
  for_each_edge([&](const Edge& edge) {
    edges.push_back(Edge::between(new_ids[edge.low], new_ids[edge.high], edge.weight));
  });
  return from_edges(node_count(), std::move(edges), std::move(after));
}

}  // namespace congest
