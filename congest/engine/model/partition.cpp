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
#include "congest/support/kernels.hpp"

namespace congest {

/// The nodes in an order that suits vector code. A *part* is a cluster, or some members of a large one. A
/// *piece* is a run of parts whose weights fit in the cache. It has its parts in groups of about one size, so
/// that each lane of a vector can search one part of a group. A part that is too short repeats its last
/// member.
class Partition::Columns {
 public:
  Columns(const Partition& partition, const Graph& graph) : graph_(graph) {
    std::vector<std::span<const NodeId>> parts;
    std::size_t columns = 0;
    for (NodeId cluster = 0; cluster < partition.count(); ++cluster) {
      const std::span<const NodeId> members = partition.members(cluster);
      if (!members.empty()) leaders_.push_back(members[0]);
      for (std::size_t first = 0; first < members.size(); first += part_size) {
        if (columns >= piece_size) add_piece(parts), columns = 0;
        columns +=
            parts.emplace_back(members.subspan(first, std::min(members.size() - first, part_size))).size();
        parts_.push_back({.starts_cluster = first == 0});
      }
    }
    add_piece(parts);
    rows_ = graph.weight_rows()->with_columns(nodes_);
  }

  bool suit(const Graph& graph) const {
    return rows_ != nullptr && graph.weight_rows() == graph_.weight_rows();
  }

  /// Visits the lightest edge from `node` to each cluster, its own too. Members come in order of id, which
  /// settles ties.
  template <class Visit>
  void visit_lightest(NodeId node, const Visit& visit) const {
    alignas(64) std::array<Weight, room> row;
    alignas(64) std::array<std::uint64_t, room> row_ids;
    alignas(64) std::array<Weight, room> weights;
    alignas(64) std::array<NodeId, room> neighbours;
    const NodeId* leaders = leaders_.data();
    const Part* part = parts_.data();
    std::size_t count = 0;
    Weight weight = 0;
    std::uint64_t neighbour = 0;
    for (const Piece& piece : pieces_) {
      rows_->fill(node, piece.first_column, std::span(row).first(piece.columns));
      kernels().least_of_columns(row.data(), &nodes_[piece.first_column], piece.depths, row.data(),
                                 row_ids.data());
      for (const Part* const end = parts_.data() + piece.parts_end; part != end; ++part) {
        const auto [lane, starts_cluster] = *part;
        if (starts_cluster) [[likely]] {
          weight = row[lane];
          neighbour = row_ids[lane];
          ++count;
        } else {
          // Which part is lighter is a coin toss, so this has no branch.
          const Weight lighter = row[lane] < weight ? -1 : 0;
          weight ^= (weight ^ row[lane]) & lighter;
          neighbour ^= (neighbour ^ row_ids[lane]) & lighter;
        }
        weights[count - 1] = weight;
        neighbours[count - 1] = static_cast<NodeId>(neighbour);
      }
      // The last cluster may go on in the next piece.
      const std::size_t done = &piece == &pieces_.back() ? count : count - 1;
      visit({{leaders, done}, {neighbours.data(), done}, {weights.data(), done}});
      leaders += done;
      weights[0] = weight;
      neighbours[0] = static_cast<NodeId>(neighbour);
      count = 1;
    }
  }

 private:
  static constexpr std::size_t piece_size = 768;
  static constexpr std::size_t part_size = 16;
  /// A piece's last part may overfill it, and repeats add less than a part for each of at most eight lanes.
  static constexpr std::size_t room = piece_size + (1 + 8) * part_size;

  struct Part {
    /// Counted through all the groups of its piece.
    std::uint16_t lane;
    bool starts_cluster;
  };
  struct Piece {
    NodeId first_column;
    std::size_t columns;
    std::size_t parts_end;
    /// The size of the largest part in each group.
    std::vector<std::uint8_t> depths;
  };

  /// Lays out the newest parts, whose members these are.
  void add_piece(std::vector<std::span<const NodeId>>& members) {
    std::vector<std::size_t> by_size(members.size());
    std::iota(by_size.begin(), by_size.end(), std::size_t{0});
    std::ranges::sort(by_size, std::greater(), [&](std::size_t part) { return members[part].size(); });
    for (std::uint16_t lane = 0; const std::size_t part : by_size)
      parts_[parts_.size() - members.size() + part].lane = lane++;
    Piece& piece = pieces_.emplace_back(Piece{static_cast<NodeId>(nodes_.size()), 0, parts_.size()});
    const std::size_t lanes = kernels().lanes;
    for (std::size_t first = 0; first < by_size.size(); first += lanes) {
      const std::size_t depth = piece.depths.emplace_back(members[by_size[first]].size());
      for (std::size_t i = 0; i < depth * lanes; ++i) {
        const std::span<const NodeId> part =
            members[by_size[std::min(first + i % lanes, by_size.size() - 1)]];
        nodes_.push_back(part[std::min(i / lanes, part.size() - 1)]);
      }
    }
    piece.columns = nodes_.size() - piece.first_column;
    members.clear();
  }

  Graph graph_;
  std::vector<Piece> pieces_;
  /// Both in order of cluster.
  std::vector<Part> parts_;
  std::vector<NodeId> leaders_;
  /// The node of each column.
  std::vector<NodeId> nodes_;
  std::unique_ptr<const WeightRows> rows_;
};

struct Partition::Cache {
  /// The first graph that is searched gets the columns. A partition is seldom used with a second.
  std::once_flag made;
  std::optional<Columns> columns;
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
  Partition::Cache& cache = *clusters.cache_;
  const bool computed = unfetched_ != nullptr && unfetched_->weight_rows() != nullptr;
  if (computed) std::call_once(cache.made, [&] { cache.columns.emplace(clusters, *unfetched_); });
  const auto visit_some = [&](const LightestEdges& edges, std::size_t first, std::size_t end) {
    if (first >= end) return;
    visit({edges.leaders.subspan(first, end - first), edges.neighbours.subspan(first, end - first),
           edges.weights.subspan(first, end - first)});
  };
  if (computed && cache.columns->suit(*unfetched_)) {
    const auto cluster = [&](NodeId node) { return clusters.of(node); };
    cache.columns->visit_lightest(self_, [&](const LightestEdges& edges) {
      const std::span<const NodeId> leaders = edges.leaders;
      if (leaders.empty() || cluster(self_) < cluster(leaders.front()) ||
          cluster(self_) > cluster(leaders.back()))
        return visit_some(edges, 0, leaders.size());
      const std::size_t own =
          std::ranges::lower_bound(leaders, cluster(self_), {}, cluster) - leaders.begin();
      visit_some(edges, 0, own);
      visit_some(edges, own + 1, leaders.size());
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
