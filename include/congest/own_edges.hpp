#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "congest/edge.hpp"
#include "congest/partition.hpp"
#include "congest/wire.hpp"

namespace congest {

class Graph;
class RowBuffer;
/// An edge as one of its ends sees it.
struct OwnEdge {
  NodeId neighbour = 0;
  Weight weight = 0;
};

/// A node's lightest edges to some clusters, with an entry for each in order of cluster.
struct LightestEdges {
  /// The lowest id in the cluster.
  std::span<const NodeId> leaders;
  std::span<const NodeId> neighbours;
  std::span<const Weight> weights;
};

namespace detail {
class Host;
}

/// One node's edges, in order of neighbour id. An edge's place in that order is its *port*.
/// A view: it is valid until the callback that obtained it returns, or in a `RoundTask` for as long as it
/// lives.
class OwnEdges {
 public:
  struct Iterator {
    const NodeId* neighbour;
    const Weight* weight;
    OwnEdge operator*() const { return {*neighbour, *weight}; }
    void operator++() { ++neighbour, ++weight; }
    bool operator==(const Iterator&) const = default;
  };

  OwnEdges(NodeId self, std::span<const NodeId> neighbours, std::span<const Weight> weights,
           const Widths& widths)
      : self_(self),
        size_(static_cast<NodeId>(neighbours.size())),
        neighbours_(neighbours.data()),
        weights_(weights.data()),
        widths_(widths) {}

  NodeId size() const { return size_; }
  bool empty() const { return size_ == 0; }
  OwnEdge operator[](NodeId port) const { return *at(port); }
  Iterator begin() const { return at(0); }
  Iterator end() const { return at(size_); }

  std::optional<Edge> lightest() const;
  /// The lightest edge to a node of another cluster. `cluster_of` has an entry for each of the n nodes.
  std::optional<Edge> lightest_leaving(std::span<const NodeId> cluster_of) const;
  /// The lightest edge to each other cluster that has one, in order of cluster. Clusters are 0..clusters-1.
  std::vector<OwnEdge> lightest_to_each(std::span<const NodeId> cluster_of, NodeId clusters) const;
  /// Hands those same edges to `visit` in arrays that fit in the cache, as `send_each` takes them.
  void lightest_in_arrays(const Partition& clusters,
                          const std::function<void(const LightestEdges&)>& visit) const;
  /// Calls `visit(cluster, edge)` for each of them. A visit often sends, and GCC would otherwise make a call
  /// to pack each field.
  template <class Visit>
  void for_each_lightest(const Partition& clusters, const Visit& visit) const {
    lightest_in_arrays(clusters, [&](const LightestEdges& edges) __attribute__((flatten)) {
      for (std::size_t i = 0; i < edges.leaders.size(); ++i)
        visit(clusters.of(edges.leaders[i]), OwnEdge{edges.neighbours[i], edges.weights[i]});
    });
  }
  /// Every neighbour, from the lightest edge to the heaviest.
  std::vector<NodeId> neighbours_by_weight() const;

 private:
  friend class detail::Host;

  /// A complete graph's row may be too long for the cache, so the searches take it a piece at a time, and
  /// only iteration fetches it whole.
  OwnEdges(NodeId self, const Graph& complete, RowBuffer& buffer, std::shared_ptr<RowBuffer> share,
           const Widths& widths)
      : self_(self),
        size_(widths.nodes - 1),
        widths_(widths),
        unfetched_(&complete),
        buffer_(&buffer),
        buffer_share_(std::move(share)) {}

  Iterator at(NodeId port) const {
    if (unfetched_ != nullptr) [[unlikely]]
      fetch();
    return {neighbours_ + port, weights_ + port};
  }
  void fetch() const;
  std::vector<OwnEdge> lightest_by_sorting(std::span<const NodeId> cluster_of) const;
  template <class Visit>
  void for_each_piece(const Visit& visit) const;
  /// Leaves out the edges within this node's cluster, unless `cluster_of` is null.
  std::optional<Edge> lightest_outside(const NodeId* cluster_of) const;

  NodeId self_;
  NodeId size_;
  mutable const NodeId* neighbours_ = nullptr;
  mutable const Weight* weights_ = nullptr;
  Widths widths_;
  mutable const Graph* unfetched_ = nullptr;
  RowBuffer* buffer_ = nullptr;
  /// Set if the view may outlast its turn.
  std::shared_ptr<RowBuffer> buffer_share_;
};

}  // namespace congest
