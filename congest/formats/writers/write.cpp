#include <fmt/format.h>

#include <array>

#include "congest/error.hpp"
#include "congest/formats.hpp"
#include "congest/formats/text/words.hpp"
#include "congest/formats/writers/writers.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace formats {
namespace {

struct OutputFormat {
  FormatInfo info;
  std::array<std::string_view, 2> extensions;
  void (*write)(OutputFile&, const Selection&);
};

constexpr std::array writers{
    OutputFormat{
        {"csv", ".csv: an edge per row, under the header source,target,weight"}, {".csv"}, write_csv},
    OutputFormat{{"dot", ".dot or .gv: Graphviz"}, {".dot", ".gv"}, write_dot},
    OutputFormat{{"graphml", ".graphml: GraphML"}, {".graphml"}, write_graphml},
    OutputFormat{{"json", ".json: node-link JSON, for NetworkX and D3"}, {".json"}, write_node_link},
};

const OutputFormat& writer_for(const std::string& path) {
  if (path == "-" || path == "/dev/stdout" || path == "/dev/null" || lower_case(path) == "nul")
    return writers.front();
  const std::string lower = lower_case(path);
  for (const OutputFormat& format : writers) {
    for (const std::string_view extension : format.extensions) {
      if (!extension.empty() && lower.ends_with(extension)) return format;
    }
  }
  throw InputError(
      fmt::format("cannot tell which format to write {} in: end its name with .csv, .dot, .gv, "
                  ".graphml or .json",
                  printable(path)));
}

void write_selection(const std::string& path, const Selection& selection) {
  const OutputFormat& format = writer_for(path);
  OutputFile file(path);
  format.write(file, selection);
  file.commit();
}

}  // namespace

void Selection::for_each_edge(const std::function<void(const Edge&)>& visit) const {
  if (!edges) return graph.for_each_edge(visit);
  for (const Edge& edge : *edges) visit(edge);
}

std::vector<std::string> Selection::names(std::string (*spell)(std::string_view)) const {
  std::vector<std::string> spelled;
  spelled.reserve(graph.node_count());
  for (NodeId node = 0; node < graph.node_count(); ++node) spelled.push_back(spell(graph.label(node)));
  return spelled;
}

}  // namespace formats

std::vector<FormatInfo> output_formats() {
  std::vector<FormatInfo> infos;
  infos.reserve(formats::writers.size());
  for (const auto& format : formats::writers) infos.push_back(format.info);
  return infos;
}

void check_graph_output(const std::string& path) { formats::writer_for(path); }

void write_graph(const std::string& path, const Graph& graph) { formats::write_selection(path, {graph}); }

void write_edges(const std::string& path, const Graph& graph, std::span<const Edge> edges) {
  formats::write_selection(path, {graph, edges});
}

}  // namespace congest
