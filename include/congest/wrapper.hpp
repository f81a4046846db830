#pragma once

// A wrapper is a node program that runs another inside itself. It gives the inner program a host of its own,
// which passes everything on to the wrapper's host, except what the wrapper overrides. Engines, searches and
// audits see only the wrapper.

#include "congest/algorithm.hpp"
#include "congest/detail/stored_payload.hpp"

namespace congest::detail {

/// `Base` is `RoundHost` or `AsyncHost`, whatever the outer host is. The two hosts share the node's record,
/// and so its labels, its outputs and `stable`.
template <class Base>
class InnerHost : public Base {
 public:
  /// `known` has the inner program's wire and budget.
  InnerHost(Host& outer, const Knowledge& known) : Base(known, outer.graph) { enter(outer); }

  /// A host that lasts needs this at the start of each turn.
  void enter(Host& outer) {
    outer_ = &outer;
    this->seat(outer.id, *outer.record);
    this->observed = outer.observed;
    this->takes_shortcuts = outer.takes_shortcuts;
    this->row = outer.row;
    this->row_owner = outer.row_owner;
  }

  void send(NodeId to, const MessageFormat& type, Payload payload) override {
    outer_->send(to, type, payload);
  }
  void leave_phase(std::uint32_t next) override { outer_->leave_phase(next); }
  void note(Literal what, std::span<const NamedValue> values) override { outer_->note(what, values); }
  void remark(Literal what, std::span<const NamedValue> values) override { outer_->remark(what, values); }
  NodeId neighbour_id(NodeId name) const override { return outer_->neighbour_id(name); }

 protected:
  Host& outer() const { return *outer_; }

 private:
  Host* outer_ = nullptr;
};

/// For one call of an asynchronous wrapper.
class InnerAsyncHost : public InnerHost<AsyncHost> {
 public:
  InnerAsyncHost(AsyncHost& outer, const Knowledge& known);
  /// For a program that holds another, whose message types are among its own.
  explicit InnerAsyncHost(AsyncNode& node) : InnerAsyncHost(node.async_host_, node.async_host_.knowledge) {}
  ~InnerAsyncHost() override;

  void set_timer(TimerKey key, std::uint64_t ticks) override { outer().set_timer(key, ticks); }
  void cancel_timer(TimerKey key) override { outer().cancel_timer(key); }
  /// Lets the engine keep the message, if the inner program has put it off.
  void pass_on_put_off();

 protected:
  AsyncHost& outer() const { return static_cast<AsyncHost&>(InnerHost::outer()); }
};

/// An asynchronous program whose halting, and whose putting off, concern nobody but its wrapper.
class InnerProcess {
 public:
  /// One with no program counts as halted.
  InnerProcess();
  explicit InnerProcess(std::unique_ptr<AsyncProgram> program);
  template <class User>
  static InnerProcess of() {
    return InnerProcess(std::make_unique<AsyncProgramOf<User>>());
  }
  InnerProcess(const InnerProcess& other);
  InnerProcess(InnerProcess&&) noexcept;
  InnerProcess& operator=(InnerProcess&&) noexcept;
  ~InnerProcess();
  bool operator==(const InnerProcess& other) const;

  /// Makes one call of the program, such as `on_wake` or `on_timer`, and then retries what it has put off.
  /// These four do nothing once it has halted.
  void call(InnerAsyncHost& host, const std::function<void(AsyncProgram&)>& event);
  void deliver(InnerAsyncHost& host, NodeId from, Payload payload);
  template <class Message>
  void deliver(InnerAsyncHost& host, NodeId from, const Message& message) {
    with_packed(host.knowledge.wire.format<Message>(), message,
                [&](Payload payload) { deliver(host, from, payload); });
  }
  /// Also forgets what it has put off from a link that has gone down.
  void change_edge(InnerAsyncHost& host, const EdgeChange& change);

  bool halted() const { return halted_; }
  std::vector<StateEntry> state() const { return program_ ? program_->state() : std::vector<StateEntry>(); }
  /// For one that `of<User>` made.
  template <class User>
  const User& user() const {
    return static_cast<const AsyncProgramOf<User>&>(*program_).user();
  }

 private:
  bool handles(InnerAsyncHost& host, NodeId from, Payload payload);
  void retry_put_off(InnerAsyncHost& host);

  std::unique_ptr<AsyncProgram> program_;
  std::unique_ptr<PutOffMessages> put_off_;
  bool halted_ = true;
};

}  // namespace congest::detail
