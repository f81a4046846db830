// Reliable delivery by the alternating bit protocol. Each link end sends one message at a time, and repeats
// it until a Got comes back. On a FIFO link, one bit tells a new message from a copy of the last.
#include <list>
#include <map>
#include <set>

#include "congest/engine/wrappers/wrappers.hpp"

namespace congest {
namespace {

/// The wrapper never halts, since its last Got may be lost and must then be given again.
class Reliable final : public detail::AsyncProgram {
 public:
  explicit Reliable(const RunSetup& inner) : inner_(inner), process_(inner.algorithm.make_async_program()) {}

  void on_wake(detail::AsyncHost& engine) override {
    Turn turn(*this, engine);
    process_.call(turn, [&](AsyncProgram& program) { program.on_wake(turn); });
    cancel_timers_if_halted(engine);
  }

  void on_message(detail::AsyncHost& engine, NodeId from, Payload payload) override {
    const Frame frame = Frame::read(inner_.knowledge.wire, engine.knowledge.wire, payload);
    if (!frame.inner_message) return on_got(engine, from, frame.flag);
    if (from != engine.id && !acknowledge(engine, from, frame.flag)) return;
    Turn turn(*this, engine);
    process_.deliver(turn, from, frame.inner_message->view());
    cancel_timers_if_halted(engine);
  }

  void on_timer(detail::AsyncHost& engine, detail::TimerKey key) override {
    if (key >= first_link_timer) {
      engine.note("resent", {});
      return send_head(engine, static_cast<NodeId>(key - first_link_timer));
    }
    inner_timers_.erase(key);
    Turn turn(*this, engine);
    process_.call(turn, [&](AsyncProgram& program) { program.on_timer(turn, key); });
    cancel_timers_if_halted(engine);
  }

  void on_change(detail::AsyncHost& engine, const EdgeChange& change) override {
    if (!change.new_weight) {
      links_.erase(change.neighbour);
      engine.cancel_timer(first_link_timer + change.neighbour);
    }
    Turn turn(*this, engine);
    process_.change_edge(turn, change);
    cancel_timers_if_halted(engine);
  }

  bool has_finished() const override { return process_.halted(); }

  std::vector<StateEntry> state() const override {
    std::size_t waiting = 0;
    for (const auto& [neighbour, link] : links_) waiting += link.queue.size();
    std::vector<StateEntry> entries = process_.state();
    entries.push_back({"unacknowledged", std::to_string(waiting)});
    return entries;
  }

  std::unique_ptr<AsyncProgram> clone() const override { return std::make_unique<Reliable>(*this); }

  bool same_state(const AsyncProgram& other) const override {
    const auto& that = static_cast<const Reliable&>(other);
    return links_ == that.links_ && inner_timers_ == that.inner_timers_ && process_ == that.process_;
  }

 private:
  /// A link's timer has this key plus the neighbour's id.
  static constexpr detail::TimerKey first_link_timer = detail::TimerKey{1} << 32;

  struct Link {
    /// Only the first has been sent.
    std::list<StoredPayload> queue;
    /// The bits of that message, and of the next new one to arrive.
    bool out = false;
    bool in = false;
    bool operator==(const Link&) const = default;
  };

  class Turn final : public detail::InnerAsyncHost {
   public:
    Turn(Reliable& wrapper, detail::AsyncHost& engine)
        : InnerAsyncHost(engine, wrapper.inner_.knowledge), wrapper_(wrapper) {}

    void send(NodeId to, const MessageFormat& /*type*/, Payload payload) override {
      // A message to oneself crosses no link, and so cannot be lost.
      if (to == id) return Frame{false, StoredPayload(payload)}.send(knowledge.wire, outer(), to);
      std::list<StoredPayload>& queue = wrapper_.links_[to].queue;
      queue.emplace_back(payload);
      if (queue.size() == 1) wrapper_.send_head(outer(), to);
    }
    void set_timer(detail::TimerKey key, std::uint64_t ticks) override {
      wrapper_.inner_timers_.insert(key);
      outer().set_timer(key, ticks);
    }
    void cancel_timer(detail::TimerKey key) override {
      wrapper_.inner_timers_.erase(key);
      outer().cancel_timer(key);
    }

   private:
    Reliable& wrapper_;
  };

  void send_head(detail::AsyncHost& engine, NodeId to) {
    const Link& link = links_.at(to);
    Frame{link.out, link.queue.front()}.send(inner_.knowledge.wire, engine, to);
    engine.set_timer(first_link_timer + to, 2 * longest_delay(engine, to) + 1);
  }

  /// Any wait is correct. One that outlasts a round trip sends no needless copy.
  std::uint64_t longest_delay(detail::AsyncHost& engine, NodeId to) const {
    const Settings& settings = inner_.settings;
    // On a paced link, a message and a Got can each hold the other up by a tick.
    const std::uint64_t pacing = settings.links == Links::paced ? 1 : 0;
    if (settings.delay == Delay::weight)
      return static_cast<std::uint64_t>(AsyncNode(engine).edge_to(to).weight) + pacing;
    return (settings.delay == Delay::unit ? 1 : longest_uniform_delay) + pacing;
  }

  /// Returns whether the message is new.
  bool acknowledge(detail::AsyncHost& engine, NodeId from, bool bit) {
    Frame{bit}.send(inner_.knowledge.wire, engine, from);
    Link& link = links_[from];
    if (bit != link.in) {
      engine.note("duplicate", {});
      return false;
    }
    link.in = !link.in;
    return true;
  }

  void on_got(detail::AsyncHost& engine, NodeId from, bool bit) {
    Link& link = links_[from];
    if (link.queue.empty() || bit != link.out) return;
    link.queue.pop_front();
    link.out = !link.out;
    link.queue.empty() ? engine.cancel_timer(first_link_timer + from) : send_head(engine, from);
  }

  /// The engine would do this for a program that it ran itself.
  void cancel_timers_if_halted(detail::AsyncHost& engine) {
    if (!process_.halted()) return;
    for (const detail::TimerKey key : std::exchange(inner_timers_, {})) engine.cancel_timer(key);
  }

  const RunSetup& inner_;
  detail::InnerProcess process_;
  std::map<NodeId, Link> links_;
  std::set<detail::TimerKey> inner_timers_;
};

}  // namespace

void wrap_in_reliable(const RunSetup& inner, Algorithm& algorithm, Knowledge& knowledge) {
  add_frames(knowledge, "Got", "sequence", "sequence");
  algorithm.glossary.insert(
      algorithm.glossary.end(),
      {{knowledge.wire.types().back().name, "The message with this sequence bit has arrived."},
       {"put off", "The program cannot handle the message yet, so the wrapper keeps it."},
       {"resent", "No Got came back in time, so the node sends the message again."},
       {"duplicate", "The node already has this message. It only repeats its Got."}});
  algorithm.make_async_program = [&inner] { return std::make_unique<Reliable>(inner); };
  add_memory(algorithm, 300, 150);
  // They speak of messages that are sent once, and that nobody acknowledges.
  algorithm.bounds = nullptr;
  algorithm.graph_bounds = nullptr;
}

}  // namespace congest
