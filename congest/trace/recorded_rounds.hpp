#pragma once

#include "congest/detail/stored_payload.hpp"
#include "congest/trace/deeds.hpp"
#include "congest/trace/recorded_faults.hpp"

namespace congest {

/// Follows a lockstep trace that has periods. It keeps a round's messages until no change can take them, and
/// then hands them to their receivers.
class RecordedRounds final : public RecordedFaults {
 public:
  using RecordedFaults::RecordedFaults;

  void send(RecordedSend& send) override {
    require_losses_recorded();
    require_no_change_by(send.when, round_ + 1);
    enter(send.when);
    if (last_send_ != round_) deliver_mail();
    last_send_ = round_;
    run_.for_each_receiver(send, [&](NodeId to) { post(send, to); });
  }

  void change(const Change& stated) override {
    const bool was_quiet = is_quiet_;
    const Applied applied = take_change(stated, round_ + 1);
    const std::uint64_t round = stated.when;
    if (last_send_ + 1 < round) deliver_mail();
    if (applied.starts_batch && !was_quiet && (last_send_ == 0 || last_send_ + 1 < round)) {
      run_.busy_rounds.emplace(round, run_.records);
      pass_on({.time = round, .cause = TurnCause::not_quiet});
    }
    enter(round);
    for (const NodeEvent& event : applied.effect.events) {
      RecordedTurn turn{.time = round, .node = event.node, .edge = event.edge};
      if (event.kind == NodeEvent::Kind::cut)
        cut(stated, [&](const Copy& copy) { return cuts(stated, copy.from, copy.to); });
      if (event.kind == NodeEvent::Kind::cut || event.kind == NodeEvent::Kind::wake) continue;
      turn.cause = event.kind == NodeEvent::Kind::edge    ? TurnCause::edge
                   : event.kind == NodeEvent::Kind::crash ? TurnCause::crash
                                                          : TurnCause::restart;
      pass_on(turn);
    }
  }

  void edge(std::uint64_t when, NodeId node, NodeId neighbour) override {
    require_round(when);
    cut_before_telling(node);
    require_losses_recorded();
    tell(node, neighbour);
    pass_on_deed(when, when, node, edge_deed(neighbour));
  }

  void lose(std::uint64_t when, const RecordedLoss& loss) override {
    require_round(when);
    if (owed_.empty()) cut_before_telling(loss.from);
    take_loss(loss);
  }

  void state(std::uint64_t when, NodeId node, std::uint64_t last_turn, std::string deed) override {
    last_turn_ = std::max(last_turn_, last_turn);
    pass_on_deed(when, when + 1, node, std::move(deed));
  }

  void quiet(std::uint64_t when, bool all_done) override {
    require_losses_recorded();
    const bool may_go_on = !all_done || has_changes_left();
    require_no_change_by(when, round_ + 1);
    // Mail takes one more round, unless the run is over. The trace does not show what a node sent itself.
    const std::uint64_t busy = std::max(round_, last_turn_);
    if (when < busy + (last_send_ == busy && !all_done ? 1 : 0) || when > busy + (may_go_on ? 1 : 0))
      throw BadRecord(
          fmt::format("the nodes last run in round {}, so round {} is not when they fall quiet", busy, when));
    enter(when);
    if (last_send_ == when) mail_.clear();
    deliver_mail();
    begin_quiet();
    run_.last_quiet = when;
    pass_on({.time = when + 1, .cause = TurnCause::quiet});
  }

  void finish() override { end_run(round_ + 1); }

 private:
  struct Copy {
    NodeId from;
    NodeId to;
    StoredPayload payload;
  };

  void enter(std::uint64_t round) {
    if (is_quiet_) throw BadRecord("only a change can end a quiet moment");
    if (round < round_)
      throw BadRecord(fmt::format("the rounds run backwards, from {} to {}", round_, round));
    round_ = round;
  }

  void require_round(std::uint64_t round) const {
    if (round != round_) throw BadRecord(fmt::format("it belongs in round {}, not {}", round_, round));
  }

  void post(const RecordedSend& send, NodeId to) {
    if (draws_loss(send.from, to)) {
      owed_.insert({LossEvent::Cause::chance, send.from, to});
    } else if (run_.clique() && !run_.network.alive(to)) {
      owed_.insert({LossEvent::Cause::link_down, send.from, to});
    } else {
      mail_.push_back({send.from, to, StoredPayload(send.payload)});
    }
  }

  void cut(const Change& change, const auto& is_cut) {
    if (run_.clique() && change.is_of_link()) return;
    std::erase_if(mail_, [&](const Copy& copy) {
      if (is_cut(copy)) owed_.insert({LossEvent::Cause::link_down, copy.from, copy.to});
      return is_cut(copy);
    });
  }

  /// A node that hears of several changes may use a link before it hears that the link is down.
  void cut_before_telling(NodeId node) {
    const EdgeChange* next = next_untold(node);
    if (next == nullptr || next->new_weight || last_send_ != round_) return;
    cut({Change::Kind::down},
        [&](const Copy& copy) { return copy.from == node && copy.to == next->neighbour; });
  }

  void deliver_mail() {
    // They come before the record that shows that they arrived.
    for (const Copy& copy : std::exchange(mail_, {}))
      pass_on(
          {run_.records - 1, last_send_ + 1, copy.to, TurnCause::message, copy.from, copy.payload.view()});
  }

  std::uint64_t round_ = 0;
  /// The latest rounds in which anything was sent, and in which a node ran.
  std::uint64_t last_send_ = 0;
  std::uint64_t last_turn_ = 0;
  std::vector<Copy> mail_;
};

}  // namespace congest
