#pragma once

// What an engine provides for the node that it is running. Node programs see it only through `Node`.

#include <limits>

#include "congest/change.hpp"
#include "congest/graph.hpp"
#include "congest/knowledge.hpp"
#include "congest/node_record.hpp"
#include "congest/own_edges.hpp"

namespace congest {

namespace detail {

/// The messages of one type that the running node has sent one by one. The round engine opens it, and later
/// checks, charges and posts them all together; in between, a send only appends.
struct OpenBatch {
  const MessageFormat* type = nullptr;
  /// Copies from the type, which save each send a step.
  const FieldFormat* fields = nullptr;
  unsigned tag = 0;
  /// The type's key, if its messages are one word each.
  const void* one_word_key = nullptr;
  std::uint64_t* next_word = nullptr;
  NodeId* next_receiver = nullptr;
  NodeId* receivers_end = nullptr;
};

/// A node's edges, in order of neighbour.
struct EdgeRow {
  std::vector<NodeId> neighbours;
  std::vector<Weight> weights;

  std::optional<NodeId> port(NodeId neighbour) const;
};

[[noreturn]] void fail_no_id();

class Host {
 public:
  Host(const Knowledge& common_knowledge, const Graph& network);
  virtual ~Host();
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;

  virtual void send(NodeId to, const MessageFormat& type, Payload payload) = 0;
  virtual void multicast(std::span<const NodeId> to, const MessageFormat& type, Payload payload);
  virtual void send_each(std::span<const NodeId> to, const MessageFormat& type,
                         std::span<const FieldColumn> columns);
  /// Sends to each neighbour, unless an engine has other links.
  virtual void broadcast(const MessageFormat& type, Payload payload);
  /// Called just before `record->phase` changes.
  virtual void leave_phase(std::uint32_t /*next*/) {}
  virtual void note(Literal /*what*/, std::span<const NamedValue> /*values*/) {}
  virtual void remark(Literal /*what*/, std::span<const NamedValue> /*values*/) {}
  /// The id of the neighbour that the running node calls `name`.
  virtual NodeId neighbour_id(NodeId name) const { return name; }

  /// Makes `node` the one that is running.
  void seat(NodeId node, NodeRecord& node_record) {
    id = node;
    record = &node_record;
  }
  OwnEdges own_edges() {
    if (row != nullptr || graph_is_complete) return shared_edges();
    const GraphRow own = graph.row(id, *buffer_);
    return {id, own.neighbours, own.weights, knowledge.widths};
  }
  /// What stands for the running node in its own `Edge`s.
  NodeId own_end() const { return anonymous ? 0 : id; }
  /// Ends a turn in which `views_can_last`. The next node's edges must not show through this one's views.
  void leave_buffer_to_views();

  const Knowledge& knowledge;
  const Graph& graph;
  const bool graph_is_complete;
  const bool anonymous;
  bool observed = false;
  /// Audits and searches leave this false, and so do all the work that a run may skip.
  bool takes_shortcuts = false;
  bool views_can_last = false;
  NodeId id = 0;
  NodeRecord* record = nullptr;
  /// The running node's edges, if they are not those of the graph.
  const EdgeRow* row = nullptr;
  OpenBatch no_batch;
  OpenBatch* batch = &no_batch;

  /// Set where `row` can be replaced while a coroutine's view of it lives.
  std::shared_ptr<const EdgeRow> row_owner;

 private:
  /// Those of `row`, or of a complete graph, whose views may have to share what they show.
  OwnEdges shared_edges();

  std::shared_ptr<RowBuffer> buffer_;
};

/// A message in an inbox. One of up to 64 bits is held in place.
struct Delivery {
  NodeId from;
  std::uint32_t bits;
  union {
    std::uint64_t word;
    const std::uint64_t* words;
  };

  static Delivery of(NodeId sender, Payload payload) {
    if (payload.bits <= 64) return {.from = sender, .bits = payload.bits, .word = payload.words[0]};
    return {.from = sender, .bits = payload.bits, .words = payload.words};
  }
  Payload payload() const { return {bits <= 64 ? &word : words, bits}; }
};

/// A program's `Common`, with its type erased.
class CommonState {
 public:
  virtual ~CommonState() = default;
  /// The `MessageFormat::key` of the type that it learns from.
  virtual const void* announcement_key() const = 0;
  virtual void learn(const MessageFormat& type, std::span<const Delivery> announcements) = 0;
};

/// A program's `Combiner`, with its type erased. Payloads of its message type lie one after another.
class CombinerRule {
 public:
  static constexpr std::size_t most_weighed = 256;

  virtual ~CombinerRule() = default;
  virtual const MessageFormat& type() const = 0;
  virtual void weigh(const std::uint64_t* payloads, std::span<Weight> weights) const = 0;
  virtual std::uint32_t key(NodeId from, const std::uint64_t* payload) const = 0;
  virtual std::size_t count(NodeId receiver) const = 0;
};

inline constexpr std::uint64_t never = std::numeric_limits<std::uint64_t>::max();

class RoundHost : public Host {
 public:
  using Host::Host;

  virtual void begin_route(std::uint64_t /*load*/) {}

  std::uint64_t round = 0;
  /// Last round's messages to this node. Those of one type are in order of sender and then of sending.
  /// Announcements stand apart.
  std::span<const Delivery> inbox;
  std::span<const Delivery> announcements;
  const CommonState* common = nullptr;
  /// The engine sets this to the next round before a node runs; the node may move it later.
  std::uint64_t wake_round = 0;
};

/// A program's own keys have 32 bits, which leaves the rest to a wrapper.
using TimerKey = std::uint64_t;
/// A program's own name for what a message waits for.
using WaitKey = std::uint64_t;

class PutOffMessages;

class AsyncHost : public Host {
 public:
  using Host::Host;

  void put_off_because(Literal reason, std::span<const NamedValue> values, std::optional<WaitKey> key = {});
  /// These two need `put_off_messages`.
  void release(WaitKey key) const;
  void release_all() const;
  /// These throw `ModelViolation`, unless the host has timers.
  virtual void set_timer(TimerKey key, std::uint64_t ticks);
  virtual void cancel_timer(TimerKey key);

  std::uint64_t now = 0;
  std::optional<NodeId> woken_by;
  bool put_off = false;
  /// Those that the running program has put off, if any.
  PutOffMessages* put_off_messages = nullptr;
  /// What the message of the last `put_off` waits for, if the program said.
  std::optional<WaitKey> put_off_key;
  /// The reason for `put_off`, if the run is observed.
  Literal why;
  std::vector<NamedValue> why_values;
  bool clock_was_read = false;
};

}  // namespace detail
}  // namespace congest
