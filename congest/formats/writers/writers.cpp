#include "congest/formats/writers/writers.hpp"

#include <fmt/format.h>

#include <cmath>

#include "congest/error.hpp"
#include "congest/formats/text/table.hpp"
#include "congest/formats/text/words.hpp"
#include "congest/support/json_writer.hpp"

namespace congest::formats {
namespace {

/// The text in double quotes, with each character that `escape` has a spelling for replaced by it.
template <class Escape>
std::string in_quotes(std::string_view text, const Escape& escape) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (const char* spelling = escape(c)) {
      quoted += spelling;
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

void require_writable(bool writable, std::string_view label, std::string_view format) {
  if (writable) return;
  throw InputError(
      fmt::format("{} cannot hold the label {}. Write a .json file instead", format, shown(label)));
}

std::string csv_cell(std::string_view label) {
  require_writable(!label.empty() && label.find('\0') == label.npos, label, "CSV");
  std::string cell = guard_formula(label);
  const bool plain = cell.find_first_of(",;|\"\t\n\r") == cell.npos && trimmed(cell) == cell &&
                     std::string_view("#%/([{").find(cell.front()) == std::string_view::npos;
  return plain ? cell : in_quotes(cell, [](char c) { return c == '"' ? "\"\"" : nullptr; });
}

const char* dot_escape(char c) { return c == '"' ? "\\\"" : c == '\\' ? "\\\\" : nullptr; }

/// Graphviz 2.43 drops a line break that has only quotes, backslashes or the string's ends beside it.
bool has_lone_line_break(std::string_view label) {
  const auto is_boundary = [&](std::size_t at) {
    return at >= label.size() || dot_escape(label[at]) != nullptr;
  };
  for (std::size_t at = label.find('\n'); at != label.npos; at = label.find('\n', at + 1)) {
    if ((at == 0 || is_boundary(at - 1)) && is_boundary(at + 1)) return true;
  }
  return false;
}

std::string dot_name(std::string_view label) {
  require_writable(label.find('\0') == label.npos && !has_lone_line_break(label), label, "DOT");
  return all_digits(label) ? std::string(label) : in_quotes(label, dot_escape);
}

std::string xml_attribute(std::string_view label) {
  require_writable(label.find("\uFFFE") == label.npos && label.find("\uFFFF") == label.npos, label,
                   "GraphML");
  return in_quotes(label, [&](char c) -> const char* {
    switch (c) {
      case '&':
        return "&amp;";
      case '<':
        return "&lt;";
      case '>':
        return "&gt;";
      case '"':
        return "&quot;";
      case '\t':
        return "&#9;";
      case '\n':
        return "&#10;";
      case '\r':
        return "&#13;";
      default:
        require_writable(static_cast<unsigned char>(c) >= ' ', label, "GraphML");
        return nullptr;
    }
  });
}

/// Whether JavaScript would read the label as a number and print it back unchanged.
bool is_safe_integer(std::string_view label) {
  return all_digits(label) && label.size() <= 15 && (label.size() == 1 || label.front() != '0');
}

}  // namespace

void write_csv(OutputFile& file, const Selection& selection) {
  const Graph& graph = selection.graph;
  const std::vector<std::string> names = selection.names(csv_cell);
  const auto write_edge = [&](const Edge& edge) {
    file.write(fmt::format("{},{},{}\n", names[edge.low], names[edge.high], selection.weight(edge)));
  };
  file.write("source,target,weight\n");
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
    if (row.neighbours.empty()) file.write(names[node] + ",,\n");
    if (by_appearance) {
      for (std::size_t at = lower; at-- > 0;) write_edge({row.weights[at], row.neighbours[at], node});
    } else {
      for (std::size_t at = lower; at < row.neighbours.size(); ++at)
        write_edge({row.weights[at], node, row.neighbours[at]});
    }
  }
}

void write_dot(OutputFile& file, const Selection& selection) {
  const std::vector<std::string> names = selection.names(dot_name);
  const auto& positions = selection.graph.origin().positions;
  file.write("graph {\n");
  for (NodeId node = 0; node < names.size(); ++node) {
    // Graphviz draws "&lt;" as "<", and renames a node that starts with %. A label keeps both as they are.
    const std::string label = selection.graph.label(node);
    file.write("  " + names[node]);
    if (label.find('&') != label.npos || label.starts_with('%'))
      file.write(fmt::format(" [label={}]",
                             in_quotes(label, [](char c) { return c == '&' ? "&amp;" : dot_escape(c); })));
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
  const std::vector<std::string> names = selection.names(xml_attribute);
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
  const std::vector<std::string> names =
      selection.names(numbered ? +[](std::string_view label) { return std::string(label); } : json_string);
  JsonWriter json(2);
  json.begin_object().field("directed", false).field("multigraph", false).key("graph").begin_object().end();
  json.key("nodes").begin_array();
  const auto& positions = selection.graph.origin().positions;
  for (NodeId node = 0; node < names.size(); ++node) {
    json.begin_object().key("id").raw(names[node]);
    // In the browser's libraries, y rises downwards.
    if (!positions.empty()) json.field("x", positions[node][0]).field("y", 0 - positions[node][1]);
    file.write(json.end().take());
  }
  json.end();
  // NetworkX looks for "edges" from version 3.6 on. Earlier versions, and D3, look for "links".
  for (const char* list : {"edges", "links"}) {
    json.key(list).begin_array();
    selection.for_each_edge([&](const Edge& edge) {
      json.begin_object().key("source").raw(names[edge.low]).key("target").raw(names[edge.high]);
      file.write(json.key("weight").raw(selection.weight(edge)).end().take());
    });
    json.end();
  }
  file.write(json.end().take() + '\n');
}

}  // namespace congest::formats
