// The asynchronous engine: events happen in order of their seeded times.
#include "congest/engine/engines.hpp"
#include "congest/engine/events/event_host.hpp"
#include "congest/engine/events/event_queue.hpp"
#include "congest/engine/events/link_timing.hpp"
#include "congest/engine/events/timer_queue.hpp"
#include "congest/engine/faults/change_list.hpp"
#include "congest/engine/wrappers/wrappers.hpp"
#include "congest/support/platform/memory.hpp"
#include "congest/support/prefetch.hpp"

namespace congest {
namespace {

class EventEngine final : public EventHost {
 public:
  EventEngine(const RunSetup& setup, const Execution& execution)
      : EventHost(setup, execution.observers),
        execution_(execution),
        has_changes_(!setup.changes.empty()),
        sends_singly_(observed || has_faults(setup.settings)),
        changes_(setup.changes),
        timing_(setup.links(), setup.settings, setup.knowledge.bandwidth_bits),
        program_bytes_(std::min<std::size_t>(process(0).program().size_bytes(), 256)) {
    takes_shortcuts = true;
    // An alarm travels through the queue as an empty message.
    const std::vector<std::optional<std::uint64_t>> times = timing_.alarms(setup.settings);
    for (const NodeId node : waking_order(graph.node_count(), setup.settings)) {
      if (times[node]) queue_.post(*times[node], {}, node, node, 0);
    }
    alarms_left_ = queue_.size();
  }

  /// Within a tick come the changes, then the messages, and then the timers.
  void run() {
    for (;; post_outgoing()) {
      const bool quiet = is_quiet();
      if (quiet && (changes_.empty() || !pass_quiet_moment())) return;
      const std::uint64_t next_change = changes_.due(now, quiet);
      const std::uint64_t next_message = queue_.next_time();
      now = std::min({next_change, next_message, timers_.next_time()});
      queue_.advance(now);
      if (now == next_change) {
        for (const Change& change : changes_.take(now)) apply(change);
        check_in();
      } else if (now == next_message) {
        take_messages();
      } else {
        const auto [node, key] = timers_.take_next();
        fire_timer(node, key);
        count_turn();
      }
    }
  }

  std::uint64_t longest_delay() const { return longest_delay_; }

  void send(NodeId to, const MessageFormat& type, Payload payload) override {
    if (payload.bits > 64 || sends_singly_) [[unlikely]]
      return send_at_once(to, type, payload);
    const NodeId port = admit(to, type, payload);
    if (port != to_oneself) timing_.fetch(id, port);
    outgoing_[outgoing_count_++] = {payload.words[0], last_serial(), payload.bits, id, to, port};
    if (outgoing_count_ == outgoing_.size()) post_outgoing();
  }

 private:
  /// Consecutive events belong to unrelated nodes, so memory is what a turn waits for. It is fetched this
  /// many turns ahead, and what points to it twice as many.
  static constexpr std::size_t lead = 4;

  /// A message of one word that has been checked and charged, and has yet to be timed.
  struct Outgoing {
    std::uint64_t word;
    std::uint64_t serial;
    std::uint32_t bits;
    NodeId from;
    NodeId to;
    NodeId port;
    std::uint64_t arrival;
  };

  static bool is_alarm(const Envelope& event) { return event.payload.view().bits == 0; }

  void take_messages() {
    queue_.take_due(due_);
    const std::span<const Envelope> events = due_;
    for (const Envelope& event : events.first(std::min(events.size(), 2 * lead))) prefetch_records(event.to);
    for (std::size_t place = 0; place < events.size(); ++place) {
      if (place + 4 * lead < events.size()) prefetch(&events[place + 4 * lead]);
      if (place + 2 * lead < events.size()) prefetch_records(events[place + 2 * lead].to);
      if (place + lead < events.size()) prefetch_program_and_edges(events[place + lead].to);
      if (const Envelope& event = events[place]; is_alarm(event)) {
        --alarms_left_;
        ring_alarm(event.to);
      } else {
        deliver(event);
      }
      count_turn();
    }
  }

  /// The alarm of a node that is awake, or has crashed, is still in the queue but counts for nothing.
  bool is_quiet() {
    if (queue_.size() > alarms_left_ || timers_.next_time() != detail::never) return false;
    const auto sleeps = [this](NodeId node) { return !process(node).awake() && process(node).alive(); };
    while (first_sleeper_ < graph.node_count() && !sleeps(first_sleeper_)) ++first_sleeper_;
    return alarms_left_ == 0 || first_sleeper_ == graph.node_count();
  }

  void cut_messages(const Change& change) override {
    const auto is_cut = [&](const Envelope& event) {
      return !is_alarm(event) && cuts(change, event.from, event.to);
    };
    for (const Envelope& message : queue_.take_where(is_cut)) {
      timing_.clear(message.from, message.to);
      lose(message, LossEvent::Cause::link_down);
    }
  }

  void timer_changed(detail::TimerKey key, std::optional<std::uint64_t> due) override {
    due ? timers_.set({id, key}, *due) : timers_.cancel({id, key});
    EventHost::timer_changed(key, due);
  }

  void prefetch_records(NodeId node) const {
    prefetch(&process(node));
    rows.fetch_place(node);
  }

  void prefetch_program_and_edges(NodeId node) const {
    const char* program = reinterpret_cast<const char*>(&process(node).program());
    for (std::size_t offset = 0; offset < program_bytes_; offset += 64) prefetch(program + offset);
    rows.fetch_neighbours(node);
  }

  [[gnu::always_inline]] std::uint64_t arrival_of(NodeId from, NodeId to, NodeId port, std::uint32_t bits) {
    if (port == to_oneself) return now;
    const std::uint64_t arrival = timing_.arrival(now, from, to, port, bits);
    longest_delay_ = std::max(longest_delay_, arrival - now);
    return arrival;
  }

  [[gnu::noinline]] void send_at_once(NodeId to, const MessageFormat& type, Payload payload) {
    const NodeId port = admit(to, type, payload);
    post_outgoing();
    // A message that is lost draws its delay too, so that the others keep theirs.
    const std::uint64_t arrival = has_changes_ && to != id ? changing_arrival(to, payload.bits)
                                                           : arrival_of(id, to, port, payload.bits);
    report_send(to, type, payload, arrival);
    if (to != id && faults_.draws_loss(id, to))
      return lose({payload, id, to, last_serial()}, LossEvent::Cause::chance);
    queue_.post(arrival, payload, id, to, last_serial());
  }

  std::uint64_t changing_arrival(NodeId to, std::uint32_t bits) {
    const Weight weight = knowledge.delay_is_weight ? Node(*this).edge_to(to).weight : 0;
    const std::uint64_t arrival = timing_.changing_arrival(now, id, to, weight, bits);
    longest_delay_ = std::max(longest_delay_, arrival - now);
    return arrival;
  }

  /// Timing and posting a message is one long chain of dependent steps. In a loop of their own, the chains of
  /// several messages overlap. The order is that of sending, so the run is the same.
  [[gnu::noinline]] void post_outgoing() {
    const auto messages = std::span(outgoing_).first(std::exchange(outgoing_count_, 0));
    for (Outgoing& message : messages)
      message.arrival = arrival_of(message.from, message.to, message.port, message.bits);
    for (const Outgoing& message : messages) {
      // The bound changes no value. It lets the compiler drop the code for longer payloads.
      const Payload one_word{&message.word, std::min(message.bits, 64U)};
      queue_.post(message.arrival, one_word, message.from, message.to, message.serial);
    }
  }

  void count_turn() {
    if (++turns_ < next_check_) return;
    check_in();
    // Often enough that the last report of a run that hangs is within 2% of its turns.
    next_check_ = turns_ + std::min<std::uint64_t>(turns_ / 64, 256);
  }

  void check_in() const {
    require_memory(2.0 * sizeof(Envelope) * static_cast<double>(queue_.size()),
                   "holding the messages in flight");
    if (execution_.progress) execution_.progress(progress());
  }

  const Execution& execution_;
  const bool has_changes_;
  const bool sends_singly_;
  ChangeQueue changes_;
  LinkTiming timing_;
  std::uint64_t longest_delay_ = 0;
  std::size_t program_bytes_;
  std::array<Outgoing, 64> outgoing_{};
  std::size_t outgoing_count_ = 0;
  std::uint64_t turns_ = 0;
  std::uint64_t next_check_ = 0;
  std::size_t alarms_left_ = 0;
  /// No node before it is waiting for its alarm.
  NodeId first_sleeper_ = 0;
  TimerQueue timers_;
  std::vector<Envelope> due_;
  EventQueue queue_;
};

}  // namespace

std::vector<NodeOutput> run_events(const RunSetup& setup, const Execution& execution, Report& report) {
  EventEngine engine(setup, execution);
  engine.run();
  report.longest_delay = engine.longest_delay();
  return engine.conclude(report);
}

}  // namespace congest
