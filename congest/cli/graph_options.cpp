#include "congest/cli/graph_options.hpp"

#include <fmt/format.h>

#include "congest/cli/console.hpp"
#include "congest/error.hpp"
#include "congest/families.hpp"
#include "congest/graph/connectivity.hpp"
#include "congest/support/platform/output_file.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

void notice_components(const Graph& graph) {
  const std::size_t components = component_roots(graph).size();
  if (components == 1) return;
  NodeId lone_nodes = 0;
  for (NodeId node = 0; node < graph.node_count(); ++node) lone_nodes += graph.degree(node) == 0 ? 1 : 0;
  const std::string lone =
      lone_nodes > 0 ? fmt::format(" ({} with no edge)", counted(lone_nodes, "node")) : "";
  print_notice(fmt::format("The graph has {}{}, so it is spanned by a forest.",
                           counted(components, "component"), lone));
}

}  // namespace

void GraphOptions::declare(Options& options) {
  options.heading("A generated graph");
  options.whole<NodeId>("--n", "The number of nodes", nodes, 1);
  options.option("--graph", "FAMILY", "The family (uniform); `list` shows them all",
                 [this](const std::string& name) { family = find_family(name).name; });
  options.option("--degree", "D", "The mean degree of sparse or gnp (4), which may depend on n: \"n^0.5\"",
                 [this](const std::string& given) { degree = GrowthTerm::parse(given); });
  options.heading("A graph from a file");
  options.text("--input", "FILE", "The file, in any format that `list` shows; - is standard input", input);
  options.text("--input-format", "NAME", "The format, if the content leaves it open", reading.format);
  options.text("--ends", "A,B", "The columns that hold an edge's ends, by name or from 1", reading.ends);
  options.text("--weight", "NAME", "The column or attribute that holds the weights", reading.weight);
  options.text("--no-edge", "VALUE", "What stands for no edge in a matrix, or `none`", reading.no_edge);
}

void GraphOptions::check() const {
  if (!input.empty()) {
    const char* extra = nodes ? "--n" : !family.empty() ? "--graph" : degree ? "--degree" : nullptr;
    if (extra != nullptr)
      throw InputError(fmt::format("{} is for a generated graph, but --input gives a file", extra));
    return;
  }
  if (!nodes) throw InputError("no graph was given: use --n for a generated one, or --input for a file");
  if (!reading.format.empty() || !reading.weight.empty() || !reading.no_edge.empty() ||
      !reading.ends.empty()) {
    throw InputError("--input-format, --ends, --weight and --no-edge need --input");
  }
}

GraphRecipe GraphOptions::recipe(std::uint64_t seed) const {
  return {family.empty() ? GraphRecipe().family : family, *nodes, seed,
          degree ? std::optional(degree->at(*nodes)) : std::nullopt};
}

std::optional<GraphSize> GraphOptions::planned_size() const {
  check();
  if (!input.empty()) return std::nullopt;
  const GraphRecipe planned = recipe(1);
  return GraphSize{planned.nodes, find_family(planned.family).edge_count(planned)};
}

Graph GraphOptions::load(std::uint64_t seed) const {
  check();
  if (input.empty()) return generate_graph(recipe(seed));
  const LoadedGraph loaded = read_graph(input, reading);
  for (const std::string& notice : loaded.notices) print_notice(notice);
  notice_components(loaded.graph);
  return loaded.graph;
}

void GraphOptions::protect_input_from(const std::vector<std::string>& outputs,
                                      std::vector<std::string> sources) const {
  sources.push_back(input);
  // Standard input may be redirected from a file, which is then an input like any other.
  std::ranges::replace(sources, std::string("-"), standard_input_path());
  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    if (output->empty()) continue;
    for (const std::string& source : sources) {
      if (source.empty() || *output == "-" || !same_file(source, *output)) continue;
      throw InputError(fmt::format("{} is the input, and will not be overwritten", *output));
    }
    for (auto earlier = outputs.begin(); earlier != output; ++earlier) {
      if (!earlier->empty() && same_file(*earlier, *output)) {
        throw InputError(fmt::format("{} is named for two outputs", *output));
      }
    }
  }
}

}  // namespace congest
