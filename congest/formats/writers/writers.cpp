#include <fmt/ranges.h>

#include <cmath>

#include "congest/error.hpp"
#include "congest/formats/build/node_names.hpp"
#include "congest/formats/text/decode.hpp"
#include "congest/formats/text/number.hpp"
#include "congest/formats/text/table.hpp"
#include "congest/formats/writers/writable_labels.hpp"
#include "congest/support/json_writer.hpp"
#include "congest/support/mapped.hpp"
#include "congest/support/platform/output_file.hpp"

namespace congest {
namespace formats {
namespace {

/// What a writer writes: all nodes of a graph, each under the name that its format spells, and all or some of
/// the edges.
struct Selection {
  const Graph& graph;
  std::optional<std::span<const Edge>> edges;
  std::vector<std::string> names;

  void for_each_edge(const std::function<void(const Edge&)>& visit) const {
    if (!edges) return graph.for_each_edge(visit);
    for (const Edge& edge : *edges) visit(edge);
  }
  std::string weight(const Edge& edge) const { return graph.origin().scale.format(edge.weight); }
};

[[noreturn]] void refuse_label(std::string_view format, std::string_view label, std::string_view reason) {
  throw InputError(fmt::format("{} cannot hold the label {}: {}. Write a {} file instead", format,
                               shown(label), reason, label.empty() ? ".graphml" : ".json"));
}

/// CSV and DOT have no escapes for what reading a file changes.
void require_plain_text(std::string_view format, std::string_view label) {
  if (label.find('\0') != label.npos) refuse_label(format, label, "a text file has no NUL");
  if (label.find('\r') != label.npos)
    refuse_label(format, label, "its carriage return would come back as a line feed");
  if (opens_numpy_scalar(label))
    refuse_label(format, label, "it would come back as the value in its brackets");
}

/// XML and JSON can escape the bracket of a label such as np.int64(7), so that it is not read as 7.
std::string with_brackets_as(std::string_view escape, std::string_view label, std::string spelt) {
  return opens_numpy_scalar(label) ? fmt::to_string(fmt::join(split(spelt, '('), escape)) : std::move(spelt);
}

std::string csv_name(std::string_view label) {
  if (label.empty()) refuse_label("CSV", label, "it would be a blank cell");
  require_plain_text("CSV", label);
  const std::string cell = csv_cell(label);
  const bool respelt = !all_digits(cell) && usual_spelling(cell) != cell;
  return csv_cell(label, respelt || cell.find_first_of("|\t") != cell.npos || trimmed(cell) != cell ||
                             cell.find_first_of("/([{") == 0);
}

/// Graphviz 2.43 drops a line break that has only quotes, backslashes or the string's ends beside it.
bool has_lone_line_break(std::string_view label) {
  const auto is_boundary = [&](std::size_t at) {
    return at >= label.size() || label[at] == '"' || label[at] == '\\';
  };
  for (std::size_t at = label.find('\n'); at != label.npos; at = label.find('\n', at + 1)) {
    if ((at == 0 || is_boundary(at - 1)) && is_boundary(at + 1)) return true;
  }
  return false;
}

std::string dot_name(std::string_view label) {
  require_plain_text("DOT", label);
  if (has_lone_line_break(label))
    refuse_label("DOT", label, "Graphviz drops a line break with no text beside it");
  // DOT has no escape for a backslash: Graphviz keeps both of a pair in a node's name.
  for (std::size_t at = label.find('\\'); at != label.npos; at = label.find('\\', at + 1)) {
    if (at + 1 == label.size() || label.find_first_of("\\\"\n", at + 1) == at + 1)
      refuse_label("DOT", label, "its backslash would escape what follows");
  }
  return all_digits(label) ? std::string(label) : in_quotes(label, {{'"', "\\\""}});
}

std::string xml_attribute(std::string_view label) {
  const auto is_control = [](unsigned char c) { return c < ' ' && c != '\t' && c != '\n' && c != '\r'; };
  if (std::ranges::any_of(label, is_control) || label.find("\uFFFE") != label.npos ||
      label.find("\uFFFF") != label.npos)
    refuse_label("GraphML", label, "XML forbids one of its characters");
  // clang-format off
  return with_brackets_as("&#40;", label, in_quotes(label, {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"},
                          {'"', "&quot;"}, {'\t', "&#9;"}, {'\n', "&#10;"}, {'\r', "&#13;"}}));
  // clang-format on
}

std::string json_name(std::string_view label) {
  if (label.empty()) refuse_label("JSON", label, "an empty end counts as missing");
  return with_brackets_as("\\u0028", label, json_string(label));
}

/// Whether JavaScript would read the label as a number and print it back unchanged.
bool is_safe_integer(std::string_view label) {
  return all_digits(label) && label.size() <= 15 && (label.size() == 1 || label.front() != '0');
}

void write_csv(OutputFile& file, const Selection& selection) {
  const Graph& graph = selection.graph;
  const std::vector<std::string>& names = selection.names;
  const auto write_edge = [&](const Edge& edge) {
    file.write(fmt::format("{},{},{}\n", names[edge.low], names[edge.high], selection.weight(edge)));
  };
  file.write(own_csv_header);
  if (selection.edges) return selection.for_each_edge(write_edge);

  // Named nodes get their ids, which break ties, by first appearance. Listing each node's edges to
  // earlier nodes, nearest first, keeps the order of a graph that was read from an edge list.
  const auto& labels = graph.origin().labels;
  const bool by_appearance = !std::all_of(labels.begin(), labels.end(), all_digits);
  RowBuffer buffer;
  for (NodeId node = 0; node < graph.node_count(); ++node) {
    const GraphRow row = graph.row(node, buffer);
    const auto lower = static_cast<std::size_t>(
        std::lower_bound(row.neighbours.begin(), row.neighbours.end(), node) - row.neighbours.begin());
    // Other programs would make a node of a blank cell, so a loop declares a node that has no edge.
    if (row.neighbours.empty()) write_edge({0, node, node});
    if (by_appearance) {
      for (std::size_t at = lower; at-- > 0;) write_edge({row.weights[at], row.neighbours[at], node});
    } else {
      for (std::size_t at = lower; at < row.neighbours.size(); ++at)
        write_edge({row.weights[at], node, row.neighbours[at]});
    }
  }
}

void write_dot(OutputFile& file, const Selection& selection) {
  const std::vector<std::string>& names = selection.names;
  const auto& positions = selection.graph.origin().positions;
  file.write("graph {\n");
  for (NodeId node = 0; node < names.size(); ++node) {
    // Graphviz draws "&lt;" as "<" and "\n" as a break, and renames a node that starts with %. A label keeps
    // all three as they are.
    const std::string label = selection.graph.label(node);
    file.write("  " + names[node]);
    if (label.find_first_of("&\\") != label.npos || label.starts_with('%'))
      file.write(
          fmt::format(" [label={}]", in_quotes(label, {{'"', "\\\""}, {'\\', "\\\\"}, {'&', "&amp;"}})));
    if (!positions.empty())
      file.write(fmt::format(R"( [pos="{},{}"])", positions[node][0], positions[node][1]));
    file.write(";\n");
  }
  double total = 0;
  selection.for_each_edge([&](const Edge& edge) {
    total += std::fabs(selection.graph.origin().scale.to_double(edge.weight));
    std::string weight = selection.weight(edge);
    if (weight.find('e') != weight.npos) weight = '"' + weight + '"';  // A DOT numeral has no exponent.
    file.write(
        fmt::format("  {0} -- {1} [weight={2}, label={2}];\n", names[edge.low], names[edge.high], weight));
  });
  // The default layout adds multiples of the weights in 32 bits, and crashes when they overflow.
  if (total > 1e7) file.write("  layout=neato;\n");
  file.write("}\n");
}

void write_graphml(OutputFile& file, const Selection& selection) {
  const std::vector<std::string>& names = selection.names;
  const auto& positions = selection.graph.origin().positions;
  file.write(fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="weight" for="edge" attr.name="weight" attr.type="{}"/>
)",
                         selection.graph.origin().scale == WeightScale{} ? "long" : "double"));
  for (const char axis : std::string_view(positions.empty() ? "" : "xy"))
    file.write(
        fmt::format("  <key id=\"{0}\" for=\"node\" attr.name=\"{0}\" attr.type=\"double\"/>\n", axis));
  file.write("  <graph edgedefault=\"undirected\">\n");
  for (NodeId node = 0; node < names.size(); ++node) {
    file.write(
        positions.empty()
            ? fmt::format("    <node id={}/>\n", names[node])
            : fmt::format("    <node id={}><data key=\"x\">{}</data><data key=\"y\">{}</data></node>\n",
                          names[node], positions[node][0], positions[node][1]));
  }
  selection.for_each_edge([&](const Edge& edge) {
    file.write(fmt::format("    <edge source={} target={}><data key=\"weight\">{}</data></edge>\n",
                           names[edge.low], names[edge.high], selection.weight(edge)));
  });
  file.write("  </graph>\n</graphml>\n");
}

void write_node_link(OutputFile& file, const Selection& selection) {
  const auto& labels = selection.graph.origin().labels;
  const bool numbered = std::all_of(labels.begin(), labels.end(), is_safe_integer);
  const auto name = [&](NodeId node) {
    return numbered ? selection.graph.label(node) : selection.names[node];
  };
  JsonWriter json(2);
  json.begin_object().field("directed", false).field("multigraph", false).key("graph").begin_object().end();
  json.key("nodes").begin_array();
  const auto& positions = selection.graph.origin().positions;
  for (NodeId node = 0; node < selection.names.size(); ++node) {
    json.begin_object().key("id").raw(name(node));
    // In the browser's libraries, y rises downwards.
    if (!positions.empty()) json.field("x", positions[node][0]).field("y", 0 - positions[node][1]);
    file.write(json.end().take());
  }
  json.end();
  // NetworkX looks for "edges" from version 3.6 on. Earlier versions, and D3, look for "links".
  for (const char* list : {"edges", "links"}) {
    json.key(list).begin_array();
    selection.for_each_edge([&](const Edge& edge) {
      json.begin_object().key("source").raw(name(edge.low)).key("target").raw(name(edge.high));
      file.write(json.key("weight").raw(selection.weight(edge)).end().take());
    });
    json.end();
  }
  file.write(json.end().take() + '\n');
}

struct OutputFormat {
  FormatInfo info;
  std::array<std::string_view, 2> extensions;
  std::string (*spell)(std::string_view label);
  void (*write)(OutputFile&, const Selection&);
  /// What an edge takes beyond its ends and its weight.
  unsigned edge_bytes;
};

constexpr std::array writers{
    OutputFormat{{"csv", ".csv: an edge per row, under the header source,target,weight"},
                 {".csv"},
                 csv_name,
                 write_csv,
                 3},
    OutputFormat{{"dot", ".dot or .gv: Graphviz"}, {".dot", ".gv"}, dot_name, write_dot, 30},
    OutputFormat{{"graphml", ".graphml: GraphML"}, {".graphml"}, xml_attribute, write_graphml, 64},
    OutputFormat{
        {"json", ".json: node-link JSON, for NetworkX and D3"}, {".json"}, json_name, write_node_link, 94},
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

std::vector<std::string> spell_labels(const OutputFormat& format, const Graph& graph) {
  std::vector<std::string> names;
  names.reserve(graph.node_count());
  TextIndex labels;
  for (NodeId node = 0; node < graph.node_count(); ++node) {
    const std::string label = graph.label(node);
    if (!is_utf8(label))
      throw InputError(fmt::format("the label of node {} cannot be written, as it is not UTF-8", node));
    if (labels.add(label) != node)
      throw InputError(fmt::format("two nodes have the label {}, and would be one in a file", shown(label)));
    names.push_back(format.spell(label));
  }
  return names;
}

/// For a whole graph. The weights of the first node stand for all.
double file_bytes(const OutputFormat& format, const Selection& selection) {
  const Graph& graph = selection.graph;
  RowBuffer buffer;
  double digits = 0;
  for (const Weight weight : graph.row(0, buffer).weights)
    digits += static_cast<double>(selection.weight({weight}).size());
  double bytes =
      static_cast<double>(graph.edge_count()) * (format.edge_bytes + digits / std::max(1U, graph.degree(0)));
  for (NodeId node = 0; node < graph.node_count(); ++node)
    bytes += static_cast<double>(selection.names[node].size()) * graph.degree(node);
  return bytes;
}

void write_selection(const std::string& path, const Graph& graph,
                     std::optional<std::span<const Edge>> edges) {
  const OutputFormat& format = writer_for(path);
  OutputFile file(path);
  const Selection selection{graph, edges, spell_labels(format, graph)};
  if (!edges) file.require_room(file_bytes(format, selection));
  format.write(file, selection);
  file.commit();
}

}  // namespace

void require_writable_labels(const std::string& path, const Graph& graph) {
  if (!graph.origin().labels.empty()) spell_labels(writer_for(path), graph);
}

}  // namespace formats

std::vector<FormatInfo> output_formats() { return mapped(formats::writers, &formats::OutputFormat::info); }

void check_graph_output(const std::string& path) { formats::writer_for(path); }

void write_graph(const std::string& path, const Graph& graph) {
  formats::write_selection(path, graph, std::nullopt);
}

void write_edges(const std::string& path, const Graph& graph, std::span<const Edge> edges) {
  formats::write_selection(path, graph, edges);
}

}  // namespace congest
