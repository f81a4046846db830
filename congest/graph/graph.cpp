#include "congest/graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "congest/disjoint_sets.hpp"
#include "congest/error.hpp"
#include "congest/graph/connectivity.hpp"
#include "congest/graph/row_index.hpp"
#include "congest/support/platform/memory.hpp"
#include "congest/support/prefetch.hpp"
#include "congest/support/text.hpp"

namespace congest {

struct Graph::Storage {
  NodeId nodes = 0;
  std::uint64_t edges = 0;
  WeightRange range;
  /// Set for a graph that computes its weights. The three arrays hold any other, row after row.
  std::shared_ptr<const WeightRows> computed;
  HugeVector<std::size_t> row_start;
  HugeVector<NodeId> neighbours;
  HugeVector<Weight> weights;
};

namespace {

std::uint64_t pair_count(NodeId nodes) { return std::uint64_t{nodes} * (nodes - 1) / 2; }

void check_nodes(NodeId nodes, const GraphOrigin& origin) {
  if (nodes == 0) throw InputError("a graph needs at least one node");
  if (!origin.labels.empty() && origin.labels.size() != nodes) {
    throw InputError(fmt::format("{} labels were given for {} nodes", origin.labels.size(), nodes));
  }
  if (!origin.positions.empty() && origin.positions.size() != nodes) {
    throw InputError(fmt::format("{} positions were given for {} nodes", origin.positions.size(), nodes));
  }
  for (const auto& [name, values] : origin.inputs) {
    if (values.empty() || values.rbegin()->first < nodes) continue;
    throw InputError(fmt::format("the input '{}' is given for node {}, but the ids end at {}",
                                 printable(name), values.rbegin()->first, nodes - 1));
  }
}

/// Puts each edge in the rows of both its ends, in the order given. `start` has a place per node and one
/// more. Going straight to the rows would miss the cache on every edge of a large graph. So the edges go
/// first to a few hundred blocks of rows, each filled front to back, and then each block is put in order on
/// its own.
void fill_rows(std::span<const Edge> edges, std::span<std::size_t> start, NodeId* neighbours,
               Weight* weights) {
  const std::size_t nodes = start.size() - 1;
  const int row_bits = std::clamp(static_cast<int>(std::bit_width(nodes - 1)) - 9, 0, 16);
  const std::size_t block_rows = std::size_t{1} << row_bits;
  std::vector<std::size_t> block_end(((nodes - 1) >> row_bits) + 1);
  for (const Edge& edge : edges) {
    ++block_end[edge.low >> row_bits];
    ++block_end[edge.high >> row_bits];
  }
  std::exclusive_scan(block_end.begin(), block_end.end(), block_end.begin(), std::size_t{0});
  std::vector<std::uint16_t> row_in_block(2 * edges.size());
  for (const Edge edge : edges) {
    for (const NodeId end : {edge.low, edge.high}) {
      const std::size_t slot = block_end[end >> row_bits]++;
      neighbours[slot] = edge.other_end(end);
      weights[slot] = edge.weight;
      row_in_block[slot] = static_cast<std::uint16_t>(end & (block_rows - 1));
      const std::size_t ahead = std::min(slot + 16, row_in_block.size() - 1);
      prefetch_to_write(&neighbours[ahead]);
      prefetch_to_write(&weights[ahead]);
      prefetch_to_write(&row_in_block[ahead]);
    }
  }
  std::vector<NodeId> block_neighbours;
  std::vector<Weight> block_weights;
  for (std::size_t node = 0; node < nodes; node += block_rows) {
    const std::size_t first = start[node];
    const std::size_t last = block_end[node >> row_bits];
    block_neighbours.assign(neighbours + first, neighbours + last);
    block_weights.assign(weights + first, weights + last);
    // The start of the next row serves as each row's cursor, and so ends up in the right place.
    const auto cursors = start.subspan(node + 1, std::min(block_rows, nodes - node));
    for (std::size_t at = first; at < last; ++at) ++cursors[row_in_block[at]];
    std::exclusive_scan(cursors.begin(), cursors.end(), cursors.begin(), first);
    for (std::size_t at = first; at < last; ++at) {
      const std::size_t slot = cursors[row_in_block[at]]++;
      neighbours[slot] = block_neighbours[at - first];
      weights[slot] = block_weights[at - first];
    }
  }
}

/// Sorts one stored row by neighbour, and refuses a neighbour that is there twice.
void sort_row(NodeId node, std::span<NodeId> neighbours, std::span<Weight> weights,
              std::vector<std::pair<NodeId, Weight>>& scratch) {
  if (!std::is_sorted(neighbours.begin(), neighbours.end())) {
    scratch.clear();
    for (std::size_t i = 0; i < neighbours.size(); ++i) scratch.emplace_back(neighbours[i], weights[i]);
    std::sort(scratch.begin(), scratch.end());
    for (std::size_t i = 0; i < neighbours.size(); ++i) std::tie(neighbours[i], weights[i]) = scratch[i];
  }
  if (const auto twice = std::adjacent_find(neighbours.begin(), neighbours.end());
      twice != neighbours.end()) {
    throw InputError(fmt::format("the edge {}-{} is given twice", node, *twice));
  }
}

}  // namespace

Graph Graph::from_edges(NodeId nodes, std::vector<Edge> edges, GraphOrigin origin) {
  check_nodes(nodes, origin);
  auto storage = std::make_shared<Storage>(Storage{nodes, edges.size()});
  if (!edges.empty()) storage->range = {edges[0].weight, edges[0].weight};
  for (const Edge& edge : edges) {
    if (edge.low == edge.high || std::max(edge.low, edge.high) >= nodes) {
      throw InputError(
          fmt::format("{}-{} is not an edge between two of {} nodes", edge.low, edge.high, nodes));
    }
    storage->range = {std::min(storage->range.lowest, edge.weight),
                      std::max(storage->range.highest, edge.weight)};
  }
  auto& start = storage->row_start;
  start.resize(std::size_t{nodes} + 1);
  storage->neighbours.resize(2 * edges.size() + RowIndex::short_row);
  storage->weights.resize(2 * edges.size());
  fill_rows(edges, start, storage->neighbours.data(), storage->weights.data());
  edges = std::vector<Edge>();
  std::vector<std::pair<NodeId, Weight>> scratch;
  for (NodeId node = 0; node < nodes; ++node) {
    const std::size_t degree = start[node + 1] - start[node];
    sort_row(node, std::span(storage->neighbours).subspan(start[node], degree),
             std::span(storage->weights).subspan(start[node], degree), scratch);
  }
  return {std::move(storage), std::move(origin)};
}

Graph Graph::complete(NodeId nodes, std::shared_ptr<const WeightRows> rows, WeightRange range,
                      GraphOrigin origin) {
  check_nodes(nodes, origin);
  return {std::make_shared<Storage>(Storage{nodes, pair_count(nodes), range, std::move(rows)}),
          std::move(origin)};
}

Graph::Graph(std::shared_ptr<const Storage> storage, GraphOrigin origin)
    : storage_(std::move(storage)),
      index_{storage_->nodes, storage_->edges == pair_count(storage_->nodes),
             storage_->computed ? nullptr : storage_->row_start.data(), storage_->neighbours.data(),
             storage_->weights.data()},
      origin_(std::make_shared<GraphOrigin>(std::move(origin))) {}

Graph Graph::with_origin(GraphOrigin origin) const {
  check_nodes(node_count(), origin);
  return {storage_, std::move(origin)};
}

Graph Graph::with_inputs(const NodeInputs& inputs) const {
  GraphOrigin changed = origin();
  for (const auto& [name, values] : inputs) {
    changed.inputs[name] = values;
    changed.other_attributes.erase(name);
  }
  return with_origin(std::move(changed));
}

std::int64_t Graph::input(NodeId node, std::string_view name) const {
  if (const auto given = origin().inputs.find(name); given != origin().inputs.end()) {
    const auto own = given->second.find(node);
    return own == given->second.end() ? 0 : own->second;
  }
  const auto other = origin().other_attributes.find(name);
  if (other == origin().other_attributes.end()) return 0;
  throw InputError(
      fmt::format("the node attribute '{}' cannot be an input, since {}", printable(name), other->second));
}

std::uint64_t Graph::edge_count() const { return storage_->edges; }
WeightRange Graph::weight_range() const { return storage_->range; }
const WeightRows* Graph::weight_rows() const { return storage_->computed.get(); }

std::string Graph::label(NodeId node) const {
  return origin().labels.empty() ? std::to_string(node) : origin().labels[node];
}

GraphRow Graph::compute_row(NodeId node, RowBuffer& buffer) const {
  if (buffer.source_ == storage_->computed && buffer.skipped_ == node)
    return {buffer.neighbours_, buffer.weights_};
  const NodeId count = degree(node);
  if (buffer.neighbours_.size() != count) {
    buffer.neighbours_.resize(count);
    buffer.weights_.resize(count);
    std::iota(buffer.neighbours_.begin(), buffer.neighbours_.end(), NodeId{0});
    buffer.skipped_ = count;
  }
  // The neighbours are all ids but one, so only those between the last node and this one change.
  for (NodeId port = node; port < buffer.skipped_; ++port) buffer.neighbours_[port] = port + 1;
  for (NodeId port = buffer.skipped_; port < node; ++port) buffer.neighbours_[port] = port;
  buffer.skipped_ = node;
  if (buffer.source_ != storage_->computed) buffer.source_ = storage_->computed;
  storage_->computed->fill(node, 0, std::span(buffer.weights_).first(node));
  storage_->computed->fill(node, node + 1, std::span(buffer.weights_).subspan(node));
  return {buffer.neighbours_, buffer.weights_};
}

std::span<const Weight> Graph::weights(NodeId node, NodeId first, std::span<Weight> room) const {
  if (!storage_->computed)
    return {index_.weights + index_.start[node] + first - (first > node ? 1 : 0), room.size()};
  storage_->computed->fill(node, first, room);
  return room;
}

std::optional<NodeId> Graph::port(NodeId node, NodeId neighbour) const {
  const NodeId place = node < index_.nodes ? RowIndex(*this).port(node, neighbour) : RowIndex::no_port;
  return place == RowIndex::no_port ? std::nullopt : std::optional(place);
}

std::optional<Weight> Graph::weight(NodeId a, NodeId b) const {
  const std::optional<NodeId> place = port(a, b);
  if (!place) return std::nullopt;
  if (!storage_->computed) return storage_->weights[storage_->row_start[a] + *place];
  Weight computed = 0;
  storage_->computed->fill(a, b, {&computed, 1});
  return computed;
}

void Graph::for_each_edge(const std::function<void(const Edge&)>& visit) const {
  RowBuffer buffer;
  for (NodeId node = 0; node < node_count(); ++node) {
    const GraphRow edges = row(node, buffer);
    for (std::size_t i = 0; i < edges.neighbours.size(); ++i) {
      if (edges.neighbours[i] > node) visit({edges.weights[i], node, edges.neighbours[i]});
    }
  }
}

NodeId hop_diameter(const Graph& graph) {
  const NodeId nodes = graph.node_count();
  if (graph.is_complete()) return nodes > 1 ? 1 : 0;
  NodeId diameter = 0;
  RowBuffer buffer;
  std::vector<NodeId> reached;
  std::vector<NodeId> distance;
  for (NodeId start = 0; start < nodes; ++start) {
    reached = {start};
    distance.assign(nodes, nodes);
    distance[start] = 0;
    for (std::size_t place = 0; place < reached.size(); ++place) {
      for (const NodeId next : graph.row(reached[place], buffer).neighbours) {
        if (distance[next] < nodes) continue;
        distance[next] = distance[reached[place]] + 1;
        reached.push_back(next);
      }
    }
    diameter = std::max(diameter, distance[reached.back()]);
  }
  return diameter;
}

std::vector<NodeId> component_roots(const Graph& graph) {
  if (graph.is_complete()) return {0};
  DisjointSets components(graph.node_count());
  graph.for_each_edge([&](const Edge& edge) { components.join(edge.low, edge.high); });
  std::vector<NodeId> roots;
  for (NodeId node = 0; node < graph.node_count(); ++node) {
    if (components.find(node) == node) roots.push_back(node);
  }
  return roots;
}

}  // namespace congest
