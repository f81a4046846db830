#pragma once

#include "congest/algorithm.hpp"
#include "congest/graph.hpp"

namespace congest {

/// What a run starts from. It outlives the observer's `on_finish`. If the settings call for wrappers, such as
/// a synchronizer, `algorithm` and `knowledge` are those of the outermost.
struct RunSetup {
  /// The same run without its wrappers.
  const RunSetup& unwrapped() const { return inner ? inner->unwrapped() : *this; }
  /// The asynchronous network: `graph`, unless a synchronized clique has more links.
  const Graph& links() const { return all_pairs ? *all_pairs : graph; }
  /// The id of the neighbour on each of a node's ports. Empty if nodes know their neighbours' ids.
  std::vector<NodeId> neighbours_by_port(NodeId node) const;

  const Algorithm& algorithm;
  const Graph& graph;
  Settings settings;
  Knowledge knowledge;
  /// If there is a wrapper: `algorithm`, and what runs inside it.
  std::shared_ptr<const Algorithm> wrapper{};
  std::shared_ptr<const RunSetup> inner{};
  std::optional<Graph> all_pairs{};
  /// The listed changes, and then the random ones.
  std::vector<Change> changes{};
};

/// One message on its way over one or more links. Messages to oneself are not reported.
struct SendEvent {
  /// The round as nodes count it, or the time of sending.
  std::uint64_t when;
  NodeId from;
  /// Always one node in `async`.
  std::span<const NodeId> to;
  /// Whether this was a lockstep broadcast, so that `to` is every link of the sender.
  bool to_all;
  const MessageFormat& type;
  Payload payload;
  /// The sender's labels at that moment.
  const NodeRecord& sender;
  /// In `async`: the time of delivery, and the message's number in the order of sending.
  std::uint64_t delivered = 0;
  std::uint64_t serial = 0;
};

/// In `async`, a message is offered to a node: on arrival, and again for as long as it is put off. A run
/// skips the offers that `put_off_until` has promised to refuse.
struct OfferEvent {
  std::uint64_t when;
  NodeId from;
  NodeId to;
  Payload payload;
  std::uint64_t serial;
  bool retry;
  bool put_off;
  /// The reason for putting it off, if the program gave one.
  Literal why{};
  std::span<const NamedValue> why_values{};
};

/// A message that was sent to another node is gone.
struct LossEvent {
  enum class Cause {
    /// `Settings::loss` took it. This follows its `on_send` at once.
    chance,
    /// It was travelling when its link went down, or a clique sent it to a crashed node.
    link_down,
    /// It had arrived, and was still put off when its link went down.
    put_off
  };

  std::uint64_t when;
  Cause cause;
  NodeId from;
  NodeId to;
  Payload payload;
  /// In `async`, as in its `SendEvent`. In the lockstep models, the round in which it was sent.
  std::uint64_t serial;
};

/// In `async`. Setting a timer replaces one with the same key, and halting or crashing cancels each.
struct TimerEvent {
  /// `fired` begins a turn.
  enum class Kind { set, cancelled, fired };

  std::uint64_t when;
  Kind kind;
  NodeId node;
  detail::TimerKey key;
  /// For `set`: the tick at which it will fire.
  std::uint64_t due = 0;
};

/// Watches a run. An observed run uses one thread, so the calls come in a fixed order.
/// Spans and payloads are valid only during the call.
class Observer {
 public:
  virtual ~Observer() = default;
  /// True turns a program's `Combiner` off, so that its remarks can tell of every message that it was sent.
  /// It also has the offers made that `put_off_until` would skip. It is asked after `on_start`.
  virtual bool needs_whole_inboxes() const { return true; }
  virtual void on_start(const RunSetup& /*setup*/) {}
  virtual void on_send(const SendEvent& /*send*/) {}
  virtual void on_note(std::uint64_t /*when*/, NodeId /*node*/, Literal /*what*/,
                       std::span<const NamedValue> /*values*/) {}
  virtual void on_remark(std::uint64_t /*when*/, NodeId /*node*/, Literal /*what*/,
                         std::span<const NamedValue> /*values*/) {}
  /// A node has had its turn: a round, or one event with all the retries that followed.
  virtual void on_turn(std::uint64_t /*when*/, NodeId /*node*/, const NodeRecord& /*record*/,
                       const detail::Program& /*program*/) {}
  /// `real_rounds` is more than 1 if the round was split. Rounds in which no node ran are skipped.
  virtual void on_round_end(std::uint64_t /*round*/, std::uint64_t /*real_rounds*/) {}
  /// In `async`, a turn begins: a node wakes by itself, or the message with this serial arrives.
  virtual void on_alarm(std::uint64_t /*when*/, NodeId /*node*/) {}
  virtual void on_arrival(std::uint64_t /*when*/, NodeId /*node*/, std::uint64_t /*serial*/) {}
  /// Called after the node's handler, and so after the sends that it made.
  virtual void on_offer(const OfferEvent& /*offer*/) {}
  /// Not called for a run that ends in an exception.
  virtual void on_finish(const Report& /*report*/, std::span<const NodeOutput> /*outputs*/) {}

  /// A change that has an effect is about to apply, and to change these edges one by one. Its losses and
  /// turns follow. In `async`, an end that it wakes and a node that restarts get an `on_alarm`; a crash is no
  /// turn.
  virtual void on_change(std::uint64_t /*when*/, const Change& /*change*/,
                         std::span<const LinkChange> /*links*/) {}
  /// A node's edge changes, and it is told unless it has halted. In `async`, that begins a turn.
  virtual void on_edge_change(std::uint64_t /*when*/, NodeId /*node*/, const EdgeChange& /*change*/) {}
  virtual void on_loss(const LossEvent& /*loss*/) {}
  virtual void on_timer(const TimerEvent& /*timer*/) {}
  /// Nothing is pending. It is called once for each of the report's `periods`.
  virtual void on_quiet(std::uint64_t /*when*/, const Period& /*period*/,
                        std::span<const NodeOutput> /*outputs*/) {}
};

}  // namespace congest
