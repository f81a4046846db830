#pragma once

#include <set>

#include "algorithms/async/ghs.hpp"
#include "algorithms/async/ghs_family/by_neighbour.hpp"

namespace congest::ghs {

/// An edge per neighbour, with the lightest quick to find even at the hub of a large star. None stands for
/// infinity.
class BranchBounds {
 public:
  std::optional<Edge> of(NodeId neighbour) const { return bounds_.of(neighbour); }

  std::optional<Edge> lowest(std::optional<NodeId> except = std::nullopt) const {
    auto first = rest_in_order_.begin();
    if (first != rest_in_order_.end() && first->second == except) ++first;
    std::optional<Edge> found = first == rest_in_order_.end() ? std::nullopt : std::optional(first->first);
    for (const auto& [neighbour, bound] : bounds_.at_hand()) {
      if (neighbour != except && lighter(bound, found)) found = bound;
    }
    return found;
  }

  void set(NodeId neighbour, const std::optional<Edge>& bound) {
    const std::optional<Edge> before = of(neighbour);
    if (before == bound) return;
    if (before) rest_in_order_.erase({*before, neighbour});
    bounds_.set(neighbour, bound);
    if (bound && !bounds_.is_at_hand(neighbour)) rest_in_order_.emplace(*bound, neighbour);
  }

  bool operator==(const BranchBounds& other) const { return bounds_ == other.bounds_; }

 private:
  ByNeighbour<Edge> bounds_;
  std::set<std::pair<Edge, NodeId>> rest_in_order_;
};

}  // namespace congest::ghs
