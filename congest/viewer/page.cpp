#include <algorithm>
#include <array>

#include "congest/engine/faults/change_list.hpp"
#include "congest/report/report_json.hpp"
#include "congest/support/mapped.hpp"
#include "congest/viewer/story.hpp"
#include "congest/viewer/views.hpp"
#include "congest/viewer/wording.hpp"

namespace congest::viewer {
namespace {

/// The stories get what the rest leaves of this.
constexpr std::size_t most_page_bytes = 4'800'000;

/// Inside a script element only `<` can end the data, and JSON has it only in strings.
std::string safe_in_script(std::string_view json) {
  std::string safe;
  for (const char c : json) c == '<' ? safe += "\\u003c" : safe += c;
  return safe;
}

void write_edge_ends(JsonWriter& json, std::string_view name, std::span<const Edge> edges) {
  json.array(name, edges, [&](const Edge& edge) { json.tuple(edge.low, edge.high); });
}

void write_choices(JsonWriter& json, std::string_view name, std::span<const Choice> choices) {
  json.array(name, choices, [&](Choice choice) { json.tuple(choice.from, choice.to); });
}

/// Weights travel as text, because JavaScript's numbers would round them.
void write_graph(JsonWriter& json, const Graph& graph, std::optional<NodeId> heads) {
  json.key("graph").begin_object();
  if (heads) json.field("heads", heads);
  json.key("labels").begin_array();
  for (NodeId node = 0; node < graph.node_count(); ++node) json.value(graph.label(node));
  json.end().key("edges").begin_array();
  graph.for_each_edge(
      [&](const Edge& edge) { json.tuple(edge.low, edge.high, graph.origin().scale.format(edge.weight)); });
  write_edge_ends(json.end(), "minimum", reference_forest(graph));
  json.array("positions", graph.origin().positions, [&](const auto& at) { json.tuple(at[0], at[1]); }).end();
}

void write_totals(JsonWriter& json, const Totals& totals, bool links_by_type) {
  json.key("totals").begin_object().field("block", totals.block).field("side", totals.side);
  json.field("span", totals.span).field("origin", totals.origin).key("types").begin_array();
  LinkTraffic links = LinkTraffic::Zero(totals.side, totals.side);
  for (const TypeTotal& type : totals.types) {
    if (type.messages == 0) continue;
    json.begin_object().field("name", type.name).field("messages", type.messages).field("bits", type.bits);
    json.values("timeline", type.timeline);
    if (links_by_type) json.values("links", type.links.reshaped<Eigen::RowMajor>());
    json.end();
    links += type.links;
  }
  json.end().values("links", links.reshaped<Eigen::RowMajor>());
  json.array("clusters", totals.clusters, [&](ClusterCount at) { json.tuple(at.clock, at.clusters); });
  json.field("stepsComplete", totals.steps_complete);
  json.objects("steps", totals.steps, [&](const StepTotal& step) {
    json.field("phase", step.phase).field("step", step.step.view()).field("first", step.first);
    json.field("last", step.last).field("messages", step.messages).field("bits", step.bits);
  });
  json.end();
}

void write_formats(JsonWriter& json, const Recording& run) {
  const auto write_width = [&](const FieldFormat& field) { json.tuple(field.name, field.bits); };
  json.objects("formats", run.types, [&](const MessageFormat& type) {
    json.field("name", type.name).field("tagBits", type.tag_bits);
    json.array("fields", type.fields, write_width).array("itemFields", type.item_fields, write_width);
  });
  json.array("glossary", run.glossary, [&](const Term& term) { json.tuple(term.name, term.meaning); });
  json.values("pseudocode", mapped(run.pseudocode, &Algorithm::Line::text));
}

void write_run(JsonWriter& json, const Recording& run, bool alone) {
  json.begin_object().field("algorithm", run.algorithm).field("model", name_of(run.model));
  json.field("summary", run.summary).field("source", run.source).field("setting", run.setting());
  json.field("nodes", run.size.nodes).field("budget", run.budget_bits);
  json.field("seeksMinimum", run.seeks_minimum_tree).field("phaseCount", run.phase_count);
  json.field("succeeded", run.succeeded()).field("outcome", run.outcome());
  json.field("inClique", run.in_clique).field("synchronized", run.synchronized).field("halts", run.halts);
  if (!run.ports.empty()) {
    json.array("ports", run.ports, [&](const std::vector<NodeId>& neighbours) {
      json.begin_array();
      for (const NodeId neighbour : neighbours) json.value(neighbour);
      json.end();
    });
  }
  write_formats(json, run);
  write_totals(json, run.totals, alone);
  json.key("report");
  run.report ? write_report(json, *run.report) : static_cast<void>(json.raw("null"));
  json.field("weight", run.report ? run.report->tree.weight : "").end();
}

void write_change(JsonWriter& json, const NodeChange& change) {
  const NodeView& view = change.view;
  json.begin_object().field("node", change.node).field("halted", view.halted).field("phase", view.phase);
  json.field("cluster", view.cluster).field("step", view.step.view()).field("role", view.role.view());
  json.field("awaiting", view.awaiting.view());
  json.array("state", view.state, [&](const auto& entry) { json.tuple(entry.first, entry.second); }).end();
}

void write_inspection(JsonWriter& json, const Inspection& inspection) {
  constexpr std::array verdicts{"joined", "inner", "held"};
  json.key("inspection").begin_object();
  json.key("edge").tuple(inspection.edge.low, inspection.edge.high);
  json.field("verdict", verdicts.at(static_cast<std::size_t>(inspection.verdict)));
  json.values("groups", inspection.group_of);
  json.values("finished", inspection.finished).values("usedUp", inspection.used_up);
  json.end();
}

void write_network(JsonWriter& json, const DrawnNetwork& network) {
  const Graph& graph = network.graph;
  json.key("network").begin_object().values("crashed", network.crashed).key("links").begin_array();
  for (const auto& [ends, is_up] : network.is_up) {
    const Weight weight = graph.weight(ends.first, ends.second).value_or(0);
    json.tuple(ends.first, ends.second, graph.origin().scale.format(weight), is_up);
  }
  write_edge_ends(json.end(), "minimum", network.minimum);
  json.end();
}

void write_faults(JsonWriter& json, const Recording& run, const Moment& moment) {
  if (moment.change) json.field("change", change_line(*run.graph, *moment.change));
  if (!moment.losses.empty())
    json.array("lost", moment.losses, [&](Loss loss) { json.tuple(loss.message, loss.to); });
  if (moment.timers.empty()) return;
  if (moment.timers[0].kind == TimerEvent::Kind::fired)
    json.field("rings", timer_name(run, moment.timers[0]));
  json.array("timers", moment.timers, [&](const TimerEvent& timer) {
    const bool is_set = timer.kind == TimerEvent::Kind::set;
    json.tuple(timer_name(run, timer), is_set ? std::optional(timer.due) : std::nullopt);
  });
}

void write_moment(JsonWriter& json, const Recording& run, const Graph& graph, const Moment& moment) {
  json.objects("sent", run.journal.sent_in(moment), [&](const SentMessage& message) {
    json.field("from", message.from).field("type", message.type).field("bits", message.bits);
    json.values("to", message.to);
    if (message.line > 0) json.field("line", message.line);
    json.key("values").begin_array();
    for (std::size_t i = 0; i < message.values.size(); ++i) json.value(value_text(run, message, i));
    json.end();
    if (const std::optional<Edge> edge = edge_in(run, graph, message))
      json.key("edge").tuple(edge->low, edge->high);
  });
  if (moment.arrival) json.field("arrival", moment.arrival);
  if (moment.offerings.empty()) return;
  json.array("offers", moment.offerings, [&](const auto& each) { json.tuple(each.message, each.put_off); });
}

void write_remarks(JsonWriter& json, const Step& step) {
  const auto write_listed = [&](const ListedEdge& at) { json.tuple(at.edge.low, at.edge.high, at.guardian); };
  if (!step.list.empty()) json.array("list", step.list, write_listed);
  if (!step.named.empty()) write_edge_ends(json, "named", step.named);
  if (!step.members.empty()) {
    json.array("members", step.members, [&](const SetMember& member) {
      json.begin_array().value(member.name.view()).value(member.number).value(member.node);
      if (member.edge) json.tuple(member.edge->low, member.edge->high);
      json.end();
    });
  }
  if (step.marks.empty()) return;
  json.array("marks", step.marks, [&](const EdgeMark& mark) {
    const char* kind = mark.kind == EdgeMark::Kind::arrow ? "arrow" : "rejection";
    json.tuple(kind, mark.node, mark.other, mark.name.view());
  });
}

std::vector<std::size_t> lit_lines(std::span<const Algorithm::Line> code, const Step& step) {
  struct Outer {
    std::size_t indent;
    bool lit;
    /// A line with no cues, such as the head of a loop, lets those under it be lit.
    bool open;
  };
  std::vector<Outer> outer;
  std::vector<std::size_t> lit;
  for (std::size_t place = 0; place < code.size(); ++place) {
    const auto& [text, cues] = code[place];
    const std::size_t indent = text.find_first_not_of(' ');
    while (!outer.empty() && outer.back().indent >= indent) outer.pop_back();
    Outer own = outer.empty() ? Outer{0, false, true} : outer.back();
    own.indent = indent;
    if (!cues.empty())
      own.lit = own.open = own.open && std::ranges::any_of(cues, [&](const std::string& cue) {
                             return step.cues.contains(cue);
                           });
    if (own.lit) lit.push_back(place);
    outer.push_back(own);
  }
  return lit;
}

void write_step(JsonWriter& json, const Recording& run, const Graph& graph, const Step& step) {
  constexpr std::array kinds{"start", "round",  "list",  "inspection", "phaseEnd",
                             "turn",  "change", "quiet", "end"};
  json.begin_object().field("kind", kinds.at(static_cast<std::size_t>(step.kind)));
  json.field("clock", step.clock).field("phase", step.phase).field("node", step.node);
  json.field("heading", step.heading).field("title", step.title).field("sentence", step.sentence);
  json.values("details", step.details);
  json.array("changes", step.changes, [&](const NodeChange& change) { write_change(json, change); });
  write_choices(json, "choices", step.choices);
  if (!step.withdrawn.empty()) write_choices(json, "withdrawn", step.withdrawn);
  if (run.lockstep()) json.field("round", step.round);
  if (step.network) write_network(json, *step.network);
  if (step.moment != nullptr) write_moment(json, run, graph, *step.moment);
  if (step.moment != nullptr) write_faults(json, run, *step.moment);
  if (step.inspection) write_inspection(json, *step.inspection);
  write_remarks(json, step);
  if (!run.pseudocode.empty()) json.values("lit", lit_lines(run.pseudocode, step));
  if (!step.cycle.empty()) json.values("cycle", step.cycle);
  if (step.overtakes) json.field("overtakes", true);
  json.end();
}

/// As much of the story as fits.
std::string story_json(const Recording& run, std::size_t room) {
  if (!run.graph) return "null";
  for (std::size_t moments = run.journal.moments.size();;) {
    const Story story = build_story(run, moments);
    JsonWriter json;
    json.begin_object().field("wrongStep", story.wrong_step).key("steps").begin_array();
    const Graph* graph = &*run.graph;
    for (const Step& step : story.steps) {
      if (step.network) graph = &step.network->graph;
      write_step(json, run, *graph, step);
    }
    std::string text = safe_in_script(json.end().end().take());
    if (text.size() <= room) return text;
    if (moments == 0) return "null";
    moments = moments * room / text.size() * 9 / 10;
  }
}

}  // namespace

std::string page_of(const std::vector<const Recording*>& runs) {
  JsonWriter json;
  json.begin_object();
  if (runs[0]->graph) write_graph(json, *runs[0]->graph, runs[0]->heads);
  json.array("runs", runs, [&](const Recording* run) { write_run(json, *run, runs.size() == 1); });
  json.key("stories").begin_array();
  std::string page = std::string(page_before_data) + safe_in_script(json.take());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const std::size_t left =
        most_page_bytes - std::min(most_page_bytes, page.size() + page_after_data.size());
    page += json.raw(story_json(*runs[i], left / (runs.size() - i))).take();
  }
  return page + json.end().end().take() + std::string(page_after_data);
}

}  // namespace congest::viewer
