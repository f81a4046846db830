// Searches over one node's edges. Among those, (weight, neighbour) orders edges as (weight, low, high) does.
#include "congest/own_edges.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <tuple>
#include <utility>

#include "congest/graph.hpp"
#include "congest/support/kernels.hpp"
#include "congest/support/vectorise.hpp"

namespace congest {
namespace {

/// Packs (weight, neighbour) into one integer of the same order, so that a search is a minimum with no
/// branch.
struct EdgeKeys {
  static constexpr std::int64_t none = std::numeric_limits<std::int64_t>::max();

  static bool fit(const Widths& widths) { return widths.weight_bits + widths.id_bits <= 62; }
  std::int64_t key(Weight weight, std::size_t neighbour) const {
    return (weight << id_bits) | static_cast<std::int64_t>(neighbour);
  }
  OwnEdge edge(std::int64_t key) const {
    return {static_cast<NodeId>(key & ((std::int64_t{1} << id_bits) - 1)), key >> id_bits};
  }

  std::int64_t id_bits;
};

/// Stands in for an array of consecutive ids, so that what they index is read in order and not gathered.
struct ConsecutiveIds {
  std::size_t operator[](std::size_t place) const { return first + place; }
  std::size_t first;
};

/// Lowers each cluster's entry of `least` to the key of its lightest edge.
void keep_least(EdgeKeys keys, auto neighbours, std::span<const Weight> weights, const NodeId* cluster_of,
                std::int64_t* least) {
  const auto lower = [least](NodeId cluster, std::int64_t key) {
    const std::int64_t kept = least[cluster];
    least[cluster] = key < kept ? key : kept;
  };
  // Keys are made a chunk at a time by vector code, since the updates themselves cannot be.
  std::array<std::int64_t, 32> chunk;
  std::size_t done = 0;
  for (; done + chunk.size() <= weights.size(); done += chunk.size()) {
#pragma GCC unroll 1
    for (std::size_t i = 0; i < chunk.size(); ++i)
      chunk[i] = keys.key(weights[done + i], neighbours[done + i]);
#pragma GCC unroll 32
    for (std::size_t i = 0; i < chunk.size(); ++i) lower(cluster_of[neighbours[done + i]], chunk[i]);
  }
  for (; done < weights.size(); ++done)
    lower(cluster_of[neighbours[done]], keys.key(weights[done], neighbours[done]));
}

using RowPiece = std::array<Weight, 1024>;

/// Leaves out the node's own cluster, unless `cluster_of` is null.
std::optional<OwnEdge> lightest_in_complete(const Graph& graph, NodeId self, const NodeId* cluster_of) {
  // Skipping heavy edges does not pay if the light ones are those that are left out.
  const WeightRows* const skipping = cluster_of == nullptr ? graph.weight_rows() : nullptr;
  std::optional<OwnEdge> best;
  Weight most = std::numeric_limits<Weight>::max();
  alignas(64) RowPiece room;
  for (auto [first, end] : {std::pair(NodeId{0}, self), std::pair(self + 1, graph.node_count())}) {
    for (NodeId stop = end; first < end; first = stop) {
      std::tie(first, stop) =
          skipping == nullptr ? std::pair(first, end) : skipping->next_light(self, first, end, most);
      stop = first + std::min<NodeId>(stop - first, room.size());
      const auto weights = graph.weights(self, first, std::span(room).first(stop - first));
      const std::size_t place = kernels().lightest(
          weights, most,
          cluster_of == nullptr ? Ends<NodeId>{} : Ends<NodeId>{cluster_of[self], cluster_of + first});
      if (place == weights.size()) continue;
      best = {static_cast<NodeId>(first + place), weights[place]};
      if (best->weight <= graph.weight_range().lowest) return best;
      most = best->weight - 1;
    }
  }
  return best;
}

}  // namespace

void OwnEdges::fetch() const {
  const GraphRow row = std::exchange(unfetched_, nullptr)->row(self_, *buffer_);
  neighbours_ = row.neighbours.data();
  weights_ = row.weights.data();
}

/// Calls `visit(neighbours, weights)` on all the edges, in order.
template <class Visit>
void OwnEdges::for_each_piece(const Visit& visit) const {
  if (unfetched_ == nullptr) return visit(neighbours_, std::span(weights_, size_));
  RowPiece room;
  for (const auto& [begin, end] : {std::pair(NodeId{0}, self_), std::pair(self_ + 1, widths_.nodes)}) {
    for (std::size_t first = begin; first < end; first += room.size()) {
      const std::span<const Weight> weights = unfetched_->weights(
          self_, static_cast<NodeId>(first), std::span(room).first(std::min(room.size(), end - first)));
      visit(ConsecutiveIds{first}, weights);
    }
  }
}

std::optional<Edge> OwnEdges::lightest_outside(const NodeId* cluster_of) const {
  std::optional<OwnEdge> best;
  if (unfetched_ == nullptr) {
    for (const OwnEdge edge : *this) {
      if (best && edge.weight >= best->weight) continue;
      if (cluster_of == nullptr || cluster_of[edge.neighbour] != cluster_of[self_]) best = edge;
    }
  } else {
    best = lightest_in_complete(*unfetched_, self_, cluster_of);
  }
  return best ? std::optional(Edge::between(self_, best->neighbour, best->weight)) : std::nullopt;
}

std::optional<Edge> OwnEdges::lightest() const { return lightest_outside(nullptr); }

std::optional<Edge> OwnEdges::lightest_leaving(std::span<const NodeId> cluster_of) const {
  return lightest_outside(cluster_of.data());
}

std::vector<OwnEdge> OwnEdges::lightest_by_sorting(std::span<const NodeId> cluster_of) const {
  std::vector<OwnEdge> found;
  for (const OwnEdge edge : *this) {
    if (cluster_of[edge.neighbour] != cluster_of[self_]) found.push_back(edge);
  }
  const auto cluster = [&](const OwnEdge& edge) { return cluster_of[edge.neighbour]; };
  std::ranges::sort(found, {},
                    [&](const OwnEdge& e) { return std::tuple(cluster(e), e.weight, e.neighbour); });
  found.erase(std::ranges::unique(found, {}, cluster).begin(), found.end());
  return found;
}

std::vector<OwnEdge> OwnEdges::lightest_to_each(std::span<const NodeId> cluster_of, NodeId clusters) const {
  if (size_ < clusters / 16) return lightest_by_sorting(cluster_of);
  if (!EdgeKeys::fit(widths_)) {
    constexpr NodeId none = std::numeric_limits<NodeId>::max();
    std::vector<OwnEdge> table(clusters, {none});
    for (const OwnEdge edge : *this) {
      OwnEdge& kept = table[cluster_of[edge.neighbour]];
      if (edge.weight < kept.weight || kept.neighbour == none) kept = edge;
    }
    table[cluster_of[self_]] = {none};
    std::erase_if(table, [&](const OwnEdge& edge) { return edge.neighbour == none; });
    return table;
  }
  const EdgeKeys keys{widths_.id_bits};
  std::vector<std::int64_t> least(clusters, EdgeKeys::none);
  for_each_piece([&](auto neighbours, std::span<const Weight> weights) {
    vectorised([&] { keep_least(keys, neighbours, weights, cluster_of.data(), least.data()); });
  });
  least[cluster_of[self_]] = EdgeKeys::none;
  std::vector<OwnEdge> found;
  found.reserve(std::min(size_, clusters));
  for (const std::int64_t key : least) {
    if (key != EdgeKeys::none) found.push_back(keys.edge(key));
  }
  return found;
}

}  // namespace congest
