// An asynchronous run is told a turn at a time: a wake-up, an arrival, a changed edge or a timer, and all
// that the node then does.
#include <fmt/format.h>

#include <map>

#include "congest/support/mapped.hpp"
#include "congest/support/text.hpp"
#include "congest/viewer/story_builder.hpp"
#include "congest/viewer/wording.hpp"

namespace congest::viewer {
namespace {

class TurnSteps {
 public:
  explicit TurnSteps(StoryBuilder& story)
      : story_(story), run_(story.run), graph_(story.graph), messages_(run_.journal.messages) {}

  void add(const Moment& turn) {
    story_.clock = turn.when;
    if (!add_network_step(story_, turn)) add_turn(turn);
    for (const Loss& loss : turn.losses)
      in_flight_[{messages_[loss.message].from, loss.to}].erase(loss.message);
  }

 private:
  void add_turn(const Moment& turn) {
    const NodeView before = story_.views[turn.node];
    const NodeView& after = turn.changes.empty() ? before : turn.changes.back().view;
    story_.phase = std::max(story_.phase, after.phase);
    story_.mark_edges(turn.notes);
    Step& step = story_.begin(Step::Kind::turn, "Time " + with_commas(turn.when), title(turn),
                              turn.arrival ? run_.definition(type_name(*turn.arrival)) : "");
    step.moment = &turn;
    step.node = turn.node;
    story_.cue(turn);
    if (!before.awake) step.cues.emplace("wake");
    if (turn.arrival) describe_overtaking(step, *turn.arrival);
    if (!turn.alarm && !before.awake) step.details.emplace_back("The message wakes it.");
    if (before.halted)
      step.details.push_back(
          fmt::format("It has halted, and ignores the {}.", turn.edge_change ? "change" : "message"));
    describe_offerings(step, turn);
    story_.describe_notes(turn.notes);
    for (const EdgeMark& mark : step.marks) {
      if (mark.kind == EdgeMark::Kind::rejection && mark.other != mark.node)
        step.details.push_back(fmt::format("It rejects its edge to {}.", graph_.label(mark.other)));
    }
    if (after.phase != before.phase)
      step.details.push_back(
          fmt::format("It is now {} {}.", run_.synchronized ? "in phase" : "at level", after.phase));
    story_.withdraw(turn.withdrawn);
    story_.choose(turn.choices);
    describe_sends(step, turn);
    describe_losses(run_, step);
    describe_timers(step, turn);
    if (after.halted && !before.halted) step.details.emplace_back("It halts.");
    for (const NodeChange& change : turn.changes) story_.change(change);
    story_.choose(story_.implied_choices(false));
  }

  const std::string& type_name(std::size_t message) const { return run_.types[messages_[message].type].name; }

  static bool rings(const Moment& turn) {
    return !turn.timers.empty() && turn.timers[0].kind == TimerEvent::Kind::fired;
  }

  std::string edge_news(const EdgeChange& change) const {
    const std::string edge = "its edge to " + graph_.label(change.neighbour);
    if (!change.new_weight) return edge + " is down";
    return fmt::format("{} {} {}", edge, change.old_weight ? "now weighs" : "is up, with weight",
                       graph_.origin().scale.format(*change.new_weight));
  }

  void describe_timers(Step& step, const Moment& turn) const {
    std::vector<std::string> acts;
    for (const TimerEvent& timer : turn.timers) {
      if (timer.kind == TimerEvent::Kind::set)
        acts.push_back(
            fmt::format("sets timer {} for time {}", timer_name(run_, timer), with_commas(timer.due)));
      if (timer.kind == TimerEvent::Kind::cancelled)
        acts.push_back("cancels timer " + timer_name(run_, timer));
    }
    if (!acts.empty()) step.details.push_back(fmt::format("It {}.", list_text(acts, 4)));
  }

  std::string title(const Moment& turn) const {
    const std::string node = "Node " + graph_.label(turn.node);
    if (turn.alarm) return node + " wakes";
    if (turn.edge_change) return node + " learns that " + edge_news(*turn.edge_change);
    if (rings(turn)) return fmt::format("{}: timer {} rings", node, timer_name(run_, turn.timers[0]));
    if (!turn.arrival) return node + " receives a message from itself";
    const SentMessage& message = messages_[*turn.arrival];
    return fmt::format("{} receives {} from {}", node, message_text(run_, message),
                       graph_.label(message.from));
  }

  void describe_overtaking(Step& step, std::size_t arrival) {
    std::set<std::size_t>& link = in_flight_[{messages_[arrival].from, messages_[arrival].to[0]}];
    link.erase(arrival);
    if (link.empty() || *link.begin() > arrival) return;
    step.overtakes = true;
    step.details.push_back(fmt::format("It has overtaken {}, which was sent earlier on this link.",
                                       message_text(run_, messages_[*link.begin()])));
  }

  void describe_offerings(Step& step, const Moment& turn) const {
    for (const Offering& offering : turn.offerings) {
      const SentMessage& message = messages_[offering.message];
      step.cues.insert("receive " + type_name(offering.message));
      if (const std::string_view why = offering.why.what.view(); offering.put_off && !why.empty()) {
        step.cues.emplace(why);
        step.details.push_back(fmt::format("It puts the message off, because {}.", note_text(offering.why)));
        if (std::string rule = run_.meaning(why); !rule.empty()) step.details.push_back(std::move(rule));
      } else if (offering.put_off) {
        step.details.emplace_back("It cannot handle this yet, and puts it off.");
      } else if (offering.message != turn.arrival) {
        step.details.push_back(fmt::format("It now handles {} from {}, which it had put off.",
                                           message_text(run_, message), graph_.label(message.from)));
      }
    }
  }

  void describe_sends(Step& step, const Moment& turn) {
    std::vector<std::pair<std::string, std::vector<NodeId>>> groups;
    for (std::size_t place = turn.first_message; place < turn.end_message; ++place) {
      const SentMessage& message = messages_[place];
      in_flight_[{message.from, message.to[0]}].insert(place);
      std::string text = message_text(run_, message);
      if (groups.empty() || groups.back().first != text)
        groups.emplace_back(std::move(text), std::vector<NodeId>());
      groups.back().second.push_back(message.to[0]);
    }
    const auto sends = mapped(
        groups, [&](const auto& same) { return same.first + " to " + nodes_text(graph_, same.second); });
    if (!sends.empty()) step.details.push_back(fmt::format("It sends {}.", list_text(sends, 4)));
  }

  StoryBuilder& story_;
  const Recording& run_;
  const Graph& graph_;
  const std::vector<SentMessage>& messages_;
  std::map<std::pair<NodeId, NodeId>, std::set<std::size_t>> in_flight_;
};

}  // namespace

void add_turns(StoryBuilder& story, std::span<const Moment> turns) {
  TurnSteps steps(story);
  for (const Moment& turn : turns) steps.add(turn);
}

}  // namespace congest::viewer
