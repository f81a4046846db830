#pragma once

#include "congest/engine/events/async_process.hpp"
#include "congest/engine/events/tick_loads.hpp"
#include "congest/engine/faults/fault_log.hpp"
#include "congest/engine/ledger.hpp"
#include "congest/run.hpp"
#include "congest/support/platform/memory.hpp"

namespace congest {

/// The nodes of an asynchronous run, with their ledger and observers. A subclass takes the
/// sends, and decides the order of events.
class EventHost : public ProcessHost {
 public:
  EventHost(const RunSetup& setup, std::span<Observer* const> observers);

  /// These three each give a node a turn at the time `now`.
  void ring_alarm(NodeId node);
  void fire_timer(NodeId node, detail::TimerKey key);
  void deliver(const Envelope& message) {
    count_arrivals({&message, 1}, false);
    hand_over(message);
  }

  /// Applies a change at the time `now`, with all the turns that it causes. Returns whether it had an effect.
  bool apply(const Change& change);
  /// Call at each quiet moment that a change will end. Returns false if the nodes' result is wrong, and then
  /// the run should `conclude`.
  bool pass_quiet_moment();
  /// Call once it is quiet. Throws `RunFailure` if a node should have halted, and has not.
  std::vector<NodeOutput> conclude(Report& report);

  const AsyncProcess& process(NodeId node) const { return processes_[node]; }
  const ChangingNetwork& network() const { return faults_.network(); }
  std::uint64_t messages() const { return ledger_.messages(); }
  Progress progress() const { return {now, messages(), false, 0, ledger_.bits(), Model::async}; }

 protected:
  /// The two halves of `deliver`. `whole_tick` says that no link delivers anything else at this time.
  void count_arrivals(std::span<const Envelope> messages, bool whole_tick);
  [[gnu::always_inline]] void hand_over(const Envelope& message) {
    if (observed) [[unlikely]]
      report_arrival(message);
    take_turn(message.to, [&](AsyncProcess& running) { running.deliver(*this, message); });
  }

  /// Checks a message of the running node, and charges it. Returns the port, or `to_oneself`.
  NodeId admit(NodeId to, const MessageFormat& type, Payload payload) {
    const NodeId port = check_send(to, type, payload);
    ++sent_;
    if (port == to_oneself) return port;
    ledger_.charge(record->phase, type, 1, payload.bits, now);
    ledger_.observe_link({payload.bits, now, id, to});
    return port;
  }
  /// The same for a message on a link that exists, if one as large was admitted in an earlier tick. It is
  /// then within the budget, and sets no record.
  void admit_usual(const MessageFormat& type, std::uint32_t bits) {
    ledger_.charge_again(record->phase, type, 1, bits);
    ++sent_;
  }
  std::uint64_t largest_admitted() const { return ledger_.max_message_bits(); }
  /// The number of the message last admitted.
  std::uint64_t last_serial() const { return sent_ - 1; }
  /// Tells the observers of the message last admitted.
  void report_send(NodeId to, const MessageFormat& type, Payload payload, std::uint64_t arrival);

  /// Call for a message that will never arrive.
  void lose(const Envelope& message, LossEvent::Cause cause);
  /// A subclass with changes takes out the messages in flight that this one `cuts`, and calls `lose` for
  /// each.
  virtual void cut_messages(const Change& /*change*/) {}
  /// A subclass with timers calls this too.
  void timer_changed(detail::TimerKey key, std::optional<std::uint64_t> due) override;

  std::span<Observer* const> observers_;
  FaultLog faults_;

 private:
  void leave_phase(std::uint32_t next) final;
  void note(Literal what, std::span<const NamedValue> values) final;
  void remark(Literal what, std::span<const NamedValue> values) final;
  void offered(const Envelope& message, bool retry, bool was_put_off) final;
  void dropped(const Envelope& message) final { lose(message, LossEvent::Cause::put_off); }
  void take(const NodeEvent& event, const Change& change);
  bool all_are_done() const { return std::ranges::all_of(processes_, &AsyncProcess::is_done); }
  std::vector<NodeOutput> copy_outputs() const;
  QuietMoment quiet_moment() const { return {now, last_event_, messages(), ledger_.bits()}; }
  void reach_level(std::uint32_t level);
  template <class Action>
  [[gnu::always_inline]] void take_turn(NodeId node, const Action& action) {
    AsyncProcess& running = processes_[node];
    if (!running.awake()) [[unlikely]]
      reach_level(0);
    try {
      action(running);
    } catch (...) {
      fail_in_turn();
    }
    if (observed) [[unlikely]]
      report_turn(node);
    if (sent_ > send_limit_) [[unlikely]]
      check_message_limit();
  }
  [[gnu::noinline]] void report_arrival(const Envelope& message) const;
  [[gnu::noinline]] void report_turn(NodeId node) const;
  [[noreturn]] void fail_in_turn() const;
  /// Under a synchronizer, only the program's own messages count.
  void check_message_limit() const;
  [[noreturn]] void fail_past(std::string_view limit) const;
  [[noreturn]] void fail_endless(std::string_view counted_thing) const;
  std::string who_waits() const;

  const Algorithm& algorithm_;
  HugeVector<AsyncProcess> processes_;
  Ledger ledger_;
  TickLoads tick_loads_;
  std::uint64_t sent_ = 0;
  std::uint64_t send_limit_;
  /// The types of wrappers come after these.
  std::size_t program_types_;
  std::uint64_t timers_fired_ = 0;
  /// The last delivery over a link, timer or change.
  std::uint64_t last_event_ = 0;
  /// Until the end, each `mean` holds the sum.
  std::vector<LevelRow> levels_;
};

/// When an asynchronous run is taken to be endless, unless `Settings::max_messages` says otherwise.
std::uint64_t message_limit(const RunSetup& setup);

}  // namespace congest
