#pragma once

// The node API of the asynchronous model. A program is a copyable class with the state of one node:
//
//   struct Flood {
//     using Messages = MessageList<Token>;
//     void on_wake(AsyncNode& node);
//     void on_message(AsyncNode& node, NodeId from, const Token& token);  // one per type
//   };
//
// It may also have these two. An edge that is down has no weight, and `edges` already shows the change.
//
//   void on_timer(AsyncNode& node, std::uint32_t key);
//   void on_change(AsyncNode& node, NodeId neighbour, std::optional<Weight> old_weight,
//                  std::optional<Weight> new_weight);
//
// With `bool operator==(const Flood&) const = default;` an exhaustive search can merge equal states.

#include "congest/node.hpp"

namespace congest {

namespace detail {
class InnerAsyncHost;
}

class AsyncNode : public Node {
 public:
  explicit AsyncNode(detail::AsyncHost& host) : Node(host), async_host_(host) {}

  /// As `Node::send`, without its path for the round engine's batches.
  template <class Message>
  [[gnu::flatten]] void send(NodeId to, const Message& message) {
    const MessageFormat& type = wire().template format<Message>();
    detail::with_packed(type, message,
                        [&host = async_host_, to, &type](Payload payload) { host.send(to, type, payload); });
  }

  /// Keeps the message being handled for later. It is offered again after each message that this node does
  /// handle. That costs nothing, and does not hold up the link.
  void put_off() {
    async_host_.put_off = true;
    async_host_.put_off_key.reset();
  }
  /// The same, with words that complete "It puts the message off, because", for the viewer.
  void put_off(Literal why, std::initializer_list<NamedValue> values = {}) {
    async_host_.put_off_because(why, values);
  }
  /// The same, with a promise: until a later call of `release(key)` or `release_all()`, or a change to one of
  /// the node's edges, the handler would only put this message off again. A run skips those offers, which
  /// keeps a node with many such messages fast. An audit makes them, and so checks the promise.
  void put_off_until(std::uint64_t key, Literal why = {}, std::initializer_list<NamedValue> values = {}) {
    async_host_.put_off_because(why, values, key);
  }
  /// The messages that wait for `key` are offered again, in their usual order. Too early does no harm.
  void release(std::uint64_t key) {
    if (async_host_.put_off_messages != nullptr) async_host_.release(key);
  }
  void release_all() {
    if (async_host_.put_off_messages != nullptr) async_host_.release_all();
  }

  /// Calls `on_timer(key)` after so many ticks, and after the messages of that tick. It replaces a timer with
  /// the same key. Halting and crashing cancel all of a node's timers.
  void set_timer(std::uint32_t key, std::uint64_t ticks) { async_host_.set_timer(key, ticks); }
  /// Does nothing if there is no such timer.
  void cancel_timer(std::uint32_t key) { async_host_.cancel_timer(key); }

  /// In `on_wake`: the sender of the message that is about to be handled, unless the node woke by itself.
  std::optional<NodeId> woken_by() const { return async_host_.woken_by; }

  /// The node's clock, in ticks, for measuring round trips. Clocks of different nodes are not comparable.
  std::uint64_t clock() const;
  /// Whether a link's delay is its weight, as in a network whose weights are latencies.
  bool delay_is_weight() const { return async_host_.knowledge.delay_is_weight; }

 private:
  friend class detail::InnerAsyncHost;

  detail::AsyncHost& async_host_;
};

}  // namespace congest
