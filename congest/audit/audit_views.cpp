#include <fmt/format.h>
#include <fmt/ranges.h>

#include "congest/audit.hpp"
#include "congest/report/report_json.hpp"
#include "congest/report/report_text.hpp"
#include "congest/support/json_writer.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

constexpr int audit_schema = 1;

std::string audit_verdict(const AuditResult& result) {
  if (result.run_failure) return "the trace is consistent, but its run FAILED";
  if (!result.result_checked) return "the trace is consistent, but its result was NOT CHECKED";
  return result.node ? "passed, but only one node was replayed" : "passed";
}

std::string replayed_line(const AuditResult& result) {
  const std::string nodes = result.node ? "only node " + printable(result.node_label)
                                        : counted(result.graph.nodes, "node") + ", each alone";
  // A run that was aborted has neither a report nor outputs.
  return nodes + (result.figures_checked > 0 ? ": the same sends and output"
                                             : ": the same sends, as far as recorded");
}

/// All that the views of the links, a breakdown and a cut read.
Report traffic_report(const AuditResult& result) {
  return {.model = result.model,
          .bandwidth_bits = result.bandwidth_bits,
          .rounds = result.rounds,
          .messages = result.messages,
          .bits = result.bits,
          .max_link_bits = result.max_link_bits,
          .breakdown = result.breakdown,
          .cut = result.cut,
          .max_link_bits_per_tick = result.max_link_bits_per_tick,
          .broadcast_bits = result.broadcast_bits,
          .max_node_bits = result.max_node_bits};
}

}  // namespace

std::string to_json(const AuditResult& result) {
  JsonWriter json(1);
  json.begin_object().field("schema", audit_schema).field("passed", !result.run_failure);
  json.field("result_checked", result.result_checked);
  json.field("algorithm", result.algorithm).field("model", name_of(result.model));
  json.key("graph").begin_object().field("nodes", result.graph.nodes);
  json.field("edges", result.graph.edges).end();
  json.field("records", result.records).field("rounds", result.rounds).field("time", result.time);
  json.field("messages", result.messages).field("bits", result.bits);
  json.field("max_link_bits", result.max_link_bits).field("bandwidth_bits", result.bandwidth_bits);
  json.field("nodes_replayed", result.node ? 1 : result.graph.nodes).field("node", result.node);
  json.field("figures_checked", result.figures_checked).values("unchecked", result.unchecked);
  json.field("after_earlier_runs", result.after_earlier_runs);
  json.field("rounds_until_halt", result.rounds_until_halt);
  json.field("max_link_bits_per_tick", result.max_link_bits_per_tick).field("old_clocks", result.old_clocks);
  json.field("broadcast_bits", result.broadcast_bits).field("max_node_bits", result.max_node_bits);
  json.field("lost", result.lost).field("changes", result.changes).field("quiet_moments", result.periods);
  write_breakdown(json, traffic_report(result));
  return json.field("run_failure", result.run_failure).end().take();
}

std::string to_text(const AuditResult& result) {
  TextTable table("ll");
  table.add({"Audit", audit_verdict(result)});
  if (result.rounds)
    table.add(
        {"Rounds", with_commas(*result.rounds) + halting_remark(result.rounds, result.rounds_until_halt)});
  if (result.time) table.add({"Time", counted(*result.time, "tick")});
  table.add({"Messages", with_commas(result.messages)});
  table.add({"Bits", with_commas(result.bits)});
  if (result.periods + result.lost + result.changes > 0) {
    table.add(
        {"Faults", fmt::format("{}, {} and {}", counted(result.lost, "lost message"),
                               counted(result.changes, "change"), counted(result.periods, "quiet moment"))});
  }
  add_link_rows(table, traffic_report(result));
  table.add({"Replayed", replayed_line(result)});
  table.add({"Report", counted(result.figures_checked, "figure") + " confirmed"});
  const std::string unchecked = printable(fmt::to_string(fmt::join(result.unchecked, ", ")));
  if (!unchecked.empty()) table.add({"Not checked", unchecked});
  if (!result.result_checked && !result.run_failure)
    table.add({"Caution", "the run's check was replaced; give it to Python's audit(..., check=)"});
  if (result.after_earlier_runs)
    table.add({"Caution", "replayed nodes could read the globals of earlier runs"});
  if (result.old_clocks)
    table.add({"Caution", "an older release's clocks let a node work out the global time"});
  std::string text =
      fmt::format("{} in the {} model: {}, {}, {}\n\n{}", printable(result.algorithm), name_of(result.model),
                  counted(result.graph.nodes, "node"), counted(result.graph.edges, "edge"),
                  counted(result.records, "record"), table.text());
  for (const TextTable& more : breakdown_tables(traffic_report(result))) text += '\n' + more.text();
  text.pop_back();
  return text;
}

}  // namespace congest
