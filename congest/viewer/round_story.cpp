// A round is told in up to three parts: the end of the phase before it, the work of single nodes in it,
// and its messages.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "congest/support/text.hpp"
#include "congest/viewer/story_builder.hpp"
#include "congest/viewer/wording.hpp"

namespace congest::viewer {
namespace {

class RoundSteps {
 public:
  RoundSteps(StoryBuilder& story, const Moment& round)
      : story_(story),
        run_(story.run),
        round_(round),
        messages_(run_.journal.sent_in(round)),
        label_(step_label()) {}

  void add() {
    end_phase();
    const std::uint32_t phase_before = story_.phase;
    for (const NodeChange& change : round_.changes) story_.phase = std::max(story_.phase, change.view.phase);
    const std::vector<Note> other_notes =
        add_local_steps(story_, round_, label_, label_.empty() ? heading() : headline(heading(), title()));
    story_.mark_edges(other_notes);
    const bool nothing_to_tell = std::ranges::all_of(other_notes, [&](const Note& note) {
      return note.is_remark && !note.value("in_set") && run_.meaning(note.what.view()).empty();
    });
    if (messages_.empty() && nothing_to_tell && round_.choices.empty() && round_.withdrawn.empty() &&
        round_.losses.empty() && label_.empty() && !regroups()) {
      for (const NodeChange& change : round_.changes) story_.change_later(change);
      return;
    }

    const std::size_t clusters_before = story_.clusters().size();
    Step& step = story_.begin(Step::Kind::round, heading(), title(), sentence());
    step.moment = &round_;
    step.clock += round_.real_rounds - 1;
    step.cues.emplace(label_);
    story_.cue(round_);
    for (const NodeChange& change : round_.changes) story_.change(change);
    if (story_.phase != phase_before) introduce_phase(step);
    describe_traffic(step);
    describe_losses(run_, step);
    story_.describe_notes(other_notes);
    story_.withdraw(round_.withdrawn);
    story_.choose(round_.choices);
    story_.choose(story_.implied_choices(false));
    if (const std::size_t now = story_.clusters().size(); now != clusters_before)
      step.details.push_back(fmt::format("The nodes' labels now name {}.", counted(now, "cluster")));
  }

 private:
  /// The label that most senders hold; in a silent round, the one that most nodes have just taken.
  std::string_view step_label() const {
    std::map<std::string_view, std::size_t> votes;
    for (const SentMessage& message : messages_) ++votes[message.step.view()];
    for (const NodeChange& change : round_.changes) {
      if (messages_.empty() && change.view.step != story_.views[change.node].step)
        ++votes[change.view.step.view()];
    }
    const auto most = std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
    return most == votes.end() ? "" : most->first;
  }

  std::string heading() const {
    return story_.phase == 0 ? fmt::format("Round {}", round_.when)
                             : fmt::format("Phase {}, round {}", story_.phase, round_.when);
  }

  std::string title() const {
    if (label_.empty()) return messages_.empty() ? "Local work" : run_.types[messages_[0].type].name;
    return label_[0] >= '0' && label_[0] <= '9' ? fmt::format("Step {}", label_) : capitalised(label_);
  }

  std::string sentence() const {
    const std::string meaning = run_.meaning(label_);
    return meaning.empty() && !messages_.empty() ? run_.meaning(run_.types[messages_[0].type].name) : meaning;
  }

  void introduce_phase(Step& step) const {
    std::string meaning = run_.meaning(fmt::format("phase {}", story_.phase));
    if (!meaning.empty()) step.details.push_back(std::move(meaning));
  }

  /// A node that first names itself as its cluster changes nothing.
  bool regroups() const {
    return std::ranges::any_of(round_.changes, [&](const NodeChange& change) {
      return change.view.cluster.value_or(change.node) !=
             story_.views[change.node].cluster.value_or(change.node);
    });
  }

  /// Nodes learn of merges as the next phase begins. A step of its own shows them before new messages fly.
  void end_phase() {
    const bool all_leave = std::ranges::all_of(round_.changes, [&](const NodeChange& change) {
      return change.view.phase > story_.phase || change.view.halted;
    });
    if (story_.phase == 0 || !all_leave || !regroups() || (messages_.empty() && !label_.empty())) return;
    Step& step = story_.begin(Step::Kind::phase_end, fmt::format("End of phase {}", story_.phase), "", "");
    --step.clock;
    --step.round;
    step.cues.emplace("end of phase");
    for (const NodeChange& change : round_.changes) {
      NodeChange regrouped{change.node, story_.views[change.node]};
      regrouped.view.cluster = change.view.cluster;
      regrouped.view.role = change.view.role;
      story_.change(regrouped);
    }
    const std::vector<std::vector<NodeId>> clusters = story_.clusters();
    const auto [smallest, largest] = std::ranges::minmax_element(clusters, {}, &std::vector<NodeId>::size);
    step.title = counted(clusters.size(), "cluster") + (clusters.size() == 1 ? " is left" : " are left");
    step.sentence = smallest->size() == largest->size()
                        ? fmt::format("{} has {}.", clusters.size() == 1 ? "It" : "Each",
                                      counted(smallest->size(), "node"))
                        : fmt::format("The smallest has {}, and the largest {}.",
                                      counted(smallest->size(), "node"), largest->size());
    story_.choose(story_.implied_choices(false));
  }

  void describe_traffic(Step& step) {
    if (messages_.empty()) return step.details.push_back("Nothing crosses a link.");
    std::map<unsigned, std::uint64_t> copies;
    std::map<std::pair<NodeId, NodeId>, std::uint64_t> loads;
    std::uint64_t bits = 0;
    std::uint64_t fullest = 0;
    for (const SentMessage& message : messages_) {
      copies[message.type] += message.to.size();
      bits += message.to.size() * message.bits;
      for (const NodeId to : message.to)
        fullest = std::max(fullest, loads[{message.from, to}] += message.bits);
    }
    std::vector<std::string> kinds;
    kinds.reserve(copies.size());
    for (const auto& [type, count] : copies)
      kinds.push_back(counted(count, run_.types[type].name + " message"));
    step.details.push_back(fmt::format("{}: {} in all, and {} on the fullest link.", list_text(kinds),
                                       counted(bits, "bit"), with_commas(fullest)));
    judge_load(step, fullest, run_.budget_bits);
    if (!run_.settings.node_bandwidth) return;
    std::map<std::pair<NodeId, bool>, std::uint64_t> node_loads;
    for (const auto& [link, load] : loads) {
      node_loads[{link.first, false}] += load;
      node_loads[{link.second, true}] += load;
    }
    const auto [busiest, most] =
        *std::ranges::max_element(node_loads, {}, [](const auto& each) { return each.second; });
    step.details.push_back(fmt::format("The busiest node, {}, {} {}.", node_text(*run_.graph, busiest.first),
                                       busiest.second ? "is sent" : "sends", counted(most, "bit")));
    judge_load(step, most, run_.node_budget_bits);
  }

  void judge_load(Step& step, std::uint64_t bits, std::optional<std::uint64_t> budget) {
    if (!budget || bits <= *budget) return;
    const std::string over = fmt::format("That is over the budget of {}", counted(*budget, "bit"));
    if (round_.real_rounds == (bits - 1) / *budget + 1)
      return step.details.push_back(
          fmt::format("{}, so this takes {}.", over, counted(round_.real_rounds, "round")));
    step.details.push_back(over + ".");
    if (run_.settings.overflow == Overflow::error) story_.mark_wrong();
  }

  StoryBuilder& story_;
  const Recording& run_;
  const Moment& round_;
  std::span<const SentMessage> messages_;
  std::string_view label_;
};

}  // namespace

void add_rounds(StoryBuilder& story, std::span<const Moment> rounds) {
  std::uint64_t split_rounds = 0;
  for (const Moment& round : rounds) {
    story.clock = round.when + split_rounds;
    story.round = round.when;
    if (add_network_step(story, round)) continue;
    RoundSteps(story, round).add();
    split_rounds += round.real_rounds - 1;
    story.clock = round.when + split_rounds;
  }
}

}  // namespace congest::viewer
