#include "congest/explore/scheduled_run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "congest/engine/faults/change_list.hpp"
#include "congest/engine/setup.hpp"
#include "congest/engine/verification.hpp"
#include "congest/engine/wrappers/wrappers.hpp"
#include "congest/graph/forest_path.hpp"

namespace congest {
namespace {

Settings settings_for(const Schedule& schedule, const Graph& graph, Settings settings) {
  settings.links = schedule.links;
  settings.wake = schedule.wake;
  settings.delay = Delay::uniform;
  settings.random_changes = 0;
  settings.changes.clear();
  for (const Change& change : schedule.changes)
    settings.changes +=
        (change.due == Change::Due::quiet ? "quiet " : "+0 ") + change_text(graph, change) + '\n';
  return settings;
}

}  // namespace

Stage::Stage(const Algorithm& algorithm, const Schedule& schedule, const Graph& graph,
             const Settings& settings, bool final_edges)
    : setup(prepare_run(algorithm, graph, settings_for(schedule, graph, settings))),
      forest(reference_forest(graph)),
      edges_are_final(final_edges) {}

std::vector<NodeId> Stage::first_awake() const {
  if (setup.settings.wake == Wake::one) return lone_wakers(setup.graph, setup.settings);
  return waking_order(setup.settings.wake == Wake::all ? setup.graph.node_count() : 0, setup.settings);
}

std::optional<std::string> Stage::wrong_edge(NodeId node, const NodeOutput& output) const {
  if (setup.algorithm.check || !setup.changes.empty()) return std::nullopt;
  for (const NodeId neighbour : output.tree_neighbours) {
    const Edge edge = Edge::between(node, neighbour, *setup.graph.weight(node, neighbour));
    if (std::ranges::binary_search(forest, edge)) continue;
    return fmt::format("node {} adds the edge {}, which closes a cycle with the minimum tree's path {}", node,
                       describe(edge), fmt::join(forest_path(forest, edge.low, edge.high), "-"));
  }
  return std::nullopt;
}

ScheduledRun::ScheduledRun(const Stage& stage, std::span<Observer* const> observers,
                           std::span<const std::uint64_t> known_arrivals)
    : EventHost(stage.setup, observers),
      stage_(stage),
      known_arrivals_(known_arrivals),
      changes_left_(stage.setup.changes) {
  if (stage.sleepers_may_wake()) sleepers_.resize(graph.node_count());
  std::iota(sleepers_.begin(), sleepers_.end(), NodeId{0});
}

RunOutcome ScheduledRun::play(const Chooser& choose) {
  for (Observer* observer : observers_) observer->on_start(stage_.setup);
  try {
    for (const NodeId node : stage_.first_awake()) {
      if (outcome_.kind) break;
      ring_alarm(node);
      check_edges(node);
    }
    while (!outcome_.kind && (!is_quiet() || (!changes_left_.empty() && pass_quiet_moment())))
      take(choose(*this));
    if (!outcome_.kind) finish();
  } catch (const ModelViolation& violation) {
    fail_as(FailureKind::broke_model, violation.what());
  } catch (const LimitPassed& endless) {
    fail_as(FailureKind::endless, endless.what());
  } catch (const RunFailure& failure) {
    fail_as(FailureKind::program_error, failure.what());
  }
  return std::move(outcome_);
}

RunOutcome ScheduledRun::play(std::span<const ScheduleStep> steps) {
  return play([&](const ScheduledRun&) {
    for (; !steps.empty() && steps[0].kind == ScheduleStep::Kind::until_quiet; steps = steps.subspan(1)) {
      if (const std::optional<ScheduleStep> step = step_until_quiet(steps[0])) return *step;
    }
    return steps.empty() ? default_step() : std::exchange(steps, steps.subspan(1))[0];
  });
}

std::optional<ScheduleStep> ScheduledRun::step_until_quiet(const ScheduleStep& hold) const {
  if (!hold.from) return is_quiet() ? std::nullopt : std::optional(default_step());
  for (std::size_t place = 0; place < in_flight_.size(); ++place) {
    if (in_flight_[place].from != hold.from || in_flight_[place].to != hold.to) return step_towards(place);
  }
  return sleepers_.empty() ? std::nullopt : std::optional(ScheduleStep{std::nullopt, sleepers_[0]});
}

std::optional<ScheduleStep> ScheduledRun::overdue_step() const {
  if (may_change() && now - last_change_ > patience()) return change_step;
  if (!timers_.empty() && now - timers_.all()[0].set_at > patience()) return timer_step(timers_.all()[0]);
  return std::nullopt;
}

ScheduleStep ScheduledRun::default_step() const {
  if (const std::optional<ScheduleStep> step = overdue_step()) return *step;
  if (!in_flight_.empty()) return step_towards(0);
  if (!sleepers_.empty()) return {std::nullopt, sleepers_[0]};
  return timers_.empty() ? change_step : timer_step(timers_.all()[0]);
}

ScheduleStep ScheduledRun::step_towards(std::size_t place) const {
  ScheduleStep step{in_flight_[place].from, in_flight_[place].to};
  for (std::size_t i = 0; stage_.setup.settings.links == Links::reorder && i < place; ++i) {
    if (in_flight_[i].from == step.from && in_flight_[i].to == step.to) ++step.overtakes;
  }
  return step;
}

void ScheduledRun::send(NodeId to, const MessageFormat& type, Payload payload) {
  admit(to, type, payload);
  in_flight_.emplace_back(payload, id, to, last_serial());
  sent_at_.push_back(now);
  outcome_.arrivals.push_back(0);
  report_send(to, type, payload, arrival_of(last_serial()));
}

void ScheduledRun::timer_changed(detail::TimerKey key, std::optional<std::uint64_t> due) {
  timers_.change(id, key, due, now);
  EventHost::timer_changed(key, due);
}

void ScheduledRun::cut_messages(const Change& change) {
  std::erase_if(in_flight_, [&](const Envelope& message) {
    if (!cuts(change, message.from, message.to)) return false;
    outcome_.arrivals[message.serial] = now;
    lose(message, LossEvent::Cause::link_down);
    return true;
  });
}

std::uint64_t ScheduledRun::arrival_of(std::uint64_t serial) const {
  if (serial >= known_arrivals_.size()) return now;
  // A message that was still in flight at a failure is shown as due after the last step.
  return known_arrivals_[serial] != 0 ? known_arrivals_[serial]
                                      : std::max(now, std::ranges::max(known_arrivals_)) + 1;
}

void ScheduledRun::begin(const ScheduleStep& step) {
  ++now;
  outcome_.steps.push_back(step);
}

void ScheduledRun::take(const ScheduleStep& step) {
  if (step.kind == ScheduleStep::Kind::change) return take_change();
  if (step.kind == ScheduleStep::Kind::timer) return take_timer(step);
  if (step.from) return take_message(step);
  if (std::erase(sleepers_, step.to) == 0) return;
  begin(step);
  ring_alarm(step.to);
  check_edges(step.to);
}

void ScheduledRun::take_message(const ScheduleStep& step) {
  const bool is_loss = step.kind == ScheduleStep::Kind::loss;
  if (step.overtakes > 0 && stage_.setup.settings.links != Links::reorder) return;
  std::uint32_t earlier = 0;
  const auto chosen = std::ranges::find_if(in_flight_, [&](const Envelope& message) {
    return message.from == step.from && message.to == step.to && earlier++ == step.overtakes;
  });
  if (chosen == in_flight_.end() || (is_loss && step.from == step.to)) return;
  begin(step);
  const Envelope message = std::move(*chosen);
  in_flight_.erase(chosen);
  outcome_.arrivals[message.serial] = now;
  if (is_loss) {
    ++outcome_.losses;
    return lose(message, LossEvent::Cause::chance);
  }
  std::erase(sleepers_, step.to);
  longest_wait_ = std::max(longest_wait_, age_of(message));
  deliver(message);
  check_edges(step.to);
}

void ScheduledRun::take_timer(const ScheduleStep& step) {
  const auto timer = std::ranges::find(timers_.all(), step, timer_step);
  if (timer == timers_.all().end() || !timers_.may_fire(*timer)) return;
  if (!in_flight_.empty() && now - timer->set_at <= patience()) ++outcome_.timeouts;
  ++outcome_.timers;
  begin(step);
  timers_.remove(step.to, step.key);
  fire_timer(step.to, step.key);
  check_edges(step.to);
}

void ScheduledRun::take_change() {
  if (!may_change()) return;
  begin(change_step);
  last_change_ = now;
  if (apply(std::exchange(changes_left_, changes_left_.subspan(1))[0])) ++outcome_.changes;
  std::erase_if(sleepers_, [this](NodeId node) { return process(node).awake() || !process(node).alive(); });
}

void ScheduledRun::check_edges(NodeId node) {
  const auto problem = stage_.wrong_edge(node, process(node).record().output);
  if (problem && stage_.edges_are_final) fail_as(FailureKind::wrong_result, *problem);
  if (problem && !first_with_wrong_edge_) first_with_wrong_edge_ = node;
  if (!problem && first_with_wrong_edge_ == node) outcome_.withdrew_edge = true;
}

void ScheduledRun::finish() {
  Report report = blank_report(stage_.setup);
  std::vector<NodeOutput> outputs;
  try {
    outputs = conclude(report);
  } catch (const RunFailure& stall) {
    return fail_as(FailureKind::stall, stall.what());
  }
  report.longest_delay = longest_wait_;
  judge(stage_.setup, stage_.forest, outputs, report);
  for (Observer* observer : observers_) observer->on_finish(report, outputs);
  if (const std::optional<std::string> failure = report.failure()) {
    fail_as(report.tree.verified ? FailureKind::broken_bound : FailureKind::wrong_result, *failure);
  }
}

void ScheduledRun::fail_as(FailureKind kind, std::string failure) {
  outcome_.kind = kind;
  outcome_.failure = std::move(failure);
}

bool fails_too_early(Stage& stage, std::span<const ScheduleStep> steps) {
  if (!stage.edges_are_final || ScheduledRun(stage).play(steps).kind != FailureKind::wrong_result)
    return false;
  stage.edges_are_final = false;
  stage.edges_are_final = !ScheduledRun(stage).play(steps).withdrew_edge;
  return !stage.edges_are_final;
}

}  // namespace congest
