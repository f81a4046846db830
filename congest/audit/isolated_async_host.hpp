#pragma once

#include <deque>

#include "congest/audit/isolated_host.hpp"
#include "congest/engine/events/async_process.hpp"

namespace congest {

class IsolatedAsyncHost final : public IsolatedHost<ProcessHost> {
 public:
  using IsolatedHost::IsolatedHost;

  void run() {
    AsyncProcess process(algorithm_);
    outcome_.put_off.resize(knowledge.wire.types().size());
    for (std::uint64_t turn = 0; await_arrivals(); unread_ = unread_.subspan(1)) {
      const InboxSlice::Arrival& arrival = unread_.front();
      if (arrival.when != now || arrival.cause == TurnCause::timer || arrival.cause == TurnCause::quiet)
        require_own_mail_delivered();
      if (arrival.cause == TurnCause::quiet) {
        end_period(process.record().output, process.is_done());
        continue;
      }
      outcome_.last_turn = turn++;
      ran_at_ = now = arrival.when;
      if (!process.awake() && arrival.cause != TurnCause::crash) outcome_.level_times.push_back(now);
      take_turn(process, arrival);
      if (process.record().halted)
        outcome_.halted = process.alive() ? std::min(outcome_.halted, now) : detail::never;
    }
    require_own_mail_delivered();
    outcome_.done = process.is_done();
    outcome_.output = process.take_output();
  }

  void send(NodeId to, const MessageFormat& /*type*/, Payload payload) override {
    if (to != id) return report_send({&to, 1}, payload);
    own_mail_.push_back({payload, id, id});
  }

  void leave_phase(std::uint32_t next) override {
    outcome_.highest_phase = std::max(outcome_.highest_phase, next);
    outcome_.level_times.resize(std::size_t{outcome_.highest_phase} + 1, now);
  }

  void offered(const Envelope& message, bool retry, bool was_put_off) override {
    if (was_put_off && !retry) ++outcome_.put_off[knowledge.wire.type_of(message.payload.view()).tag];
  }

  void dropped(const Envelope& message) override {
    if (message.from != id) report_deed(put_off_deed(message.from));
  }

  void timer_changed(detail::TimerKey key, std::optional<std::uint64_t> due) override {
    report_deed(timer_deed(key, due));
  }

 private:
  void take_turn(AsyncProcess& process, const InboxSlice::Arrival& arrival) {
    const NodeId node = task_.node;
    if (arrival.cause == TurnCause::alarm) return process.wake(*this, node);
    if (arrival.cause == TurnCause::timer) return process.fire_timer(*this, node, slice_.key(arrival));
    if (arrival.cause == TurnCause::edge) return process.change_edge(*this, node, slice_.edge(arrival));
    if (arrival.cause == TurnCause::restart) return process.restart(*this, node);
    if (arrival.cause == TurnCause::crash) {
      own_mail_.clear();
      return process.crash(*this, node, algorithm_);
    }
    if (arrival.cause == TurnCause::message) {
      return process.deliver(*this, {slice_.payload(arrival), arrival.from, node});
    }
    if (own_mail_.empty()) throw RunFailure("it has sent itself no message that could arrive now");
    const Envelope message = std::move(own_mail_.front());
    own_mail_.pop_front();
    process.deliver(*this, message);
  }

  void require_own_mail_delivered() const {
    if (!own_mail_.empty()) throw RunFailure("it has sent itself a message that the trace does not deliver");
  }

  std::deque<Envelope> own_mail_;
};

}  // namespace congest
