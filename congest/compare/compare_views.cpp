#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "congest/compare.hpp"
#include "congest/compare/contests.hpp"
#include "congest/engine/setting_table.hpp"
#include "congest/engine/setup.hpp"
#include "congest/engine/verification.hpp"
#include "congest/formats/text/table.hpp"
#include "congest/report/report_json.hpp"
#include "congest/report/report_text.hpp"
#include "congest/report/text_table.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

using Cells = std::vector<std::string>;

bool is_synchronized(const Report& report) { return report.settings.synchronizer != Synchronizer::none; }

/// The first report, or the first in this model. A synchronized one goes before others, which lack its
/// setting.
const Report* example_of(std::span<const Contestant> contestants, std::optional<Model> model = {}) {
  const Report* example = nullptr;
  for (const Contestant& one : contestants) {
    if (!one.report || one.model != model.value_or(one.model)) continue;
    if (example == nullptr || is_synchronized(*one.report)) example = &*one.report;
  }
  return example;
}

std::string graph_heading(const Report& example) {
  const std::uint64_t budget = budget_bits(example.settings.bandwidth, example.widths);
  return fmt::format("{}, {}, seed {}; a link carries {} bits{}", counted(example.graph.nodes, "node"),
                     counted(example.graph.edges, "edge"), example.settings.seed,
                     example.bandwidth_bits ? with_commas(budget) : "any number of",
                     example.bandwidth_bits > budget ? ", plus headers" : "");
}

std::string model_heading(Model model, const Report* example) {
  const char* heading = model == Model::clique ? "clique: every pair of nodes has a link; lockstep rounds"
                        : model == Model::congest
                            ? "congest: only the graph's edges are links; lockstep rounds"
                            : "async: only the graph's edges are links; time is in ticks";
  if (example == nullptr) return heading;
  const Request request{example->settings};
  Cells settings;
  for (const Setting& setting : setting_table()) {
    const bool is_async_rule = model == Model::async && setting.role == Setting::Role::rule &&
                               setting.models == Setting::Models::async;
    if (!is_async_rule && !setting.is_variant_in(request)) continue;
    settings.push_back(setting.name + ' ' +
                       (setting.form == Setting::Form::file ? "as listed" : setting.text(request)));
  }
  return settings.empty() ? heading : fmt::format("{} ({})", heading, fmt::join(settings, ", "));
}

/// Bits are comparable only under one rule, so a table names the rules as soon as a run has one unusual in
/// its model.
bool shows_output_rules(std::span<const Contestant> contestants) {
  return std::ranges::any_of(contestants, [](const Contestant& one) {
    return one.report &&
           one.report->output_rule == (one.model == Model::clique ? own_edges_rule : whole_tree_rule);
  });
}

Cells column_headings(Model model, bool with_rule) {
  const bool async = model == Model::async;
  Cells cells{"Algorithm",
              async ? "Time" : "Rounds",
              async ? "Levels" : "Phases",
              "Messages",
              "Bits",
              "Largest message",
              "Verified"};
  if (with_rule) cells.emplace_back("Output");
  return cells;
}

Cells comparison_row(const Contestant& contestant, bool with_rule) {
  const std::string name = printable(contestant.algorithm);
  if (!contestant.report)
    return {name, "-", "-", "-", "-", "-", contestant.failed.empty() ? "skipped" : "FAILED"};
  const Report& report = *contestant.report;
  Cells cells{name,
              with_commas(report.rounds ? *report.rounds : *report.time),
              with_commas(report.phase_count()),
              with_commas(report.messages),
              with_commas(report.bits),
              with_commas(report.max_message_bits),
              report.failure() ? "FAILED" : "yes"};
  if (with_rule) cells.push_back(report.output_rule.empty() ? "own check" : report.output_rule);
  return cells;
}

/// Text that LaTeX prints as it is, in any font encoding.
std::string latex_text(std::string_view text) {
  static const std::map<char, std::string_view> commands{{'\\', "textbackslash"}, {'^', "textasciicircum"},
                                                         {'~', "textasciitilde"}, {'<', "textless"},
                                                         {'>', "textgreater"},    {'|', "textbar"}};
  std::string escaped;
  for (const char letter : text) {
    const auto is_among = [&](std::string_view letters) { return letters.find(letter) != letters.npos; };
    // [ and * could be taken for arguments of the row's end before them, and the others form ligatures.
    const bool needs_braces = is_among("[*`") || (is_among("-'") && escaped.ends_with(letter));
    escaped += commands.contains(letter) ? fmt::format("\\{}{{}}", commands.at(letter))
               : is_among("{}$&#_%")     ? std::string{'\\', letter}
               : needs_braces            ? std::string{'{', '}', letter}
                                         : std::string{letter};
  }
  return escaped;
}

std::string latex_row(Cells cells) {
  for (std::string& cell : cells) cell = latex_text(cell);
  return fmt::format("{} \\\\\n", fmt::join(cells, " & "));
}

std::string footnotes(std::span<const Contestant> contestants) {
  std::string text;
  for (const Contestant& contestant : contestants) {
    if (const auto& report = contestant.report; report && report->rounds_until_halt != report->rounds) {
      text += fmt::format("{} takes {}{}.\n", contestant.algorithm, counted(*report->rounds, "round"),
                          halting_remark(report->rounds, report->rounds_until_halt));
    }
    for (const std::string& sentence : contestant.against_others) text += wrapped(sentence);
    const std::string failed = why_failed(contestant);
    if (!failed.empty()) text += fmt::format("{} failed: {}\n", contestant.algorithm, failed);
    if (!contestant.skipped.empty())
      text += fmt::format("{} was skipped: {}\n", contestant.algorithm, contestant.skipped);
  }
  return text.empty() ? text : '\n' + printable(text, true);
}

}  // namespace

std::string to_text(std::span<const Contestant> contestants) {
  const bool with_rule = shows_output_rules(contestants);
  TextTable table(with_rule ? "lrrrrrll" : "lrrrrrl");
  const auto add = [&](Cells cells) {
    cells[0].insert(0, "  ");
    table.add(std::move(cells));
  };
  if (const Report* example = example_of(contestants)) table.add_line(graph_heading(*example));
  for (const Model model : {Model::clique, Model::congest, Model::async}) {
    if (std::ranges::count(contestants, model, &Contestant::model) == 0) continue;
    table.add_line('\n' + model_heading(model, example_of(contestants, model)));
    add(column_headings(model, with_rule));
    for (const Contestant& contestant : contestants) {
      if (contestant.model == model) add(comparison_row(contestant, with_rule));
    }
  }
  return table.text() + footnotes(contestants);
}

std::string to_latex(std::span<const Contestant> contestants) {
  const Report* example = example_of(contestants);
  std::string text = example != nullptr ? "% " + graph_heading(*example) + '\n' : "";
  text += "\\begin{tabular}{lrrrrrll}\n\\hline\n";
  for (const Model model : {Model::clique, Model::congest, Model::async}) {
    if (std::ranges::count(contestants, model, &Contestant::model) == 0) continue;
    text += "% " + model_heading(model, example_of(contestants, model)) + '\n';
    Cells headings = column_headings(model, true);
    headings[0] += fmt::format(" ({})", name_of(model));
    text += latex_row(headings) + "\\hline\n";
    for (const Contestant& contestant : contestants) {
      if (contestant.model == model) text += latex_row(comparison_row(contestant, true));
    }
    text += "\\hline\n";
  }
  text += "\\end{tabular}\n";
  const std::string notes = footnotes(contestants);
  for (const std::string_view line : split(notes, '\n')) {
    if (!line.empty()) text += fmt::format("% {}\n", line);
  }
  return text;
}

std::string to_csv(std::span<const Contestant> contestants) {
  std::string text =
      "algorithm,model,nodes,edges,seed,bandwidth_bits,rounds,time,phases,messages,bits,max_message_bits,"
      "broadcast_bits,max_node_bits,lost,output_rule,verified,error\n";
  const Report blank;
  for (const Contestant& one : contestants) {
    const Report& report = one.report ? *one.report : blank;
    text += fmt::format("{},{},", formats::csv_cell(printable(one.algorithm)), name_of(one.model));
    for (const std::optional<std::uint64_t> figure : std::initializer_list<std::optional<std::uint64_t>>{
             report.graph.nodes, report.graph.edges, report.settings.seed, report.bandwidth_bits,
             report.rounds, report.time, report.phase_count(), report.messages, report.bits,
             report.max_message_bits, report.broadcast_bits, report.max_node_bits, report.lost}) {
      text += (one.report && figure ? std::to_string(*figure) : "") + ',';
    }
    const std::string failed = why_failed(one);
    const std::string error = !one.skipped.empty() ? "skipped: " + one.skipped
                              : failed.empty()     ? ""
                                                   : "failed: " + failed;
    text += fmt::format("{},{},{}\n", report.output_rule, report.tree.verified,
                        formats::csv_cell(printable(error)));
  }
  return text;
}

std::string to_json(std::span<const Contestant> contestants) {
  JsonWriter json(3);
  json.begin_array();
  for (const Contestant& contestant : contestants) {
    if (contestant.report) write_report(json, *contestant.report);
  }
  return json.end().take();
}

}  // namespace congest
