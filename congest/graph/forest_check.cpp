#include "congest/graph/forest_check.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <tuple>

#include "congest/support/kernels.hpp"

namespace congest {
namespace {

constexpr NodeId checked_group = 128;
constexpr NodeId checked_piece = 8 * checked_group;

/// Whether any of these edges, which have no end below `lowest`, may be lighter than `bound`.
bool may_undercut(const Edge& bound, NodeId lowest, std::span<const Weight> weights) {
  const bool ties_lose = lowest > bound.low && bound.weight > std::numeric_limits<Weight>::min();
  return kernels().lightest(weights, bound.weight - (ties_lose ? 1 : 0), {}) < weights.size();
}

}  // namespace

ForestCheck::ForestCheck(const Graph& graph, std::span<const Edge> edges)
    : graph_(graph), edges_(edges), links_(graph.node_count(), {0, nowhere}), is_forest_(join_all()) {
  if (!is_forest_ || !graph.is_complete()) return;
  const NodeId nodes = graph.node_count();
  order_.resize(nodes);
  std::iota(order_.begin(), order_.end(), NodeId{0});
  if (const WeightRows* rows = graph.weight_rows()) {
    std::vector<NodeId> by_tree = order_of_joining();
    ordered_ = rows->with_columns(by_tree);
    if (ordered_) order_ = std::move(by_tree);
  }
  groups_.resize((nodes - 1) / checked_group + 1);
  for (NodeId column = 0; column < nodes; ++column) {
    auto& [heaviest, lowest] = groups_[column / checked_group];
    heaviest = std::max(heaviest, heaviest_between(order_[column - column % checked_group], order_[column]));
    lowest = std::min(lowest, order_[column]);
  }
}

/// Lists each tree as it was joined: the nodes of the larger, and then those of the smaller.
std::vector<NodeId> ForestCheck::order_of_joining() const {
  std::vector<NodeId> children(edges_.size());
  for (NodeId node = 0; node < links_.size(); ++node) {
    if (links_[node].by != nowhere) children[links_[node].by] = node;
  }
  std::vector<NodeId> last(order_);
  std::vector<NodeId> next(links_.size());
  for (const NodeId child : children) next[std::exchange(last[links_[child].parent], last[child])] = child;
  std::vector<NodeId> order{children.empty() ? 0 : links_[children.back()].parent};
  while (order.size() < links_.size()) order.push_back(next[order.back()]);
  return order;
}

bool ForestCheck::holds(NodeId first, NodeId end) const {
  if (!is_forest_) return false;
  if (!graph_.is_complete()) {
    RowBuffer buffer;
    for (NodeId node = first; node < end; ++node) {
      const GraphRow row = graph_.row(node, buffer);
      for (std::size_t i = 0; i < row.neighbours.size(); ++i) {
        if (row.neighbours[i] > node && !passes({row.weights[i], node, row.neighbours[i]})) return false;
      }
    }
    return true;
  }
  // All the rows take each piece of the columns in turn, while what its weights are made from is in the
  // cache.
  for (std::size_t column = first - first % checked_piece; column < order_.size(); column += checked_piece) {
    const auto column_end = static_cast<NodeId>(std::min(column + checked_piece, order_.size()));
    for (NodeId row = first; row < end; ++row) {
      if (!row_passes(order_[row], std::max(static_cast<NodeId>(column), row + 1), column_end)) return false;
    }
  }
  return true;
}

bool ForestCheck::join_all() {
  std::vector<NodeId> sizes(links_.size(), 1);
  const auto root = [this](NodeId node) {
    while (links_[node].by != nowhere) node = links_[node].parent;
    return node;
  };
  for (Place place = 0; const Edge& edge : edges_) {
    if (edge.high >= links_.size() || graph_.weight(edge.low, edge.high) != edge.weight) return false;
    NodeId larger = root(edge.low);
    NodeId smaller = root(edge.high);
    if (larger == smaller) return false;
    if (sizes[larger] < sizes[smaller]) std::swap(larger, smaller);
    links_[smaller] = {larger, place++};
    sizes[larger] += sizes[smaller];
  }
  return !graph_.is_complete() || edges_.size() + 1 == links_.size();
}

/// `nowhere` if there is no path, and 0 if it is empty. Links get heavier towards the root.
ForestCheck::Place ForestCheck::heaviest_between(NodeId a, NodeId b) const {
  Place heaviest = 0;
  while (a != b && heaviest != nowhere) {
    if (links_[b].by < links_[a].by) std::swap(a, b);
    heaviest = links_[a].by;
    a = links_[a].parent;
  }
  return heaviest;
}

bool ForestCheck::passes(const Edge& edge) const {
  const Place heaviest = heaviest_between(edge.low, edge.high);
  return heaviest != nowhere && edges_[heaviest] <= edge;
}

bool ForestCheck::row_passes(NodeId node, NodeId first, NodeId end) const {
  alignas(64) std::array<Weight, checked_piece> room;
  if (!ordered_)
    return first >= end ||
           piece_passes(node, first, graph_.weights(node, first, std::span(room).first(end - first)));
  for (NodeId stop = end; first < end; first = stop) {
    std::tie(first, stop) = ordered_->next_light(node, first, end, edges_.back().weight);
    const auto weights = std::span(room).first(stop - first);
    ordered_->fill(node, first, weights);
    if (!piece_passes(node, first, weights)) return false;
  }
  return true;
}

/// Nearly every edge of a complete graph is far too heavy, which a bound for its whole group shows.
bool ForestCheck::piece_passes(NodeId node, NodeId first, std::span<const Weight> weights) const {
  while (!weights.empty()) {
    const NodeId offset = first % checked_group;
    const auto group = weights.first(std::min<std::size_t>(checked_group - offset, weights.size()));
    const auto [heaviest_within, lowest_in_group] = groups_[first / checked_group];
    const NodeId lowest = std::min(node, lowest_in_group);
    if (may_undercut(edges_.back(), lowest, group)) {
      const Edge& bound = edges_[std::max(heaviest_within, heaviest_between(node, order_[first - offset]))];
      for (NodeId i = may_undercut(bound, lowest, group) ? 0 : checked_group; i < group.size(); ++i) {
        if (group[i] <= bound.weight && !passes(Edge::between(node, order_[first + i], group[i])))
          return false;
      }
    }
    first += static_cast<NodeId>(group.size());
    weights = weights.subspan(group.size());
  }
  return true;
}

}  // namespace congest
