#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <utility>

#include "congest/explore/searches.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

std::string link_words(NodeId a, NodeId b) { return fmt::format("{}-{}", std::min(a, b), std::max(a, b)); }

std::string timer_words(detail::TimerKey key) {
  return key > UINT32_MAX ? "timer for resending" : fmt::format("timer {}", key);
}

std::string change_words(const Change& change, std::span<const LinkChange> links) {
  if (!change.is_of_link())
    return fmt::format("Node {} {}", change.u, change.kind == Change::Kind::crash ? "crashes" : "restarts");
  const std::string link = "The link " + link_words(change.u, change.v);
  const char* later = links.empty() ? ", which matters only after a restart" : "";
  if (change.kind == Change::Kind::down) return link + " goes down" + later;
  const bool is_new = !links.empty() && !links[0].old_weight;
  return fmt::format("{} {} weight {}{}", link, is_new ? "comes up with" : "gets", change.weight, later);
}

/// Tells a scheduled run in a sentence per step.
class Narrator final : public Observer {
 public:
  void on_start(const RunSetup& setup) override { wire_ = &setup.knowledge.wire; }

  void on_alarm(std::uint64_t when, NodeId node) override {
    if (when == last_change_) actions_.emplace_back("wakes");
    if (when != last_change_) steps_.push_back({fmt::format("{}. Node {} wakes", when, node)});
  }

  void on_change(std::uint64_t when, const Change& change, std::span<const LinkChange> links) override {
    last_change_ = when;
    const char* quiet = std::exchange(is_quiet_, false) ? "All is quiet. " : "";
    steps_.push_back(
        {.opening = fmt::format("{}. {}{}", when, quiet, change_words(change, links)), .is_fault = true});
    if (!change.is_of_link()) records_.erase(change.u);
  }

  void on_quiet(std::uint64_t /*when*/, const Period& /*period*/,
                std::span<const NodeOutput> /*outputs*/) override {
    is_quiet_ = true;
  }

  void on_loss(const LossEvent& loss) override {
    in_flight_.erase(loss.serial);
    const std::string text =
        fmt::format("{} from {} to {} is LOST", describe_payload(*wire_, loss.payload), loss.from, loss.to);
    if (loss.cause != LossEvent::Cause::chance) return steps_.back().actions.push_back(text);
    steps_.push_back({.opening = fmt::format("{}. {}", loss.when, text), .is_fault = true});
  }

  void on_timer(const TimerEvent& timer) override {
    if (timer.kind == TimerEvent::Kind::set) actions_.push_back("sets its " + timer_words(timer.key));
    if (timer.kind != TimerEvent::Kind::fired) return;
    steps_.push_back({.opening = fmt::format("{}. Node {} times out on its {}{}", timer.when, timer.node,
                                             timer_words(timer.key),
                                             in_flight_.empty() ? "" : ", with messages still in flight"),
                      .is_fault = !in_flight_.empty()});
  }

  void on_arrival(std::uint64_t when, NodeId node, std::uint64_t serial) override {
    const auto arrived = in_flight_.extract(serial);
    if (arrived.empty())
      return steps_.push_back({fmt::format("{}. Node {} gets its own message", when, node)});
    const Message& message = arrived.mapped();
    Step step{fmt::format("{}. Node {} gets {} from {}", when, node, message.text, message.from)};
    for (const auto& [other_serial, other] : in_flight_) {
      if (other_serial > serial || other.from != message.from || other.to != node) continue;
      step.opening += fmt::format(", AHEAD OF the earlier {}", other.text);
      step.overtaking = true;
      break;
    }
    steps_.push_back(std::move(step));
  }

  void on_send(const SendEvent& send) override {
    in_flight_[send.serial] = {send.from, send.to[0], describe_payload(*wire_, send.payload)};
    sends_.push_back(fmt::format("{} to {}", send.type.name, send.to[0]));
  }

  void on_offer(const OfferEvent& offer) override {
    if (offer.put_off && !offer.retry) actions_.emplace_back("puts it off");
    if (!offer.put_off && offer.retry) {
      actions_.push_back(
          fmt::format("takes up the {} from {}", wire_->type_of(offer.payload).name, offer.from));
    }
  }

  void on_turn(std::uint64_t when, NodeId node, const NodeRecord& record,
               const detail::Program& /*program*/) override {
    std::vector<std::string> actions = std::exchange(actions_, {});
    const NodeRecord before = std::exchange(records_[node], record);
    if (before.halted && when != last_change_) actions.emplace_back("has halted, and drops it");
    const auto tell_edges = [&](const char* deed, const NodeOutput& with, const NodeOutput& without) {
      for (const NodeId neighbour : with.tree_neighbours) {
        if (!std::ranges::binary_search(without.tree_neighbours, neighbour))
          actions.push_back(fmt::format("{} the edge {}", deed, link_words(node, neighbour)));
      }
    };
    tell_edges("removes", before.output, record.output);
    tell_edges("adds", record.output, before.output);
    if (!sends_.empty()) actions.push_back(fmt::format("sends {}", fmt::join(sends_, ", ")));
    sends_.clear();
    if (record.halted && !before.halted) actions.emplace_back("halts");
    // A change gives several nodes a turn.
    if (when == last_change_ && !actions.empty()) actions[0] = fmt::format("node {} {}", node, actions[0]);
    std::ranges::move(actions, std::back_inserter(steps_.back().actions));
  }

  /// The last steps, the faults, and the first few in which a message overtook another.
  std::vector<std::string> story(std::size_t last_steps) const {
    std::size_t overtakings_left = 3;
    std::vector<std::string> lines;
    std::size_t skipped = 0;
    for (std::size_t place = 0; place < steps_.size(); ++place) {
      const Step& step = steps_[place];
      if (steps_.size() - place > last_steps && !step.is_fault) {
        if (!step.overtaking || overtakings_left == 0) {
          ++skipped;
          continue;
        }
        --overtakings_left;
      }
      if (skipped > 0)
        lines.push_back(fmt::format("({} left out)", counted(std::exchange(skipped, 0), "step")));
      lines.push_back(step.opening);
      for (const std::string& action : step.actions) lines.back() += "; " + action;
      // A turn that failed has not handed in its actions.
      for (std::size_t i = 0; place + 1 == steps_.size() && i < actions_.size(); ++i)
        lines.back() += "; " + actions_[i];
      lines.back() += '.';
    }
    return lines;
  }

 private:
  struct Message {
    NodeId from = 0;
    NodeId to = 0;
    std::string text;
  };
  struct Step {
    std::string opening;
    std::vector<std::string> actions;
    bool overtaking = false;
    bool is_fault = false;
  };

  const Wire* wire_ = nullptr;
  std::map<std::uint64_t, Message> in_flight_;
  std::map<NodeId, NodeRecord> records_;
  std::vector<Step> steps_;
  std::optional<std::uint64_t> last_change_;
  bool is_quiet_ = false;
  /// What the running node has done and sent in this turn.
  std::vector<std::string> actions_;
  std::vector<std::string> sends_;
};

}  // namespace

std::optional<Counterexample> replay(const Algorithm& algorithm, const Schedule& schedule, const Graph& graph,
                                     const Settings& settings, std::vector<Observer*> observers) {
  require_async(algorithm);
  Stage stage(algorithm, schedule, graph, settings);
  fails_too_early(stage, schedule.steps);
  const RunOutcome outcome = ScheduledRun(stage).play(schedule.steps);
  Narrator narrator;
  observers.push_back(&narrator);
  ScheduledRun(stage, observers, outcome.arrivals).play(outcome.steps);
  if (!outcome.kind) return std::nullopt;
  return Counterexample{schedule,          *outcome.kind,           outcome.failure, outcome.steps.size(),
                        narrator.story(8), narrator.story(SIZE_MAX)};
}

}  // namespace congest
