#pragma once

// What the printed and the repaired algorithm of Abdel-Wahab, Stoica, Sultan and Wilson share: the
// initialisation phase, which measures every edge, and a node's place in its tree.

#include <algorithm>

#include "algorithms/async/sorted_set.hpp"
#include "congest/algorithm.hpp"

namespace congest::abdel_wahab {

struct Start {
  static constexpr auto wire = message("Start");
};

struct Probe {
  static constexpr auto wire = message("Probe");
};

struct ProbeBack {
  static constexpr auto wire = message("ProbeBack");
};

/// Half the round-trip time, which fits a weight's field.
struct Rtt {
  Weight weight;
  static constexpr auto wire = message("Rtt", field::weight("weight", &Rtt::weight));
};

struct Diffuse {
  NodeId label;
  Edge bridge;
  static constexpr auto wire =
      message("Diffuse", field::id("label", &Diffuse::label), field::edge("bridge", &Diffuse::bridge));
};

struct Join {
  static constexpr auto wire = message("Join");
};

struct Halt {
  static constexpr auto wire = message("Halt");
};

/// The key of what an early message waits for.
inline constexpr std::uint64_t all_measured = 0;

/// `Builder` derives from this, and has the construction phase: `compute_as_root(node)` begins a search.
template <class Builder>
class Member {
 public:
  void on_wake(AsyncNode& node) {
    label_ = node.id();
    show_label(node);
    node.label_step("initialise");
    node.label_awaiting("the weights of its edges");
    // A clock reading in the state would keep a search from ever seeing two states as equal.
    if (node.delay_is_weight()) probed_at_ = node.clock();
    unmeasured_ = node.degree();
    candidates_.resize(node.degree());
    for (const OwnEdge edge : node.edges()) {
      if (edge.neighbour != node.woken_by()) node.send(edge.neighbour, Start{});
      if (edge.neighbour < node.id()) node.send(edge.neighbour, Probe{});
    }
    if (node.degree() == 0) node.halt();
  }

  void on_message(AsyncNode& /*node*/, NodeId /*from*/, const Start& /*request*/) {}
  void on_message(AsyncNode& node, NodeId from, const Probe& /*probe*/) { node.send(from, ProbeBack{}); }

  void on_message(AsyncNode& node, NodeId from, const ProbeBack& /*echo*/) {
    // Unless delays are the weights, a round trip says nothing about the graph that the tree is checked
    // against.
    const Weight weight = node.delay_is_weight() ? static_cast<Weight>((node.clock() - probed_at_) / 2)
                                                 : node.edge_to(from).weight;
    node.send(from, Rtt{weight});
    record_weight(node, from, weight);
  }

  void on_message(AsyncNode& node, NodeId from, const Rtt& measured) {
    record_weight(node, from, measured.weight);
  }
  void on_message(AsyncNode& node, NodeId /*from*/, const Halt& /*order*/) { halt(node); }

  std::vector<StateEntry> state() const {
    return {{"label", std::to_string(label_)},
            {"parent", parent_ ? std::to_string(*parent_) : "none"},
            {"edges to measure", std::to_string(unmeasured_)},
            {"candidates", std::to_string(static_cast<const Builder&>(*this).candidate_count())},
            {"replies due", std::to_string(replies_due_)},
            {"minimum bridge", describe(best_)}};
  }

  std::size_t candidate_count() const { return candidates_.size(); }
  bool operator==(const Member&) const = default;

 protected:
  /// Puts the message off, and returns true, until the initialisation phase is over.
  bool too_early(AsyncNode& node) const {
    if (unmeasured_ > 0)
      node.put_off_until(all_measured, "it has not measured all its edges", {{"edges left", unmeasured_}});
    return unmeasured_ > 0;
  }

  void adopt(AsyncNode& node, NodeId label, NodeId parent) {
    node.note("relabelled");
    label_ = label;
    parent_ = parent;
    node.remark("parent", {{"towards", parent}});
    show_label(node);
  }

  void add_tree_neighbour(AsyncNode& node, NodeId neighbour) {
    node.add_tree_edge(neighbour);
    tree_neighbours_.insert(neighbour);
  }

  std::vector<NodeId> tree_neighbours_but_parent() const {
    std::vector<NodeId> others = tree_neighbours_.items();
    std::erase(others, parent_);
    return others;
  }

  void consider(const std::optional<Edge>& bridge) {
    if (bridge && (!best_ || *bridge < *best_)) best_ = bridge;
  }

  void halt(AsyncNode& node) {
    node.multicast(tree_neighbours_but_parent(), Halt{});
    node.halt();
  }

  /// The root's id.
  NodeId label_ = 0;
  std::optional<NodeId> parent_;
  SortedSet<NodeId> tree_neighbours_;
  /// The edges that may still be bridges, heaviest first.
  std::vector<Edge> candidates_;
  NodeId replies_due_ = 0;
  std::optional<Edge> best_;

 private:
  friend Builder;
  Member() = default;

  void record_weight(AsyncNode& node, NodeId neighbour, Weight weight) {
    candidates_[node.port_of(neighbour)] = Edge::between(node.id(), neighbour, weight);
    if (--unmeasured_ > 0) return;
    node.release(all_measured);
    std::sort(candidates_.rbegin(), candidates_.rend());
    static_cast<Builder&>(*this).compute_as_root(node);
  }

  void show_label(AsyncNode& node) const {
    node.label_cluster(label_);
    node.label_role(parent_ ? Literal() : Literal("root"));
  }

  std::uint64_t probed_at_ = 0;
  NodeId unmeasured_ = 0;
};

}  // namespace congest::abdel_wahab
