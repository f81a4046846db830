#pragma once

#include "congest/round_node.hpp"

namespace congest::fragments {

struct ChangeRoot {
  static constexpr auto wire = message("ChangeRoot");
};

struct Connect {
  static constexpr auto wire = message("Connect");
};

/// "7" or "none", for a `StateEntry`.
std::string describe_node(std::optional<NodeId> node);

/// One node's place in a fragment, which is a rooted subtree of the minimum tree, and its part in the
/// fragment's search for its minimum-weight outgoing edge (MOE).
class FragmentTree {
 public:
  /// The id of one of the fragment's nodes.
  NodeId name() const { return name_; }
  void rename(Node& node, NodeId name);
  std::optional<NodeId> parent() const { return parent_; }
  std::span<const NodeId> children() const { return children_; }

  /// Forgets the last search, and expects a report from each child.
  void start_search();
  void consider_own(const Edge& edge) { consider(edge, std::nullopt); }
  void consider_report(NodeId child, const std::optional<Edge>& edge);
  bool children_reported() const { return reports_due_ == 0; }
  /// The lightest outgoing edge of this node's subtree.
  const std::optional<Edge>& best() const { return best_; }

  /// For the root, or a node that was sent `ChangeRoot`: passes the root one step towards the MOE. Returns
  /// true if the MOE is this node's own, so that it stays the root.
  bool change_root(Node& node);
  /// For a root that holds the MOE: hangs the fragment from the edge's other end.
  void connect(Node& node);
  /// Takes each node that sent `Connect` as a child.
  void accept_connections(RoundNode& node);
  /// If this node and its parent connected to each other, makes the higher id the root. True for that one.
  bool settle_core(Node& node);

  std::vector<StateEntry> state() const;

 private:
  void set_parent(Node& node, std::optional<NodeId> parent);
  void consider(const Edge& edge, std::optional<NodeId> child);

  NodeId name_ = 0;
  NodeId reports_due_ = 0;
  std::optional<NodeId> parent_;
  std::vector<NodeId> children_;
  std::optional<Edge> best_;
  /// The child that reported `best_`; nothing if the edge is this node's own.
  std::optional<NodeId> best_child_;
};

}  // namespace congest::fragments
