#pragma once

#include <array>
#include <bit>
#include <memory>

#include "congest/node.hpp"

namespace congest {

/// The edges of one node that it has not yet retired, in a fixed order. GHS calls them basic edges.
///
/// On a dense graph nearly every message retires one and asks for the lightest that is left, and the full
/// lists of all nodes are far too large for the cache. So the next few edges and the latest retirements are
/// kept at hand, and the lists are visited once for several of them.
///
/// It does not follow changes of the network: a new link is not among its edges, and a lost one stays.
class RemainingEdges {
 public:
  RemainingEdges() = default;
  RemainingEdges(const Node& node, std::vector<NodeId> neighbours_by_weight);

  bool contains(const Node& node, NodeId neighbour) const;
  void retire(const Node& node, NodeId neighbour);
  /// The other end of the lightest.
  std::optional<NodeId> lightest() const {
    return remains_ == 0 ? std::nullopt : std::optional(next_[std::countr_zero(remains_)]);
  }

  bool operator==(const RemainingEdges& other) const;

 private:
  static constexpr NodeId at_hand = 12;

  bool all_at_hand() const { return rest_ == 0; }
  std::span<const NodeId> unrecorded() const { return {retired_.data(), retired_count_}; }
  /// Copies the entries of `next_` that remain, and returns how many they are.
  NodeId copy_next(std::array<NodeId, at_hand>& to) const;
  /// The neighbour's bit in `recorded_`.
  NodeId slot(const Node& node, NodeId neighbour) const;
  bool is_recorded(NodeId slot) const { return (recorded_[slot / 64] >> (slot % 64) & 1) != 0; }
  void record(NodeId slot) { recorded_[slot / 64] |= std::uint64_t{1} << (slot % 64); }
  void fetch_lists() const;
  void visit_lists(const Node& node);

  /// The lightest edges in order. There are more of them than retirements between two visits, so they run out
  /// only when the lists do.
  std::array<NodeId, at_hand> next_{};
  /// A bit for each of those that has not been retired.
  std::uint16_t remains_ = 0;
  std::uint16_t retired_count_ = 0;
  /// Where in `by_weight_` the edges after those of `next_` begin.
  NodeId rest_ = 0;
  /// Whether links can come and go. If so, `by_weight_` is followed by the same neighbours in order of id.
  bool ports_can_move_ = false;
  /// Edges that have been retired, but that `recorded_` does not show yet.
  std::array<NodeId, at_hand - 1> retired_{};
  /// Both are empty if `next_` has room for all of the node's edges.
  std::span<const NodeId> by_weight_;
  std::vector<std::uint64_t> recorded_;
  /// Keeps `by_weight_`, which never changes, for this object and its copies.
  std::shared_ptr<const void> storage_;
};

}  // namespace congest
