#pragma once

// The messages and the state of a GHS node. The protocol is in ghs.cpp; the techniques in ghs_family/ replace
// its virtual steps.

#include "congest/algorithm.hpp"
#include "congest/remaining_edges.hpp"

namespace congest::ghs {

/// A fragment is named by its core edge. Weights can tie, so the name is the edge's two ends.
struct Name {
  NodeId low = 0;
  NodeId high = 0;
  static constexpr auto wire = message("Name", field::id("low", &Name::low), field::id("high", &Name::high));
  bool operator==(const Name&) const = default;
};

struct Connect {
  unsigned level;
  static constexpr auto wire = message("Connect", field::level("level", &Connect::level));
};

struct Initiate {
  unsigned level;
  Name fragment;
  bool find;
  static constexpr auto wire =
      message("Initiate", field::level("level", &Initiate::level),
              field::group("fragment", &Initiate::fragment), field::flag("find", &Initiate::find));
};

struct Test {
  unsigned level;
  Name fragment;
  static constexpr auto wire =
      message("Test", field::level("level", &Test::level), field::group("fragment", &Test::fragment));
};

struct Accept {
  static constexpr auto wire = message("Accept");
};

struct Reject {
  static constexpr auto wire = message("Reject");
};

struct ReportBest {
  std::optional<Edge> best;
  static constexpr auto wire = message("Report", field::edge("best", &ReportBest::best));
};

struct ChangeRoot {
  static constexpr auto wire = message("ChangeRoot");
};

struct Halt {
  static constexpr auto wire = message("Halt");
};

// Why a message waits.
inline constexpr Literal connect_waits =
    "the sender's level is not below its own, and it has not chosen this edge";
inline constexpr Literal test_waits = "the sender's level is above its own";
inline constexpr Literal report_waits = "its own half of the fragment is still searching";

/// No edge counts as infinitely heavy.
inline bool lighter(const std::optional<Edge>& a, const std::optional<Edge>& b) {
  return a && (!b || *a < *b);
}

class Ghs {
 public:
  using Messages = MessageList<Connect, Initiate, Test, Accept, Reject, ReportBest, ChangeRoot, Halt>;

  virtual ~Ghs() = default;

  void on_wake(AsyncNode& node);
  virtual void on_message(AsyncNode& node, NodeId from, const Connect& request);
  virtual void on_message(AsyncNode& node, NodeId from, const Initiate& order);
  virtual void on_message(AsyncNode& node, NodeId from, const Test& question);
  virtual void on_message(AsyncNode& node, NodeId from, const Accept& answer);
  virtual void on_message(AsyncNode& node, NodeId from, const Reject& answer);
  virtual void on_message(AsyncNode& node, NodeId from, const ReportBest& result);
  virtual void on_message(AsyncNode& node, NodeId from, const ChangeRoot& order);
  virtual void on_message(AsyncNode& node, NodeId from, const Halt& order);

  std::vector<StateEntry> state() const;
  bool operator==(const Ghs&) const = default;

 protected:
  // The steps, in the order of a fragment's life.
  virtual void connect(AsyncNode& node, NodeId neighbour);
  virtual void make_branch(AsyncNode& node, NodeId neighbour);
  void merge(AsyncNode& node, NodeId neighbour, unsigned level);
  virtual void adopt(AsyncNode& node, NodeId from, const Initiate& order);
  virtual bool must_visit(AsyncNode& /*node*/, NodeId /*child*/) { return true; }
  virtual void initiate(AsyncNode& node, NodeId child);
  void test(AsyncNode& node);
  void consider(const std::optional<Edge>& edge, NodeId via);
  virtual void report(AsyncNode& node);
  virtual void finish_search(AsyncNode& node);
  /// Runs at one node of the core: the one whose half holds the fragment's lightest outgoing edge.
  virtual void decide(AsyncNode& node) { change_root(node); }
  virtual void change_root(AsyncNode& node);
  virtual void halt(AsyncNode& node);

  void set_parent(AsyncNode& node, NodeId parent) {
    if (parent_) node.release(*parent_);
    parent_ = parent;
    node.remark("parent", {{"towards", parent}});
  }
  void retire(AsyncNode& node, NodeId neighbour) {
    basic_.retire(node, neighbour);
    node.release(neighbour);
  }
  void reject(AsyncNode& node, NodeId neighbour) {
    retire(node, neighbour);
    node.remark("rejected", {{"across", neighbour}});
  }

  // The order of edges.
  virtual std::vector<NodeId> ranked_neighbours(const AsyncNode& node) const;
  virtual Edge edge_to(const AsyncNode& node, NodeId neighbour) const { return node.edge_to(neighbour); }

  // The wire, on which a variant's messages carry more.
  virtual void send(AsyncNode& node, NodeId to, const Connect& message) { node.send(to, message); }
  virtual void send(AsyncNode& node, NodeId to, const Initiate& message) { node.send(to, message); }
  virtual void send(AsyncNode& node, NodeId to, const Test& message) { node.send(to, message); }
  virtual void send(AsyncNode& node, NodeId to, const Accept& message) { node.send(to, message); }
  virtual void send(AsyncNode& node, NodeId to, const Reject& message) { node.send(to, message); }
  virtual void send(AsyncNode& node, NodeId to, const ReportBest& message) { node.send(to, message); }
  virtual void send(AsyncNode& node, NodeId to, const ChangeRoot& message) { node.send(to, message); }
  virtual void send(AsyncNode& node, NodeId to, const Halt& message) { node.send(to, message); }

  // Labels and counts for the report.
  virtual void show(AsyncNode& node) const;
  virtual void note(AsyncNode& node, Literal event) const { node.note(event); }

  bool is_basic(const AsyncNode& node, NodeId neighbour) const { return basic_.contains(node, neighbour); }
  bool is_core(const AsyncNode& node) const {
    return fragment_.low == node.id() || fragment_.high == node.id();
  }
  std::optional<NodeId> lightest_basic() const { return basic_.lightest(); }

  unsigned level_ = 0;
  Name fragment_;
  bool finding_ = false;
  std::optional<NodeId> testing_;
  RemainingEdges basic_;
  std::vector<NodeId> branches_;
  std::optional<NodeId> parent_;
  NodeId reports_due_ = 0;
  std::optional<Edge> best_;
  NodeId best_via_ = 0;
};

Algorithm definition();

}  // namespace congest::ghs
