#include "congest/viewer/story_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>
#include <utility>

#include "congest/engine/verification.hpp"
#include "congest/graph/forest_path.hpp"
#include "congest/support/mapped.hpp"
#include "congest/support/text.hpp"
#include "congest/viewer/wording.hpp"

namespace congest::viewer {
namespace {

std::string model_sentence(const Recording& run) {
  const std::string amount =
      run.budget_bits ? "up to " + counted(*run.budget_bits, "bit") : "any number of bits";
  if (run.lockstep()) {
    return fmt::format("In each round, each node may send {} to {}.", amount,
                       run.model == Model::clique ? "every other node" : "each neighbour");
  }
  const char* delay = run.settings.delay == Delay::unit     ? "one tick"
                      : run.settings.delay == Delay::weight ? "as long as its edge's weight"
                                                            : "a time that no node can foresee";
  const char* order = run.settings.links == Links::reorder ? "may reorder its messages"
                      : run.settings.links == Links::fifo
                          ? "keeps its messages in order"
                          : "keeps its messages in order, and holds back those that would overfill a tick";
  return fmt::format("A message holds {} and takes {}. Each link {}.", amount, delay, order);
}

std::vector<std::string> model_sentences(const Recording& run) {
  const Settings& settings = run.settings;
  std::vector<std::string> sentences{model_sentence(run)};
  if (settings.sends == Sends::broadcast)
    sentences.emplace_back("It must send the same on all its links, or nothing.");
  if (run.node_budget_bits) {
    sentences.push_back(fmt::format("Over all its links, it may send {} in a round, and be sent as many.",
                                    counted(*run.node_budget_bits, "bit")));
  }
  if (settings.knowledge != Knows::ids) {
    sentences.push_back(fmt::format("A node knows its links only by their port numbers{}.",
                                    settings.knowledge == Knows::anonymous ? ", and has no id" : ""));
  }
  if (run.synchronized) {
    sentences.emplace_back(
        "A synchronizer keeps the rounds: a node ends each with a Tick on every link, and begins the next "
        "once it has a Tick from every link.");
  }
  if (settings.loss > 0)
    sentences.push_back(fmt::format("Each message is lost with probability {}.", settings.loss));
  if (settings.reliable)
    sentences.emplace_back("Each message is sent again and again until Got confirms it.");
  return sentences;
}

std::string edges_text(const Graph& graph, std::vector<Edge>& edges) {
  std::sort(edges.begin(), edges.end());
  return list_text(mapped(edges, [&](const Edge& edge) { return edge_text(graph, edge); }), 6);
}

}  // namespace

StoryBuilder::StoryBuilder(const Recording& recording)
    : run(recording), network(*recording.graph), views(graph.node_count()) {
  begin(Step::Kind::start, "Before the run", "Each node knows only its own edges",
        run.summary.empty() ? "" : capitalised(run.summary) + ".")
      .details = model_sentences(run);
  define_roles();
}

void StoryBuilder::define_roles() {
  for (const Moment& moment : run.journal.moments) {
    for (const NodeChange& change : moment.changes) {
      for (const auto word : std::views::split(change.view.role.view(), ' '))
        define({word.begin(), word.end()});
    }
  }
}

void StoryBuilder::define(std::string_view term) {
  if (!defined_.insert(term).second) return;
  if (const std::string text = run.definition(term); !text.empty())
    story_.steps.back().details.push_back(text);
}

Step& StoryBuilder::begin(Step::Kind kind, std::string heading, std::string title, std::string sentence) {
  Step step{kind, clock, phase, std::move(heading), std::move(title), std::move(sentence)};
  step.round = round;
  for (const auto& [node, view] : unshown_) step.changes.push_back({node, view});
  unshown_.clear();
  step.marks = std::exchange(unshown_marks_, {});
  return story_.steps.emplace_back(std::move(step));
}

void StoryBuilder::mark_edges(std::span<const Note> notes) {
  for (const Note& note : notes) {
    for (const auto& [kind, value] :
         {std::pair{EdgeMark::Kind::arrow, "towards"}, {EdgeMark::Kind::rejection, "across"}}) {
      const std::optional<NodeId> other = neighbour_in(run, note, value);
      if (!note.is_remark || !other || (*other != note.node && !graph.weight(note.node, *other))) continue;
      // A test may cross an edge that has joined the tree since it was sent.
      if (kind == EdgeMark::Kind::rejection &&
          (chosen_.contains({note.node, *other}) || chosen_.contains({*other, note.node})))
        continue;
      unshown_marks_.push_back({kind, note.node, *other, note.what});
    }
  }
}

void StoryBuilder::cue(const Moment& moment) {
  Step& step = story_.steps.back();
  for (const SentMessage& message : run.journal.sent_in(moment))
    step.cues.insert("send " + run.types[message.type].name);
  if (std::ranges::any_of(moment.changes, [](const NodeChange& change) { return change.view.halted; }))
    step.cues.emplace("halt");
}

void StoryBuilder::change_later(const NodeChange& change) {
  unshown_[change.node] = views[change.node] = change.view;
}

void StoryBuilder::change(const NodeChange& change) {
  if (views[change.node] == change.view) return;
  views[change.node] = change.view;
  story_.steps.back().changes.push_back(change);
}

void StoryBuilder::choose(std::span<const Choice> choices) {
  Step& step = story_.steps.back();
  std::vector<Edge> added;
  for (const Choice choice : choices) {
    if (!chosen_.insert(choice).second) continue;
    step.choices.push_back(choice);
    if (chosen_.contains({choice.to, choice.from})) continue;
    added.push_back(Edge::between(choice.from, choice.to, *graph.weight(choice.from, choice.to)));
  }
  if (added.empty()) return;
  step.details.push_back(fmt::format("The tree gains {}.", edges_text(graph, added)));
  for (const Edge& edge : added) judge(edge);
}

void StoryBuilder::withdraw(std::span<const Choice> choices) {
  Step& step = story_.steps.back();
  std::vector<Edge> gone;
  for (const Choice choice : choices) {
    if (chosen_.erase(choice) == 0) continue;
    step.withdrawn.push_back(choice);
    if (!chosen_.contains({choice.to, choice.from}))
      gone.push_back(Edge::between(choice.from, choice.to, graph.weight(choice.from, choice.to).value_or(0)));
  }
  if (!gone.empty()) step.details.push_back(fmt::format("The tree loses {}.", edges_text(graph, gone)));
}

void StoryBuilder::alter(const Change& change) {
  has_changed = true;
  network.apply(change);
  story_.steps.back().network = network;
  if (change.kind != Change::Kind::crash) return;
  views[change.u] = {};
  withdraw(std::vector(chosen_.lower_bound({change.u, 0}), chosen_.lower_bound({change.u + 1, 0})));
}

void StoryBuilder::describe_notes(std::span<const Note> notes) {
  std::map<std::string_view, std::vector<const Note*>> by_name;
  Step& step = story_.steps.back();
  for (const Note& note : notes) {
    step.cues.emplace(note.what.view());
    const std::optional<Edge> edge = edge_in(graph, note);
    if (const std::optional<std::int64_t> number = note.value("in_set"); number && note.is_remark) {
      if (edge || !note.value("low")) step.members.push_back({note.what, *number, note.node, edge});
      define(note.what.view());
      continue;
    }
    if (edge && note.is_remark) step.named.push_back(*edge);
    if (!note.is_remark || !run.meaning(note.what.view()).empty()) by_name[note.what.view()].push_back(&note);
  }
  for (const auto& [name, same] : by_name) {
    // A few remarks of a round are worth telling one by one.
    if (run.lockstep() && same[0]->is_remark && same.size() > 1 && same.size() <= 6) {
      step.details.push_back(run.meaning(name));
      for (const Note* note : same)
        step.details.push_back(fmt::format("Node {}: {}.", graph.label(note->node), note_text(*note)));
      continue;
    }
    const std::string what =
        same.size() > 1  ? fmt::format("{}, {}", name, counted(same.size(), "time"))
        : run.lockstep() ? fmt::format("{}, at node {}", note_text(*same[0]), graph.label(same[0]->node))
                         : note_text(*same[0]);
    const std::string meaning = run.meaning(name);
    step.details.push_back(capitalised(what) + (meaning.empty() ? "." : ". " + meaning));
  }
}

void StoryBuilder::judge(const Edge& edge) {
  // Once the network changes, a node may rightly choose an edge before it hears of a better one.
  if (!run.seeks_minimum_tree || run.succeeded() || has_changed) return;
  if (std::ranges::binary_search(network.minimum, edge)) return;
  Step& step = story_.steps.back();
  step.cycle = forest_path(network.minimum, edge.low, edge.high);
  step.details.push_back(fmt::format(
      "This is wrong: {} is not in the minimum tree. It is the heaviest edge of the cycle through {}.",
      edge_text(graph, edge), nodes_text(graph, step.cycle)));
  mark_wrong();
}

void StoryBuilder::excuse_old_labels() {
  const std::size_t labels = clusters().size();
  const bool labelled =
      std::ranges::any_of(views, [](const NodeView& view) { return view.cluster.has_value(); });
  if (!labelled || !run.seeks_minimum_tree || labels <= views.size() - network.minimum.size()) return;
  story_.steps.back().details.push_back(fmt::format(
      "The nodes still hold {} cluster labels, because some halted before they heard a newer one.", labels));
}

/// A stall shows only at the end, long after the delivery that caused it.
void StoryBuilder::recall_overtaking() {
  const auto first = std::ranges::find_if(story_.steps, &Step::overtakes);
  if (first == story_.steps.end()) return;
  const SentMessage& message = run.journal.messages[first->moment->arrival.value_or(0)];
  story_.steps.back().details.push_back(
      fmt::format("The first message to overtake another on its link was {} from {} to {}, at time {}.",
                  message_text(run, message), graph.label(message.from), nodes_text(graph, message.to),
                  with_commas(first->clock)));
}

void StoryBuilder::mark_wrong() {
  if (!story_.wrong_step && !run.succeeded()) story_.wrong_step = story_.steps.size() - 1;
}

std::vector<Choice> StoryBuilder::implied_choices(bool all) const {
  std::vector<Choice> choices;
  if (!run.in_clique || !run.report || run.report->output_rule == own_edges_rule) return choices;
  for (const Edge& edge : run.report->tree.edges) {
    if (edge.high >= views.size() || edge.low == edge.high || !graph.weight(edge.low, edge.high)) continue;
    const bool inside = views[edge.low].cluster && views[edge.low].cluster == views[edge.high].cluster;
    if (!(all || inside) || chosen_.contains({edge.low, edge.high}) ||
        chosen_.contains({edge.high, edge.low}))
      continue;
    choices.push_back({edge.low, edge.high});
    choices.push_back({edge.high, edge.low});
  }
  return choices;
}

std::vector<std::vector<NodeId>> StoryBuilder::clusters() const {
  std::vector<std::vector<NodeId>> members;
  std::map<NodeId, std::size_t> place_of;
  for (NodeId node = 0; node < views.size(); ++node) {
    const std::optional<NodeId> label = views[node].cluster;
    const std::size_t place = label ? place_of.emplace(*label, members.size()).first->second : members.size();
    if (place == members.size()) members.emplace_back();
    members[place].push_back(node);
  }
  return members;
}

Story StoryBuilder::finish(bool complete) {
  if (complete) {
    begin(Step::Kind::end, "After the run", run.succeeded() ? "Verified" : "The run failed", run.outcome());
    choose(implied_choices(true));
    run.succeeded() ? excuse_old_labels() : recall_overtaking();
  } else {
    begin(Step::Kind::end, "The recording ends here", "The rest is too long to show step by step",
          run.outcome());
  }
  mark_wrong();
  return std::move(story_);
}

Story build_story(const Recording& run, std::size_t moments) {
  StoryBuilder story(run);
  (run.lockstep() ? add_rounds : add_turns)(story, {run.journal.moments.data(), moments});
  return story.finish(run.journal.open() && moments == run.journal.moments.size());
}

}  // namespace congest::viewer
