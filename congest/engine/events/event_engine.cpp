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
        delays_can_be_zero_(setup.settings.delay == Delay::weight),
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
      advance(std::min({next_change, next_message, timers_.next_time()}));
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
    const NodeId port = rows.quick_port(id, to);
    if (payload.bits > usual_bits_ || port == RowIndex::no_port) [[unlikely]]
      return send_unusual(to, type, payload);
    admit_usual(type, payload.bits);
    add_outgoing(to, port, payload);
  }

 private:
  /// Consecutive events belong to unrelated nodes, so memory is what a turn waits for. It is fetched this
  /// many turns ahead, and what points to it twice as many.
  static constexpr std::ptrdiff_t lead = 3;

  static bool is_alarm(const Envelope& event) { return event.payload.view().bits == 0; }

  void advance(std::uint64_t time) {
    if (time > now && !sends_singly_)
      usual_bits_ = static_cast<std::uint32_t>(std::min<std::uint64_t>(largest_admitted(), 64));
    now = time;
    queue_.advance(now);
  }

  [[gnu::noinline]] void take_messages() {
    queue_.take_due(due_);
    const std::span<const Envelope> events = due_;
    for (const Envelope& event : events.first(std::min<std::size_t>(events.size(), 2 * lead)))
      prefetch_records(event.to);
    count_arrivals(events, !delays_can_be_zero_);
    for (const Envelope& event : events.first(std::min<std::size_t>(events.size(), lead)))
      prefetch_program_and_edges(event.to);
    for (auto event = events.begin(); event != events.end(); ++event) {
      if (events.end() - event > 2 * lead) [[likely]]
        prefetch_records(event[2 * lead].to);
      if (events.end() - event > lead) [[likely]]
        prefetch_program_and_edges(event[lead].to);
      if (is_alarm(*event)) [[unlikely]] {
        --alarms_left_;
        ring_alarm(event->to);
      } else {
        hand_over(*event);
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
    prefetch(program);
    for (std::size_t offset = 64; offset < program_bytes_; offset += 64) prefetch(program + offset);
    process(node).fetch_put_off();
    rows.fetch_neighbours(node);
  }

  void add_outgoing(NodeId to, NodeId port, Payload payload) {
    *outgoing_end_++ = {id, to, port, payload.bits, 0, payload.words[0]};
    if (outgoing_end_ == outgoing_.data() + outgoing_.size()) post_outgoing();
  }

  [[gnu::noinline]] void send_unusual(NodeId to, const MessageFormat& type, Payload payload) {
    const NodeId port = admit(to, type, payload);
    if (!sends_singly_ && payload.bits <= 64 && to != id) return add_outgoing(to, port, payload);
    post_outgoing();
    // A message that is lost draws its delay too, so that the others keep theirs.
    const std::uint64_t arrival = to == id       ? now
                                  : has_changes_ ? changing_arrival(to, payload.bits)
                                                 : timing_.arrival(now, id, to, port, payload.bits);
    longest_delay_ = std::max(longest_delay_, arrival - now);
    report_send(to, type, payload, arrival);
    if (to != id && faults_.draws_loss(id, to))
      return lose({payload, id, to, last_serial()}, LossEvent::Cause::chance);
    queue_.post(arrival, payload, id, to, last_serial());
  }

  std::uint64_t changing_arrival(NodeId to, std::uint32_t bits) {
    const Weight weight = knowledge.delay_is_weight ? Node(*this).edge_to(to).weight : 0;
    return timing_.changing_arrival(now, id, to, weight, bits);
  }

  [[gnu::noinline]] void post_outgoing() {
    const std::span messages(outgoing_.data(), std::exchange(outgoing_end_, outgoing_.data()));
    if (messages.empty()) return;
    timing_.set_arrivals(now, messages);
    std::uint64_t latest = now;
    for (const Departure& message : messages) {
      latest = std::max(latest, message.arrival);
      // The bound changes no value. It lets the compiler drop the code for longer payloads.
      queue_.post(message.arrival, {&message.word, std::min(message.bits, 64U)}, message.from, message.to, 0);
    }
    longest_delay_ = std::max(longest_delay_, latest - now);
  }

  void count_turn() {
    if (--turns_to_check_ > 0) [[likely]]
      return;
    check_in();
    // Often enough that the last report of a run that hangs is within 2% of its turns.
    turns_to_check_ = std::clamp<std::uint64_t>(next_check_ / 64, 1, 256);
    next_check_ += turns_to_check_;
  }

  void check_in() const {
    require_memory(2.0 * sizeof(Envelope) * static_cast<double>(queue_.size()),
                   "holding the messages in flight");
    if (execution_.progress) execution_.progress(progress());
  }

  const Execution& execution_;
  const bool has_changes_;
  const bool sends_singly_;
  const bool delays_can_be_zero_;
  ChangeQueue changes_;
  LinkTiming timing_;
  std::uint64_t longest_delay_ = 0;
  std::size_t program_bytes_;
  /// A message of up to these bits is one word, and may take `admit_usual`. It stays 0 if `sends_singly_`.
  std::uint32_t usual_bits_ = 0;
  /// Messages that have been checked and charged, and have yet to be timed. Only observers and faults need
  /// their serials.
  std::array<Departure, 64> outgoing_{};
  Departure* outgoing_end_ = outgoing_.data();
  std::uint64_t turns_to_check_ = 1;
  std::uint64_t next_check_ = 1;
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
