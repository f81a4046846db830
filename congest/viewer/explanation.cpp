#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "congest/support/text.hpp"
#include "congest/viewer/story.hpp"
#include "congest/viewer/views.hpp"
#include "congest/viewer/wording.hpp"

namespace congest::viewer {
namespace {

constexpr std::size_t most_told_steps = 300;
constexpr std::size_t most_listed_sends = 12;
constexpr std::size_t steps_before_failure = 12;

class Explainer {
 public:
  explicit Explainer(const Recording& run) : run_(run) {}

  std::string text() {
    line(0, fmt::format("{} in the {} model: {}", run_.algorithm, name_of(run_.model), run_.setting()));
    const Story story = run_.graph ? build_story(run_, run_.journal.moments.size()) : Story();
    if (run_.journal.open() && story.steps.size() <= most_told_steps) {
      print_steps(story.steps);
      return std::move(text_);
    }
    paragraph("This run is too large to tell step by step, so here is its outline.");
    run_.lockstep() ? outline_rounds() : outline_levels();
    outline_events();
    outline_periods();
    if (story.wrong_step && (run_.journal.open() || *story.wrong_step + 1 < story.steps.size())) {
      paragraph("These steps lead up to the failure.");
      const std::size_t last = std::min(*story.wrong_step, story.steps.size() - 2);
      const std::size_t first = last - std::min(last, steps_before_failure);
      print_steps(std::span(story.steps).subspan(first, last + 1 - first));
    }
    paragraph(run_.outcome());
    return std::move(text_);
  }

 private:
  void line(std::size_t indent, std::string_view words) { text_ += wrapped(words, indent); }

  void lines(std::size_t indent, std::string_view words) {
    for (const std::string_view each : split(words, '\n')) line(indent, each);
  }

  void paragraph(std::string_view words) {
    text_ += '\n';
    lines(0, words);
  }

  /// A term's sentence is given only the first time.
  void define(std::size_t indent, const std::string& sentence) {
    if (said_.insert(sentence).second) lines(indent, sentence);
  }

  void print_steps(std::span<const Step> steps) {
    for (auto step = steps.begin(); step != steps.end(); ++step) {
      // A round's own step follows the local steps in it, but its sentence is needed before them.
      const auto round = std::find_if(step, steps.end(), [](const Step& each) { return !each.is_local(); });
      print_step(*step, round == steps.end() || round->kind != Step::Kind::round ? "" : round->sentence);
    }
  }

  void print_step(const Step& step, const std::string& round_sentence) {
    const bool inspects = step.is_local();
    const bool continues = inspecting_ && (inspects || step.kind == Step::Kind::round);
    const bool follows_turn = step.kind == Step::Kind::turn && in_turns_;
    if (!continues && !follows_turn) text_ += '\n';
    if (!continues) line(0, inspects ? step.heading : headline(step.heading, step.title));
    if (!continues) lines(2, round_sentence);
    if (inspects) line(2, step.title);
    const std::size_t indent = inspects ? 4 : 2;
    if (inspects || step.kind == Step::Kind::turn) {
      define(indent, step.sentence);
    } else if (step.kind != Step::Kind::round) {
      lines(indent, step.sentence);
    }
    if (!step.list.empty()) line(indent, list_line(step.list));
    for (const std::string& detail : step.details) line(indent, detail);
    if (step.kind == Step::Kind::round) list_sends(*step.moment);
    inspecting_ = inspects;
    in_turns_ = step.kind == Step::Kind::turn;
  }

  std::string list_line(std::span<const ListedEdge> list) const {
    std::vector<std::string> kept;
    std::vector<std::string> dropped;
    for (const auto& [edge, guardian] : list)
      (guardian ? kept : dropped).push_back(edge_text(*run_.graph, edge));
    return fmt::format("Before the cut: {}. After it: {}.", list_text(kept),
                       dropped.empty() ? "nothing" : list_text(dropped, 6));
  }

  void list_sends(const Moment& round) {
    if (round.end_message - round.first_message > most_listed_sends) return;
    const Graph& graph = *run_.graph;
    for (const SentMessage& message : run_.journal.sent_in(round)) {
      const bool to_all = message.to.size() > 2 && message.to.size() + 1 == graph.node_count();
      line(4, fmt::format("{} -> {}: {}", graph.label(message.from),
                          to_all ? "all" : nodes_text(graph, message.to), message_text(run_, message)));
    }
  }

  void outline_rounds() {
    const std::vector<StepTotal>& steps = run_.totals.steps;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const StepTotal& step = steps[i];
      if (i == 0 || steps[i - 1].phase != step.phase) paragraph(fmt::format("Phase {}", step.phase));
      const std::string when =
          step.first == step.last
              ? "Round " + with_commas(step.first)
              : fmt::format("Rounds {} to {}", with_commas(step.first), with_commas(step.last));
      line(2, fmt::format("{}{}: {}, {}", when,
                          step.step == Literal() ? "" : fmt::format(" ({})", step.step.view()),
                          counted(step.messages, "message"), counted(step.bits, "bit")));
      define(4, run_.meaning(step.step.view()));
      if (i + 1 == steps.size() || steps[i + 1].phase != step.phase) outline_clusters(step.phase);
    }
    if (!run_.totals.steps_complete) paragraph("Later steps are left out.");
  }

  void outline_clusters(std::uint32_t phase) {
    if (!run_.report) return;
    const auto row = std::ranges::find(run_.report->phases, phase, &PhaseRow::phase);
    if (row == run_.report->phases.end() || !row->clusters) return;
    line(2, fmt::format("It leaves {}; the smallest has {}.", counted(*row->clusters, "cluster"),
                        counted(*row->smallest_cluster, "node")));
  }

  void outline_levels() {
    text_ += '\n';
    for (const TypeTotal& type : run_.totals.types) {
      if (type.messages == 0) continue;
      line(0, fmt::format("{}, {}. {}", counted(type.messages, type.name + " message"),
                          counted(type.bits, "bit"), run_.meaning(type.name)));
    }
    if (!run_.report) return;
    text_ += '\n';
    for (const LevelRow& level : run_.report->levels) {
      line(0, fmt::format("Level {} is reached by {}, from time {} to {}.", level.level,
                          counted(level.nodes, "node"), with_commas(level.first), with_commas(level.last)));
    }
  }

  void outline_periods() {
    if (!run_.report || run_.report->changes == 0) return;
    text_ += '\n';
    for (const Period& period : run_.report->periods) {
      line(0, fmt::format("After {}, it is quiet in {}, with {}.",
                          period.changes.empty() ? "the start" : counted(period.changes.size(), "change"),
                          counted(period.time, run_.lockstep() ? "round" : "tick"),
                          counted(period.messages, "message")));
    }
  }

  void outline_events() {
    if (!run_.report || run_.report->events.empty()) return;
    text_ += '\n';
    for (const EventRow& event : run_.report->events) {
      line(0, fmt::format("{}, {}. {}", capitalised(event.name), counted(event.count, "time"),
                          run_.meaning(event.name)));
    }
  }

  const Recording& run_;
  std::string text_;
  std::set<std::string> said_;
  bool inspecting_ = false;
  bool in_turns_ = false;
};

}  // namespace

std::string explain(const Recording& run) {
  return Explainer(run).text() + (run.outputs_table.empty() ? "" : '\n' + run.outputs_table);
}

}  // namespace congest::viewer
