#pragma once

#include "congest/audit/isolated_host.hpp"
#include "congest/engine/faults/changing_network.hpp"

namespace congest {

class IsolatedRoundHost final : public IsolatedHost<detail::RoundHost> {
 public:
  using IsolatedHost::IsolatedHost;

  void run() {
    program_ = algorithm_.make_round_program();
    if (algorithm_.make_common) common_ = algorithm_.make_common(graph.node_count());
    common = common_.get();
    seat(task_.node, record_);
    wake_round = 1;
    for (round = 1; (!record_.halted || task_.has_periods) && round <= task_.last_round;
         round = next_round()) {
      outcome_.last_turn = round;
      for (; !unread_.empty() && unread_[0].when == round && unread_[0].cause != TurnCause::message;
           unread_ = unread_.subspan(1))
        take_change(unread_[0]);
      const bool has_mail = open_mail();
      if (!record_.halted && (has_mail || wake_round == round)) take_turn();
    }
    outcome_.done = record_.halted;
    leave_phase(record_.phase);
    outcome_.output = std::move(record_.output);
  }

  void send(NodeId to, const MessageFormat& type, Payload payload) override {
    multicast({&to, 1}, type, payload);
  }

  void multicast(std::span<const NodeId> to, const MessageFormat& type, Payload payload) override {
    if (is_announcement(type) && !to.empty()) throw ModelViolation(type.name + " can only be broadcast");
    others_.clear();
    for (const NodeId receiver : to) {
      if (receiver == id) own_mail_.emplace_back(payload);
      if (receiver != id) others_.push_back(receiver);
    }
    if (!others_.empty()) report_send(others_, payload);
  }

  void broadcast(const MessageFormat& type, Payload payload) override {
    if (algorithm_.model != Model::clique) {
      std::vector<NodeId> neighbours;
      for (const OwnEdge edge : own_edges()) neighbours.push_back(edge.neighbour);
      return multicast(neighbours, type, payload);
    }
    if (is_announcement(type)) own_mail_.emplace_back(payload);
    if (graph.node_count() > 1) report_send({}, payload);
  }

  void leave_phase(std::uint32_t next) override {
    if (record_.cluster) outcome_.clusters.push_back({record_.phase, *record_.cluster});
    outcome_.highest_phase = std::max(outcome_.highest_phase, next);
  }

 private:
  bool is_announcement(const MessageFormat& type) const {
    return common_ && type.key == common_->announcement_key();
  }

  void take_change(const InboxSlice::Arrival& arrival) {
    const bool is_busy = wake_round != detail::never || !own_mail_.empty();
    if (arrival.cause == TurnCause::not_quiet) {
      if (is_busy) outcome_.busy_rounds.push_back(round);
    } else if (arrival.cause == TurnCause::quiet) {
      if (is_busy && !record_.halted) throw RunFailure("it is awake, so the network is not quiet");
      end_period(record_.output, record_.halted);
    } else if (arrival.cause == TurnCause::crash) {
      crash();
    } else if (arrival.cause == TurnCause::restart) {
      record_ = {.stable = record_.stable};
      wake_round = round;
    } else if (record_.halted) {
      report_deed(edge_deed(arrival.from));
    } else {
      untold_.push_back(slice_.edge(arrival));
      wake_round = round;
    }
  }

  void crash() {
    record_ = crashed_record(record_);
    program_ = algorithm_.make_round_program();
    row = (row_owner = std::make_shared<detail::EdgeRow>()).get();
    untold_.clear();
    own_mail_.clear();
    wake_round = outcome_.halted = detail::never;
    ran_at_ = round;
  }

  void take_turn() {
    for (const EdgeChange& change : std::exchange(untold_, {})) {
      report_deed(edge_deed(change.neighbour));
      row = (row_owner = changed_row(*this, change)).get();
      if (!record_.halted) program_->on_change(*this, change);
    }
    wake_round = round + 1;
    if (!record_.halted) program_->on_round(*this);
    ran_at_ = round;
    if (!record_.halted) return;
    outcome_.halted = round;
    wake_round = detail::never;
  }

  std::uint64_t next_round() {
    const std::uint64_t next_mail = await_arrivals() ? unread_.front().when : detail::never;
    return own_mail_.empty() ? std::min(wake_round, next_mail) : round + 1;
  }

  /// Returns whether any of this round's mail wakes the node, as all but its own announcements do.
  bool open_mail() {
    inbox_.clear();
    announcements_.clear();
    bool wakes = false;
    const auto take = [&](NodeId from, Payload payload) {
      const bool announced = is_announcement(knowledge.wire.type_of(payload));
      (announced ? announcements_ : inbox_).push_back(detail::Delivery::of(from, payload));
      wakes = wakes || !announced || from != id;
    };
    const auto take_senders_below = [&](NodeId end) {
      for (; !unread_.empty() && unread_[0].when == round && unread_[0].cause == TurnCause::message &&
             unread_[0].from < end;
           unread_ = unread_.subspan(1)) {
        take(unread_[0].from, slice_.payload(unread_[0]));
      }
    };
    opened_own_mail_ = std::exchange(own_mail_, {});
    take_senders_below(id);
    for (const StoredPayload& payload : opened_own_mail_) take(id, payload.view());
    take_senders_below(graph.node_count());
    inbox = inbox_;
    announcements = announcements_;
    if (!announcements.empty())
      common_->learn(knowledge.wire.type_of(announcements[0].payload()), announcements);
    return wakes;
  }

  std::unique_ptr<detail::RoundProgram> program_;
  NodeRecord record_;
  std::vector<EdgeChange> untold_;
  std::unique_ptr<detail::CommonState> common_;
  /// A trace holds neither what a node sends itself nor its own copy of an announcement.
  std::vector<StoredPayload> own_mail_;
  std::vector<StoredPayload> opened_own_mail_;
  std::vector<detail::Delivery> inbox_;
  std::vector<detail::Delivery> announcements_;
  std::vector<NodeId> others_;
};

}  // namespace congest
