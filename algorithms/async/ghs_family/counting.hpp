#pragma once

// The counting phase (Faloutsos and Molle, 3.3). Before the tree is begun, the nodes of each component learn
// how many they are, from a spanning tree that ignores weights: Root Size, on edges in the order of their
// ids.
//
// Invariant: the count is exact. The last search finds no outgoing edge, so every node has reported in it.

#include "algorithms/async/ghs_family/root_size.hpp"

namespace congest::ghs {

/// The counting phase has tags of its own, because a neighbour may already have begun the next phase.
template <class Message>
constexpr auto renamed(const char* name) {
  return std::apply([name](auto... fields) { return message(name, fields...); }, Message::wire.fields);
}

struct CountConnect : Connect {
  static constexpr auto wire = renamed<Connect>("CountConnect");
};
struct CountInitiate : Initiate {
  static constexpr auto wire = renamed<Initiate>("CountInitiate");
};
struct CountTest : Test {
  static constexpr auto wire = renamed<Test>("CountTest");
};
struct CountAccept : Accept {
  static constexpr auto wire = renamed<Accept>("CountAccept");
};
struct CountReject : Reject {
  static constexpr auto wire = renamed<Reject>("CountReject");
};
struct CountChangeRoot : ChangeRoot {
  static constexpr auto wire = renamed<ChangeRoot>("CountChangeRoot");
};

struct CountReport {
  std::optional<Name> best;
  NodeId size;
  static constexpr auto wire = message("CountReport", field::group("best", &CountReport::best),
                                       field::count("size", &CountReport::size));
};

struct CountTotal {
  NodeId nodes;
  static constexpr auto wire = message("CountTotal", field::count("nodes", &CountTotal::nodes));
};

class Counter final : public RootSize<Sizes<Plain>> {
 public:
  using Ghs::on_message;
  void on_message(AsyncNode& node, NodeId from, const CountReport& result);
  void on_message(AsyncNode& node, NodeId from, const CountTotal& result);

  /// The size of this node's component, once it is known.
  std::optional<NodeId> total() const { return total_; }

  bool operator==(const Counter&) const = default;

 private:
  void make_branch(AsyncNode& node, NodeId neighbour) override;
  void halt(AsyncNode& node) override { spread(node, known_size()); }
  void spread(AsyncNode& node, NodeId total);
  std::vector<NodeId> ranked_neighbours(const AsyncNode& node) const override;
  Edge edge_to(const AsyncNode& node, NodeId neighbour) const override;

  using Ghs::send;
  void send(AsyncNode& node, NodeId to, const Connect& plain) override { node.send(to, CountConnect{plain}); }
  void send(AsyncNode& node, NodeId to, const Initiate& plain) override {
    node.send(to, CountInitiate{plain});
  }
  void send(AsyncNode& node, NodeId to, const Test& plain) override { node.send(to, CountTest{plain}); }
  void send(AsyncNode& node, NodeId to, const Accept& plain) override { node.send(to, CountAccept{plain}); }
  void send(AsyncNode& node, NodeId to, const Reject& plain) override { node.send(to, CountReject{plain}); }
  void send(AsyncNode& node, NodeId to, const ReportBest& plain) override;
  void send(AsyncNode& node, NodeId to, const ChangeRoot& plain) override {
    node.send(to, CountChangeRoot{plain});
  }

  // A report's levels, fragments and events are those of the minimum tree alone.
  void show(AsyncNode& /*node*/) const override {}
  void note(AsyncNode& /*node*/, Literal /*event*/) const override {}

  std::optional<NodeId> total_;
};

/// Counts, and then runs `Tree`, a `Variant`. It never reads the n that nodes are given.
template <class Tree>
  requires Has<Tree, phase_switch>
class CountingFirst {
 public:
  static constexpr unsigned techniques = Tree::techniques | counting;
  using Messages =
      typename AddMessages<typename Tree::Types, CountConnect, CountInitiate, CountTest, CountAccept,
                           CountReject, CountReport, CountChangeRoot, CountTotal>::List;

  void on_wake(AsyncNode& node) {
    node.label_step("count");
    counter_.on_wake(node);
    start_when_counted(node);
  }

  template <class Message>
  void on_message(AsyncNode& node, NodeId from, const Message& message) {
    if constexpr (std::derived_from<typename Tree::Types, std::type_identity<Message>>) {
      counter_.total() ? tree_.on_message(node, from, message)
                       : node.put_off_until(from, "it does not know yet how many nodes there are");
    } else {
      counter_.on_message(node, from, message);
      start_when_counted(node);
    }
  }

  std::vector<StateEntry> state() const { return counter_.total() ? tree_.state() : counter_.state(); }
  bool operator==(const CountingFirst&) const = default;

 private:
  /// The message that brings the total is the last of the counting phase to reach a node.
  void start_when_counted(AsyncNode& node) {
    if (!counter_.total()) return;
    node.output("counted nodes", *counter_.total());
    node.label_step({});
    node.release_all();
    tree_.start(node, *counter_.total());
  }

  Counter counter_;
  Tree tree_;
};

}  // namespace congest::ghs
