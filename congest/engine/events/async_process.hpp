#pragma once

#include <set>

#include "congest/algorithm.hpp"
#include "congest/engine/diagnosis.hpp"
#include "congest/engine/events/envelope.hpp"
#include "congest/engine/faults/changing_network.hpp"
#include "congest/graph/row_index.hpp"
#include "congest/support/prefetch.hpp"

namespace congest {

class AsyncProcess;

/// A host that wants to know what became of each message and timer.
class ProcessHost : public detail::AsyncHost {
 public:
  using AsyncHost::AsyncHost;
  virtual void offered(const Envelope& /*message*/, bool /*retry*/, bool /*was_put_off*/) {}
  /// A message that was put off is lost, with its link or in a crash.
  virtual void dropped(const Envelope& /*message*/) {}
  /// The running node has set a timer for the tick `due`, or if that is absent has cancelled one that it had.
  virtual void timer_changed(detail::TimerKey /*key*/, std::optional<std::uint64_t> /*due*/) {}

  void set_timer(detail::TimerKey key, std::uint64_t ticks) final;
  void cancel_timer(detail::TimerKey key) final;

  /// Throws `ModelViolation` unless the running node may send this. Returns the port, or `to_oneself`.
  [[gnu::always_inline]] NodeId check_send(NodeId to, const MessageFormat& type, Payload payload) const {
    if (to == id) return to_oneself;
    const NodeId port = row == nullptr ? rows.port(id, to) : row->port(to).value_or(RowIndex::no_port);
    if (port == RowIndex::no_port) fail_no_link(to, type.name);
    if (payload.bits > knowledge.bandwidth_bits) fail_over_budget(to, type, payload.bits);
    return port;
  }

  static constexpr NodeId to_oneself = ~NodeId{0};
  /// Unless this is set, `offered` hears only of messages that were put off.
  bool hears_all_offers = true;
  /// The links.
  RowIndex rows{graph};

 private:
  friend class AsyncProcess;

  [[noreturn]] void fail_over_budget(NodeId to, const MessageFormat& type, std::uint32_t bits) const;

  AsyncProcess* running_ = nullptr;
};

/// One asynchronous node: the rules for waking, putting off, retrying, timers and crashes, whoever decides
/// the order of events.
class alignas(64) AsyncProcess {
 public:
  explicit AsyncProcess(const Algorithm& algorithm);
  AsyncProcess(const AsyncProcess& other);
  AsyncProcess(AsyncProcess&&) noexcept;
  AsyncProcess& operator=(AsyncProcess&&) noexcept;
  ~AsyncProcess();

  /// The node wakes by itself, unless it is awake or has crashed.
  void wake(ProcessHost& host, NodeId node);
  /// Wakes the node if need be, offers it the message, and then retries what it had put off.
  /// A halted node drops the message.
  void deliver(ProcessHost& host, const Envelope& message) {
    seat(host, message.to);
    if (!awake_) [[unlikely]]
      start(host, message.from);
    if (record_.halted) return;
    if (!handles(host, message, false)) return keep(host, message);
    if (put_off_ || extras_) end_turn(host);
  }
  /// One of its timers runs out.
  void fire_timer(ProcessHost& host, NodeId node, detail::TimerKey key);
  /// For a node that is awake. Its edges change even if it has halted.
  void change_edge(ProcessHost& host, NodeId node, const EdgeChange& change);
  /// Until it restarts, the node has no edges, and counts as halted.
  void crash(ProcessHost& host, NodeId node, const Algorithm& algorithm);
  void restart(ProcessHost& host, NodeId node);

  bool awake() const { return awake_; }
  bool alive() const { return record_.output.alive; }
  /// Whether a run of a program that halts may end with this node as it is.
  bool is_done() const { return record_.halted || program_->has_finished(); }
  const NodeRecord& record() const { return record_; }
  NodeOutput take_output() { return record_.take_output(); }
  const detail::AsyncProgram& program() const { return *program_; }
  std::uint32_t& highest_level() { return highest_level_; }
  /// Hints that it will soon have a turn, which looks at what it has put off.
  void fetch_put_off() const { prefetch(put_off_ ? static_cast<const void*>(put_off_.get()) : this); }
  /// What the node awaits and what it has put off. Empty once it has halted.
  std::string describe_wait(const Wire& wire) const;
  bool same_state(const AsyncProcess& other) const;

 private:
  friend class ProcessHost;

  /// What most runs never need.
  struct Extras {
    SharedRow row;
    std::set<detail::TimerKey> timers;
  };

  void seat(ProcessHost& host, NodeId node) {
    host.seat(node, record_);
    host.running_ = this;
    host.row = own_row();
    host.put_off_messages = put_off_.get();
  }
  const detail::EdgeRow* own_row() const { return extras_ ? extras_->row.get() : nullptr; }
  Extras& extras();
  const std::set<detail::TimerKey>& timers() const;
  void start(ProcessHost& host, std::optional<NodeId> woken_by);
  void drop_put_off(ProcessHost& host, std::optional<NodeId> from);
  [[gnu::noinline]] void keep(const ProcessHost& host, const Envelope& message);
  /// Retries what it has put off, and cancels its timers if it has halted.
  [[gnu::noinline]] void end_turn(ProcessHost& host);

  bool handles(ProcessHost& host, const Envelope& message, bool retry) {
    host.put_off = false;
    program_->on_message(host, message.from, message.payload.view());
    if (host.put_off || host.hears_all_offers) host.offered(message, retry, host.put_off);
    return !host.put_off;
  }

  // What every turn reads comes first, so that it shares a cache line.
  std::unique_ptr<detail::AsyncProgram> program_;
  std::unique_ptr<detail::PutOffMessages> put_off_;
  std::unique_ptr<Extras> extras_;
  bool awake_ = false;
  /// For the report alone, and so no part of its state.
  std::uint32_t highest_level_ = 0;
  NodeRecord record_;
};

}  // namespace congest
