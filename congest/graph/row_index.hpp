#pragma once

#include <algorithm>
#include <bit>

#include "congest/graph.hpp"
#include "congest/support/match_sixteen.hpp"
#include "congest/support/prefetch.hpp"

namespace congest {

/// Finds links in a graph's rows. It is inline, since the event engine asks for every message.
class RowIndex {
 public:
  static constexpr NodeId no_port = ~NodeId{0};
  /// A row up to this long is searched in a few vector steps, with no branch to mispredict. They read past
  /// its end, so the array of neighbours has this much padding.
  static constexpr NodeId short_row = 16;

  explicit RowIndex(const Graph& graph) : index_(graph.index_) {}

  /// The place of `other` in the row of `node`, or `no_port`. Only `node` has to exist.
  [[gnu::always_inline]] NodeId port(NodeId node, NodeId other) const {
    if (index_.complete || degree(node) <= short_row) [[likely]]
      return quick_port(node, other);
    return search_long_row({index_.neighbours + index_.start[node], degree(node)}, other);
  }

  /// The same with no call. It may also give `no_port` for a neighbour in a long row that is not complete.
  [[gnu::always_inline]] NodeId quick_port(NodeId node, NodeId other) const {
    if (index_.complete) {
      return other < index_.nodes && other != node ? other - static_cast<NodeId>(other > node) : no_port;
    }
    const unsigned matches = match_sixteen(index_.neighbours + index_.start[node], other);
    if (matches == 0) return no_port;
    const auto place = static_cast<NodeId>(std::countr_zero(matches));
    return place < degree(node) ? place : no_port;
  }

  /// Numbers the links in each direction, from 0 to twice the edges.
  std::size_t link(NodeId node, NodeId port) const {
    return (index_.complete ? std::size_t{node} * (index_.nodes - 1) : index_.start[node]) + port;
  }

  /// Hints that a node's neighbours will be searched soon: first for where they are, and then for their ids.
  void fetch_place(NodeId node) const {
    if (!index_.complete) prefetch(index_.start + node);
  }
  void fetch_neighbours(NodeId node) const {
    if (index_.complete) return;
    prefetch(index_.neighbours + index_.start[node]);
    prefetch(index_.neighbours + index_.start[node] + 15);
  }

 private:
  std::size_t degree(NodeId node) const { return index_.start[std::size_t{node} + 1] - index_.start[node]; }

  [[gnu::noinline]] static NodeId search_long_row(std::span<const NodeId> row, NodeId other) {
    if (other < row.front() || other > row.back()) return no_port;
    // Ids are distinct, so its distances from the row's two ends confine it. In a hub's row, little is left.
    const std::size_t first = row.size() - 1 - std::min<std::size_t>(row.size() - 1, row.back() - other);
    const std::size_t last = std::min<std::size_t>(row.size() - 1, other - row.front());
    const NodeId* found = std::lower_bound(&row[first], &row[last], other);
    return *found == other ? static_cast<NodeId>(found - row.data()) : no_port;
  }

  Graph::Index index_;
};

}  // namespace congest
