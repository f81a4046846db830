// Finding a node's lightest edge to each cluster takes a random access for each edge, if the edges come in
// order of id. A graph that computes its weights can give them in any order, so here they come by cluster.
#include "congest/partition.hpp"

#include <algorithm>
#include <array>
#include <mutex>
#include <numeric>
#include <utility>

#include "congest/graph.hpp"
#include "congest/own_edges.hpp"

namespace congest {

inline void keep_least_of_layers(Weight* row, std::span<const std::uint16_t> starts, unsigned layer_bits) {
  for (std::size_t part = 0; part < starts[1]; ++part) row[part] <<= layer_bits;
  for (std::int64_t layer = 1; starts[layer] < starts.back(); ++layer) {
    for (int part = 0; part < starts[layer + 1] - starts[layer]; ++part)
      row[part] = std::min(row[part], row[starts[layer] + part] << layer_bits | layer);
  }
}

/// The nodes in an order that suits vector code. A *part* is a cluster, or some members of a large one. A
/// *piece* is a run of parts whose weights fit in the cache. It lists the first node of every part, then the
/// second of every part that has one, and so on. Each such *layer* lowers the parts' minima side by side.
class Partition::Columns {
 public:
  /// A weight is compared together with its layer, as one number.
  static constexpr unsigned layer_bits = 4;

  Columns(const Partition& partition, const Graph& graph) : graph_(graph) {
    std::vector<NodeId> order;
    std::vector<std::span<const NodeId>> parts;
    std::size_t columns = 0;
    for (NodeId cluster = 0; cluster < partition.count(); ++cluster) {
      std::span<const NodeId> left = partition.members(cluster);
      if (!left.empty()) leaders_.push_back(left[0]);
      for (; !left.empty(); left = left.subspan(parts.back().size())) {
        if (columns + most_layers > piece_columns) add_piece(parts, order), columns = 0;
        columns += parts.emplace_back(left.first(std::min(left.size(), most_layers))).size();
        parts_.push_back(
            {static_cast<NodeId>(left.data() - partition.members_.data()), 0, left.size() <= most_layers});
      }
    }
    add_piece(parts, order);
    rows_ = graph.weight_rows()->with_columns(order);
  }

  bool are_of(const Graph& graph) const { return graph.weight_rows() == graph_.weight_rows(); }
  bool usable() const { return rows_ != nullptr; }

  /// Visits the lightest edge from `node` to each cluster, its own too. Layers and parts come in order of id,
  /// which settles ties.
  template <class Visit>
  void visit_lightest(NodeId node, const NodeId* members, const Visit& visit) const {
    std::array<Weight, piece_columns> row;
    std::array<Weight, piece_columns> weights;
    std::array<NodeId, piece_columns> neighbours;
    const NodeId* leaders = leaders_.data();
    const Part* part = parts_.data();
    NodeId column = 0;
    Weight lightest = std::numeric_limits<Weight>::max();
    NodeId member = 0;
    for (const LayerStarts& starts : pieces_) {
      rows_->fill(node, column, std::span(row).first(starts.back()));
      keep_least_of_layers(row.data(), starts, layer_bits);
      std::size_t count = 0;
      for (const Part* const end = part + starts[1]; part != end; ++part) {
        const std::int64_t least = row[part->slot];
        const bool lighter = least >> layer_bits < lightest;
        lightest = lighter ? least >> layer_bits : lightest;
        member = lighter ? part->first_member + static_cast<NodeId>(least & (most_layers - 1)) : member;
        if (!part->ends_cluster) continue;
        weights[count] = std::exchange(lightest, std::numeric_limits<Weight>::max());
        neighbours[count++] = members[member];
      }
      visit({{leaders, count}, {neighbours.data(), count}, {weights.data(), count}});
      leaders += count;
      column += starts.back();
    }
  }

 private:
  static constexpr std::size_t piece_columns = 1536;
  static constexpr std::size_t most_layers = 1 << layer_bits;
  struct Part {
    /// A place in the partition's list of members.
    NodeId first_member;
    /// Its place in each layer of its piece, where the largest parts come first.
    std::uint16_t slot;
    bool ends_cluster;
  };
  /// Where each layer of a piece starts, and the last one ends.
  using LayerStarts = std::array<std::uint16_t, most_layers + 1>;

  /// Lays out the newest parts, whose members these are.
  void add_piece(std::vector<std::span<const NodeId>>& members, std::vector<NodeId>& order) {
    std::vector<std::size_t> by_size(members.size());
    std::iota(by_size.begin(), by_size.end(), std::size_t{0});
    std::ranges::stable_sort(by_size, std::greater(), [&](std::size_t part) { return members[part].size(); });
    for (std::uint16_t slot = 0; const std::size_t part : by_size)
      parts_[parts_.size() - members.size() + part].slot = slot++;
    LayerStarts& starts = pieces_.emplace_back();
    for (std::size_t layer = 0; layer < most_layers; ++layer) {
      starts[layer + 1] = starts[layer];
      for (const std::size_t part : by_size) {
        if (members[part].size() <= layer) break;
        order.push_back(members[part][layer]);
        ++starts[layer + 1];
      }
    }
    members.clear();
  }

  Graph graph_;
  std::vector<LayerStarts> pieces_;
  /// Both in order of cluster.
  std::vector<Part> parts_;
  std::vector<NodeId> leaders_;
  std::unique_ptr<const WeightRows> rows_;
};

struct Partition::Cache {
  std::mutex guard;
  std::shared_ptr<const Columns> columns;
};

Partition::Partition(std::vector<NodeId> cluster_of, NodeId clusters)
    : cluster_of_(std::move(cluster_of)),
      members_(cluster_of_.size()),
      first_member_(std::size_t{clusters} + 1),
      cache_(std::make_shared<Cache>()) {
  for (const NodeId cluster : cluster_of_) ++first_member_.at(std::size_t{cluster} + 1);
  std::partial_sum(first_member_.begin(), first_member_.end(), first_member_.begin());
  std::vector<NodeId> next = first_member_;
  for (NodeId node = 0; node < cluster_of_.size(); ++node) members_[next[cluster_of_[node]]++] = node;
}

void OwnEdges::lightest_in_arrays(const Partition& clusters,
                                  const std::function<void(const LightestEdges&)>& visit) const {
  std::shared_ptr<const Partition::Columns> columns;
  if (unfetched_ != nullptr && unfetched_->weight_rows() != nullptr &&
      widths_.weight_bits + Partition::Columns::layer_bits <= 63) {
    const std::scoped_lock lock(clusters.cache_->guard);
    columns = clusters.cache_->columns;
    if (!columns || !columns->are_of(*unfetched_))
      columns = clusters.cache_->columns = std::make_shared<Partition::Columns>(clusters, *unfetched_);
  }
  const auto visit_some = [&](const LightestEdges& edges, std::size_t first, std::size_t end) {
    if (first >= end) return;
    visit({edges.leaders.subspan(first, end - first), edges.neighbours.subspan(first, end - first),
           edges.weights.subspan(first, end - first)});
  };
  if (columns && columns->usable()) {
    const NodeId own = clusters.members(clusters.of(self_))[0];
    columns->visit_lightest(self_, clusters.members_.data(), [&](const LightestEdges& edges) {
      const auto cluster = [&](NodeId node) { return clusters.of(node); };
      const std::size_t count = edges.leaders.size();
      const std::size_t own_place =
          std::ranges::lower_bound(edges.leaders, cluster(own), {}, cluster) - edges.leaders.begin();
      if (own_place == count || edges.leaders[own_place] != own) return visit_some(edges, 0, count);
      visit_some(edges, 0, own_place);
      visit_some(edges, own_place + 1, count);
    });
    return;
  }
  const std::vector<OwnEdge> found = lightest_to_each(clusters.of_nodes(), clusters.count());
  std::array<NodeId, 256> leaders;
  std::array<NodeId, leaders.size()> neighbours;
  std::array<Weight, leaders.size()> weights;
  for (std::size_t first = 0; first < found.size(); first += leaders.size()) {
    const std::size_t count = std::min(leaders.size(), found.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      neighbours[i] = found[first + i].neighbour;
      weights[i] = found[first + i].weight;
      leaders[i] = clusters.members(clusters.of(neighbours[i]))[0];
    }
    visit_some({leaders, neighbours, weights}, 0, count);
  }
}

}  // namespace congest
