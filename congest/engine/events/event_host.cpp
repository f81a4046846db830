#include "congest/engine/events/event_host.hpp"

#include <fmt/format.h>

#include "congest/engine/diagnosis.hpp"
#include "congest/engine/progress.hpp"
#include "congest/engine/verification.hpp"
#include "congest/error.hpp"
#include "congest/support/text.hpp"

namespace congest {

std::uint64_t message_limit(const RunSetup& setup) {
  // A synchronized run has a limit of rounds.
  if (setup.algorithm.lockstep_model) return setup.settings.max_messages.value_or(detail::never);
  const std::uint64_t nodes = std::min<NodeId>(setup.graph.node_count(), 100'000'000);
  // Each change may make the nodes start again.
  const std::uint64_t starts = std::uint64_t{1} + setup.knowledge.widths.changes;
  // Reliable delivery sends a message and its Got until both arrive.
  const double arrives = 1 - std::min(setup.settings.loss, 0.99);
  const auto copies = setup.settings.reliable ? static_cast<std::uint64_t>(2 / (arrives * arrives)) : 1;
  const std::uint64_t times = starts * copies;
  return setup.settings.max_messages.value_or(std::min(10'000 + 100 * nodes * nodes, UINT64_MAX / times) *
                                              times);
}

EventHost::EventHost(const RunSetup& setup, std::span<Observer* const> observers)
    : ProcessHost(setup.knowledge, setup.graph),
      observers_(observers),
      faults_(setup, observers),
      algorithm_(setup.algorithm),
      ledger_(setup.knowledge.wire),
      send_limit_(message_limit(setup)),
      program_types_(setup.unwrapped().knowledge.wire.types().size()) {
  rows = RowIndex(setup.links());
  hears_all_offers = observed = !observers.empty();
  processes_.reserve(graph.node_count());
  for (NodeId node = 0; node < graph.node_count(); ++node) processes_.emplace_back(setup.algorithm);
}

void EventHost::fail_in_turn() const {
  try {
    rethrow_from_node(graph, id, fmt::format("time {}", now));
  } catch (const LimitPassed& rounds) {
    fail_past(rounds.what());
  }
}

void EventHost::check_message_limit() const {
  std::uint64_t messages = sent_;
  if (algorithm_.lockstep_model) {
    for (const MessageFormat& wrappers_own : knowledge.wire.types().subspan(program_types_))
      messages -= ledger_.messages_of(wrappers_own);
  }
  if (messages > send_limit_) fail_endless("message");
}

void EventHost::fail_endless(std::string_view counted_thing) const {
  fail_past(counted(send_limit_, counted_thing) + " (--max-messages)");
}

void EventHost::fail_past(std::string_view limit) const {
  throw LimitPassed(fmt::format("the run passed its limit of {}, {}{}", limit,
                                fmt::to_string(how_far(progress())), who_waits()),
                    progress());
}

void EventHost::count_arrivals(std::span<const Envelope> messages, bool whole_tick) {
  const auto crossed_link = [](const Envelope& message) { return message.from != message.to; };
  if (std::ranges::none_of(messages, crossed_link)) return;
  last_event_ = now;
  if (whole_tick && !tick_loads_.may_set_record(messages)) return;
  for (const Envelope& message : messages) {
    if (crossed_link(message)) tick_loads_.add(now, message.from, message.to, message.payload.view().bits);
  }
}

void EventHost::ring_alarm(NodeId node) {
  if (processes_[node].awake() || !processes_[node].alive()) return;
  for (Observer* observer : observers_) observer->on_alarm(now, node);
  take_turn(node, [&](AsyncProcess& running) { running.wake(*this, node); });
}

void EventHost::fire_timer(NodeId node, detail::TimerKey key) {
  last_event_ = now;
  for (Observer* observer : observers_) observer->on_timer({now, TimerEvent::Kind::fired, node, key});
  take_turn(node, [&](AsyncProcess& running) { running.fire_timer(*this, node, key); });
  if (++timers_fired_ > send_limit_) fail_endless("timeout");
}

void EventHost::timer_changed(detail::TimerKey key, std::optional<std::uint64_t> due) {
  const auto kind = due ? TimerEvent::Kind::set : TimerEvent::Kind::cancelled;
  for (Observer* observer : observers_) observer->on_timer({now, kind, id, key, due.value_or(0)});
}

bool EventHost::apply(const Change& change) {
  const std::optional<Effect> effect = faults_.apply(change, now);
  if (!effect) return false;
  last_event_ = now;
  for (const NodeEvent& event : effect->events) take(event, change);
  return true;
}

void EventHost::take(const NodeEvent& event, const Change& change) {
  const NodeId node = event.node;
  switch (event.kind) {
    case NodeEvent::Kind::crash:
      return processes_[node].crash(*this, node, algorithm_);
    case NodeEvent::Kind::restart:
      for (Observer* observer : observers_) observer->on_alarm(now, node);
      return take_turn(node, [&](AsyncProcess& running) { running.restart(*this, node); });
    case NodeEvent::Kind::wake:
      return ring_alarm(node);
    case NodeEvent::Kind::cut:
      return cut_messages(change);
    case NodeEvent::Kind::edge:
      for (Observer* observer : observers_) observer->on_edge_change(now, node, event.edge);
      return take_turn(node, [&](AsyncProcess& running) { running.change_edge(*this, node, event.edge); });
  }
}

void EventHost::lose(const Envelope& message, LossEvent::Cause cause) {
  faults_.lose({now, cause, message.from, message.to, message.payload.view(), message.serial});
}

bool EventHost::pass_quiet_moment() {
  return !faults_.period_is_open() ||
         faults_.close_period(quiet_moment(), copy_outputs(), !algorithm_.halts || all_are_done());
}

void EventHost::report_send(NodeId to, const MessageFormat& type, Payload payload, std::uint64_t arrival) {
  if (to == id) return;
  for (Observer* observer : observers_) {
    observer->on_send({now, id, {&to, 1}, false, type, payload, *record, arrival, last_serial()});
  }
}

void EventHost::report_arrival(const Envelope& message) const {
  for (Observer* observer : observers_) observer->on_arrival(now, message.to, message.serial);
}

void EventHost::report_turn(NodeId node) const {
  const AsyncProcess& ran = processes_[node];
  for (Observer* observer : observers_) observer->on_turn(now, node, ran.record(), ran.program());
}

void EventHost::leave_phase(std::uint32_t next) {
  ledger_.open_phase(next);
  std::uint32_t& highest = processes_[id].highest_level();
  while (highest < next) reach_level(++highest);
}

void EventHost::reach_level(std::uint32_t level) {
  if (level == levels_.size()) levels_.push_back({.level = level, .first = now});
  LevelRow& times = levels_[level];
  ++times.nodes;
  times.last = now;
  times.mean += static_cast<double>(now);
}

void EventHost::note(Literal what, std::span<const NamedValue> values) {
  ledger_.count_event(what);
  for (Observer* observer : observers_) observer->on_note(now, id, what, values);
}

void EventHost::remark(Literal what, std::span<const NamedValue> values) {
  for (Observer* observer : observers_) observer->on_remark(now, id, what, values);
}

void EventHost::offered(const Envelope& message, bool retry, bool was_put_off) {
  if (was_put_off && !retry) ledger_.count_put_off(knowledge.wire.type_of(message.payload.view()));
  for (Observer* observer : observers_) {
    observer->on_offer({now, message.from, message.to, message.payload.view(), message.serial, retry,
                        was_put_off, why, why_values});
  }
  why = {};
  why_values.clear();
  // Such an observer is owed the offers that a key would skip.
  if (takes_shortcuts && std::ranges::any_of(observers_, &Observer::needs_whole_inboxes)) put_off_key.reset();
}

std::vector<NodeOutput> EventHost::conclude(Report& report) {
  if (algorithm_.halts && !all_are_done()) {
    throw RunFailure(
        fmt::format("the run stalled at time {}: no message is in flight{}", last_event_, who_waits()));
  }
  ledger_.fill(report);
  report.time = last_event_;
  report.max_link_bits_per_tick = tick_loads_.most();
  report.levels = levels_;
  for (LevelRow& level : report.levels) level.mean /= level.nodes;
  std::vector<NodeOutput> outputs;
  outputs.reserve(processes_.size());
  for (AsyncProcess& node : processes_) outputs.push_back(node.take_output());
  faults_.conclude(quiet_moment(), outputs, report);
  return outputs;
}

std::vector<NodeOutput> EventHost::copy_outputs() const {
  std::vector<NodeOutput> outputs;
  outputs.reserve(processes_.size());
  for (const AsyncProcess& node : processes_) outputs.push_back(NodeRecord(node.record()).take_output());
  return outputs;
}

std::string EventHost::who_waits() const {
  const auto awaiting = [&](NodeId node) { return processes_[node].describe_wait(knowledge.wire); };
  return describe_waiting(graph, awaiting) + describe_cycle(network().graph(), copy_outputs()) +
         faults_.diagnosis();
}

}  // namespace congest
