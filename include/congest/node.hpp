#pragma once

#include <array>
#include <initializer_list>
#include <iterator>

#include "congest/detail/host.hpp"
#include "congest/message.hpp"

namespace congest {

/// All that a node program can see and do, in any model. `RoundNode` and `AsyncNode` add the clock.
class Node {
 public:
  explicit Node(detail::Host& host) : host_(host) {}
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;

  // What the node knows from the start.

  /// Throws `ModelViolation` if nodes are anonymous.
  NodeId id() const {
    if (host_.anonymous) [[unlikely]]
      detail::fail_no_id();
    return host_.id;
  }
  /// Unless this is `Knows::ids`, a neighbour is named by a port number wherever this API speaks of its id.
  Knows knowledge() const { return host_.knowledge.knows; }
  NodeId n() const { return host_.knowledge.widths.nodes; }
  const Widths& widths() const { return host_.knowledge.widths; }
  /// The budget of a link, or `unlimited_bits`.
  std::uint64_t bandwidth_bits() const { return host_.knowledge.bandwidth_bits; }
  /// The budget for all that a node sends in a round, and for all that it receives, or `unlimited_bits`.
  std::uint64_t node_bandwidth_bits() const { return host_.knowledge.node_bandwidth_bits; }
  /// What a message of this type costs, apart from the items of a list.
  template <class Message>
  unsigned bits_of() const {
    return wire().template format<Message>().fixed_bits;
  }
  const Wire& wire() const { return host_.knowledge.wire; }
  /// This node's own seed, for randomised algorithms.
  std::uint64_t private_seed() const;
  /// A seed that is the same at every node, and independent of the graph, the delays and the private seeds.
  std::uint64_t shared_seed() const { return host_.knowledge.shared_seed(); }
  /// The run's value of one of `Settings::params`, or `otherwise` if it was not given.
  std::int64_t parameter(std::string_view name, std::int64_t otherwise) const {
    return host_.knowledge.parameter(name, otherwise);
  }
  /// This node's value of one of the graph's `NodeInputs`, or 0 if it was given none.
  std::int64_t input(std::string_view name) const;

  OwnEdges edges() const { return host_.own_edges(); }
  NodeId degree() const;
  /// These two throw `ModelViolation` unless the input graph has an edge to `neighbour`.
  NodeId port_of(NodeId neighbour) const {
    if (!host_.graph_is_complete || host_.row != nullptr || neighbour >= n() || neighbour == host_.id)
      return search_port(neighbour);
    return neighbour - static_cast<NodeId>(neighbour > host_.id);
  }
  Edge edge_to(NodeId neighbour) const;

  // Sending. Each copy is charged to its link; a message to oneself is free.

  template <class Message>
  [[gnu::always_inline]] void send(NodeId to, const Message& message) {
    if constexpr (detail::lists_in<Message>() == 0) {
      if (detail::OpenBatch& batch = *host_.batch;
          batch.one_word_key == &Message::wire && batch.next_receiver != batch.receivers_end) [[likely]] {
        const std::uint64_t word = detail::pack_word(*batch.type, batch.fields, batch.tag, message);
        *batch.next_word++ = word;
        *batch.next_receiver++ = to;
        return;
      }
      // A copy, so that the path above can keep the message in registers.
      send_through_host(to, Message(message));
    } else {
      send_through_host(to, message);
    }
  }
  template <class Message>
  void multicast(std::span<const NodeId> to, const Message& message) {
    const MessageFormat& type = wire().template format<Message>();
    detail::with_packed(type, message, [&](Payload payload) { host_.multicast(to, type, payload); });
  }
  /// A message to each of `to`, as a loop of `send` would send them, but faster. It takes an array of
  /// integers for each field, in the order declared: `send_each<Offer>(leaders, members, weights)`.
  template <class Message, class... Arrays>
  void send_each(std::span<const NodeId> to, const Arrays&... fields) {
    send_each(to, wire().template format<Message>(),
              std::array<FieldColumn, sizeof...(fields)>{FieldColumn(as_column(fields))...});
  }
  /// The same for a type that is declared at run time.
  void send_each(std::span<const NodeId> to, const MessageFormat& type,
                 std::span<const FieldColumn> columns) {
    host_.send_each(to, type, columns);
  }
  /// Sends on every link of this node.
  template <class Message>
  void broadcast(const Message& message) {
    const MessageFormat& type = wire().template format<Message>();
    detail::with_packed(type, message, [&](Payload payload) { host_.broadcast(type, payload); });
  }

  // Results.

  /// In `congest` and `async`, both ends of each tree edge say so. Saying it twice does no harm.
  void add_tree_edge(NodeId neighbour);
  /// Takes that back. The edge may be down by now, and need not have been added.
  void remove_tree_edge(NodeId neighbour);
  /// In `clique`, every node gives the whole tree, in any order. The last call counts.
  void output_tree(SharedEdges tree) { host_.record->output.tree = std::move(tree); }
  void output_tree(std::vector<Edge> tree);
  /// Any other result, for the algorithm's own check.
  void output(Literal name, std::int64_t value);
  /// The same for a container of integers.
  template <class Items>
    requires requires(const Items& items) { std::begin(items); }
  void output(Literal name, const Items& items) {
    output_list(name, std::vector<std::int64_t>(std::begin(items), std::end(items)));
  }
  /// The node knows that its part is over. It never runs again, and a run ends when all nodes have halted.
  void halt() { host_.record->halted = true; }

  /// The one integer that survives a crash, as in `++node.stable()`. It starts at 0.
  std::int64_t& stable() { return host_.record->stable; }

  // Labels for reports. They are write-only, so they cannot carry information between nodes.

  void label_phase(std::uint32_t phase);
  void label_step(Literal step) { host_.record->step = step; }
  void label_cluster(NodeId cluster) { host_.record->cluster = cluster; }
  void label_role(Literal role) { host_.record->role = role; }
  /// What to tell the user if the run stalls now.
  void label_awaiting(Literal what) { host_.record->awaiting = what; }
  /// Counts an event in the report. The values go to observers, such as the viewer.
  void note(Literal what, std::initializer_list<NamedValue> values = {}) { host_.note(what, values); }
  /// A note for observers alone, which no report counts.
  void remark(Literal what, std::initializer_list<NamedValue> values = {}) {
    if (host_.observed) [[unlikely]]
      host_.remark(what, values);
  }

 private:
  NodeId search_port(NodeId neighbour) const;
  void output_list(Literal name, std::vector<std::int64_t> items);

  template <class Array>
  static auto as_column(const Array& values) {
    if constexpr (std::is_constructible_v<FieldColumn, const Array&>) {
      return FieldColumn(values);
    } else {
      static_assert(std::is_integral_v<std::iter_value_t<decltype(std::begin(values))>>,
                    "send_each takes arrays of integers");
      return std::vector<std::int64_t>(std::begin(values), std::end(values));
    }
  }

  template <class Message>
  [[gnu::noinline, gnu::flatten]] void send_through_host(NodeId to, const Message& message) {
    const MessageFormat& type = wire().template format<Message>();
    detail::with_packed(type, message, [this, to, &type](Payload payload) { host_.send(to, type, payload); });
  }

  detail::Host& host_;
};

}  // namespace congest
