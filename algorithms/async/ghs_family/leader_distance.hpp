#pragma once

// Leader Distance (Awerbuch's Test Distance; Faloutsos and Molle, 3.2). The leader of a fragment that has
// sent Connect at level L sends a probe towards the root. If the probe gets 2^(L+2) hops away, the fragment
// takes level L + 1 and probes again. A probe that finds the root any nearer dies there.
//
// Invariant: a probe follows parents and never turns back, so its hops are distinct nodes, all of which will
// be in the leader's fragment when it next searches.

#include "algorithms/async/ghs_family/granted_levels.hpp"
#include "algorithms/async/sorted_set.hpp"

namespace congest::ghs {

struct TestDistance {
  NodeId leader;
  unsigned level;
  NodeId hops;
  static constexpr auto wire =
      message("TestDistance", field::id("leader", &TestDistance::leader),
              field::level("level", &TestDistance::level), field::count("hops", &TestDistance::hops));
};

struct FarEnough {
  NodeId leader;
  unsigned level;
  static constexpr auto wire =
      message("FarEnough", field::id("leader", &FarEnough::leader), field::level("level", &FarEnough::level));
};

template <class Base>
  requires Has<Base, granted_levels> && Lacks<Base, leader_distance>
class LeaderDistance : public Base {
 public:
  static constexpr unsigned techniques = Base::techniques | leader_distance;
  using Types = AddMessages<typename Base::Types, TestDistance, FarEnough>;
  using Base::on_message;

  void on_message(AsyncNode& node, NodeId from, const TestDistance& probe) {
    if (has_joined(node, probe.leader, from)) return;
    if (probe.hops == std::uint64_t{4} << probe.level) {
      return node.send(from, FarEnough{probe.leader, probe.level + 1});
    }
    if (from == parent_) return;  // It has crossed the core, or the root has moved behind it.
    ways_back_.insert({probe.leader, from});
    node.send(*parent_, TestDistance{probe.leader, probe.level, probe.hops + 1});
  }

  void on_message(AsyncNode& node, NodeId /*from*/, const FarEnough& answer) {
    if (answer.leader == node.id()) {
      node.note("raised by leader distance");
      this->raise(node, answer.level);
      return send_probe(node);
    }
    const std::optional<Route> route = ways_back_.first_from({answer.leader, 0});
    if (!route) return;  // It has crashed since the probe passed.
    const NodeId back = route->second;
    if (has_joined(node, answer.leader, back)) return;
    if (back == answer.leader) {
      this->grant(answer.leader, answer.level);
      node.release(answer.leader);
    }
    node.send(back, answer);
  }

  bool operator==(const LeaderDistance&) const = default;

 protected:
  using Base::parent_;

  void connect(AsyncNode& node, NodeId neighbour) override {
    Base::connect(node, neighbour);
    if (this->in_force()) send_probe(node);
  }

 private:
  /// A leader and the neighbour towards it. Probes stay in the final tree, so there is only one.
  using Route = std::pair<NodeId, NodeId>;

  void send_probe(AsyncNode& node) { node.send(*parent_, TestDistance{node.id(), this->level_, 1}); }

  /// Whether this node is next to the leader and has answered its Connect.
  bool has_joined(const AsyncNode& node, NodeId leader, NodeId towards_leader) const {
    return towards_leader == leader && !this->is_basic(node, leader);
  }

  /// On a chain, every node is passed by most leaders behind it.
  SortedSet<Route> ways_back_;
};

}  // namespace congest::ghs
