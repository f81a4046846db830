#pragma once

#include "congest/audit/replay_format.hpp"
#include "congest/trace/deeds.hpp"

namespace congest {

/// What the hosts of both kinds do: they report sends and labels instead of acting on them.
template <class Base>
class IsolatedHost : public Base {
 public:
  IsolatedHost(const RunSetup& setup, const ReplayTask& task, Channel& channel, ReplayOutcome& outcome)
      : Base(setup.knowledge, setup.graph),
        algorithm_(setup.algorithm),
        task_(task),
        outcome_(outcome),
        channel_(channel) {
    read_slice();
  }

  void note(Literal what, std::span<const NamedValue> /*values*/) final { ++outcome_.events[what.c_str()]; }

 protected:
  /// Whether anything more arrives. Payloads from earlier calls may not outlast this one.
  bool await_arrivals() {
    while (unread_.empty() && !slice_.is_last) {
      channel_.put(ReplyKind::next_slice);
      channel_.flush();
      read_slice();
    }
    return !unread_.empty();
  }

  void report_send(std::span<const NodeId> to, Payload payload) {
    send_.turn = outcome_.last_turn;
    send_.to.assign(to.begin(), to.end());
    send_.words.assign(payload.words, payload.words + payload.word_count());
    send_.bits = payload.bits;
    send_.phase = this->record->phase;
    send_.step = this->record->step.view();
    channel_.put(ReplyKind::send);
    send_.write(channel_);
  }

  void report_deed(std::string words) {
    channel_.put(ReplyKind::send);
    ReplayedSend{.turn = outcome_.last_turn, .deed = std::move(words)}.write(channel_);
  }

  void end_period(const NodeOutput& output, bool done) {
    ++periods_;
    if (ran_at_) report_deed(state_deed(periods_, *std::exchange(ran_at_, std::nullopt), done, output));
  }

  /// When the node last ran or crashed, if that was in this period.
  std::optional<std::uint64_t> ran_at_;
  const Algorithm& algorithm_;
  const ReplayTask& task_;
  ReplayOutcome& outcome_;
  InboxSlice slice_;
  std::span<const InboxSlice::Arrival> unread_;

 private:
  void read_slice() {
    slice_.read(channel_);
    unread_ = slice_.arrivals;
  }

  Channel& channel_;
  ReplayedSend send_;
  std::uint64_t periods_ = 0;
};

}  // namespace congest
