#include <fmt/format.h>

#include "congest/cli/command.hpp"
#include "congest/cli/console.hpp"
#include "congest/cli/options.hpp"
#include "congest/families.hpp"
#include "congest/report/text_table.hpp"
#include "congest/run.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

std::string field_list(const std::vector<FieldFormat>& fields) {
  std::string text;
  for (const FieldFormat& field : fields) text += fmt::format(", {} {}", field.name, field.bits);
  return text;
}

std::string wire_section(const RunSetup& setup) {
  TextTable table("lrl");
  for (const MessageFormat& type : setup.knowledge.wire.types()) {
    const bool has_list = type.item_bits > 0;
    table.add({type.name,
               std::to_string(type.fixed_bits) + (has_list ? fmt::format(" + {}k", type.item_bits) : ""),
               fmt::format("tag {}{}{}", type.tag_bits, field_list(type.fields),
                           has_list ? ", then k times" + field_list(type.item_fields).substr(1) : "")});
  }
  return fmt::format("\nMessages, in bits, on a uniform graph of {} (the budget is {}):\n{}",
                     counted(setup.graph.node_count(), "node"), setup.knowledge.bandwidth_bits,
                     table.text("  "));
}

/// An algorithm states its bounds about a finished run, so this makes the smallest one that sends anything.
std::string bounds_section(const Algorithm& algorithm) {
  if (!algorithm.bounds && !algorithm.graph_bounds) return "";
  Settings settings;
  settings.bandwidth.kind = Bandwidth::Kind::unlimited;
  TextTable table("lll");
  try {
    for (const Bound& bound : run(algorithm, generate_graph({.nodes = 2}), settings).bounds) {
      table.add({bound.name, bound.sense == Bound::Sense::at_most ? "<=" : ">=",
                 bound.formula + (bound.status == Bound::Status::claimed ? " (only claimed)" : "")});
    }
  } catch (const Error& error) {
    table.add_line(fmt::format("not shown, because a run on two nodes failed: {}", error.what()));
  }
  return "\nBounds, for n nodes and m edges:\n" + table.text("  ");
}

std::string glossary_section(const Algorithm& algorithm) {
  TextTable table("ll");
  for (const Term& term : algorithm.glossary) {
    // A long term gets a line of its own, or it would leave no room for any meaning.
    const bool is_long = term.name.size() > 24;
    if (is_long) table.add_line(term.name);
    table.add({is_long ? "" : term.name, term.meaning});
  }
  return algorithm.glossary.empty() ? "" : "\nTerms:\n" + table.text("  ");
}

class DescribeCommand final : public Command {
 public:
  CommandHelp help() const override {
    return {"describe",
            "Show an algorithm's model, source, bounds and wire format",
            {"describe loglogn", "describe ghs --n 1000"}};
  }

  void declare(Options& options) override {
    options.text("ALGO", "", "The algorithm", algorithm_);
    options.whole<NodeId>("--n", "The number of nodes to give the field widths for (4096)", nodes_, 1);
  }

  void execute(const Invocation& invocation) override {
    const Algorithm& algorithm = invocation.algorithm(algorithm_);
    TextTable facts("ll");
    facts.add({"Model", std::string(name_of(algorithm.model))});
    if (!algorithm.source.empty()) facts.add({"Source", algorithm.source});
    if (!algorithm.known_flaw.empty()) facts.add({"Known to fail", algorithm.known_flaw});
    const Graph graph = generate_graph({.nodes = nodes_});
    print_fitted(fmt::format("{}: {}\n\n{}{}{}{}", algorithm.name, algorithm.summary, facts.text(),
                             bounds_section(algorithm), wire_section(prepare_run(algorithm, graph, {})),
                             glossary_section(algorithm)));
  }

 private:
  std::string algorithm_;
  NodeId nodes_ = 4096;
};

}  // namespace

std::unique_ptr<Command> make_describe_command() { return std::make_unique<DescribeCommand>(); }

}  // namespace congest
