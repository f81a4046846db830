#include <fmt/format.h>

#include "congest/error.hpp"
#include "congest/formats/build/edge_set.hpp"
#include "congest/formats/readers/readers.hpp"
#include "congest/formats/text/decode.hpp"
#include "congest/formats/text/table.hpp"
#include "congest/support/mapped.hpp"
#include "congest/support/text.hpp"
#include "congest/support/unknown_name.hpp"

namespace congest {
namespace formats {
namespace {

struct InputFormat {
  FormatInfo info;
  Graph (*read)(Source&);
  /// Null for the tables, which are what is left when no other format fits.
  bool (*recognise)(const Source&) = nullptr;
  bool has_named_weights = false;
};

constexpr std::array readers{
    InputFormat{{"edges", "an edge per line: spaces, tabs, CSV, tuples or NetworkX dictionaries"},
                [](Source& source) { return read_edge_list(Table(source), FirstRow::edge); },
                nullptr,
                true},
    InputFormat{{"counted-edges", "the same, where the first line is the numbers of nodes and edges"},
                [](Source& source) { return read_edge_list(Table(source), FirstRow::counts); },
                nullptr,
                true},
    InputFormat{{"matrix", "a full or triangular weight matrix, with or without names"},
                [](Source& source) { return read_matrix(Table(source)); }},
    InputFormat{{"gexf", "GEXF, as Gephi and NetworkX write it"}, read_gexf, is_gexf, true},
    InputFormat{{"graphml", "GraphML"}, read_graphml, is_graphml, true},
    InputFormat{{"json", "node-link JSON, as NetworkX, D3 and Cytoscape write it"},
                read_node_link,
                is_node_link,
                true},
    InputFormat{{"mtx", "Matrix Market, coordinate or array"}, read_matrix_market, is_matrix_market},
    InputFormat{{"dot", "Graphviz DOT"}, read_dot, is_dot, true},
    InputFormat{{"pajek", "a Pajek network"}, read_pajek, is_pajek},
    InputFormat{{"gml", "GML, the Graph Modelling Language"}, read_gml, is_gml, true},
    InputFormat{{"stp", "SteinLib, and the Steiner tree files of PACE"}, read_steinlib, is_steinlib},
    InputFormat{{"dimacs", "DIMACS, and the 'p' files of PACE"}, read_dimacs, is_dimacs},
    InputFormat{{"tsplib", "TSPLIB coordinates or matrices"}, read_tsplib, is_tsplib},
    InputFormat{{"metis", "METIS and Chaco adjacency lists"}, read_metis, is_metis},
};

const InputFormat& reader_named(std::string_view name) {
  std::vector<std::string_view> names;
  for (const InputFormat& format : readers) {
    if (same_word(format.info.name, name)) return format;
    names.push_back(format.info.name);
  }
  fail_unknown_name("input format", name, names,
                    std::vector<Synonym>{{"csv", "edges"},
                                         {"tsv", "edges"},
                                         {"txt", "edges"},
                                         {"adjacency-matrix", "matrix"},
                                         {"matrix-market", "mtx"},
                                         {"graphviz", "dot"},
                                         {"gv", "dot"},
                                         {"node-link", "json"},
                                         {"net", "pajek"},
                                         {"steinlib", "stp"},
                                         {"xml", "graphml"},
                                         {"chaco", "metis"}});
}

LoadedGraph loaded_as(const InputFormat& format, Source& source, Graph graph) {
  if (!format.has_named_weights && !source.options().weight.empty() && !ignores_weights(source)) {
    source.notice(
        fmt::format("--weight has no effect: the {} format has one weight per edge.", format.info.name));
  }
  if (source.named_ends() && !is_one_of(format.info.name, {"edges", "counted-edges", "json"}))
    source.notice(
        fmt::format("--ends has no effect: the {} format has no columns of nodes.", format.info.name));
  return {std::move(graph), std::string(format.info.name), source.take_notices()};
}

}  // namespace

LoadedGraph read_source(Source& source) {
  if (!source.options().format.empty()) {
    const InputFormat& format = reader_named(source.options().format);
    return loaded_as(format, source, format.read(source));
  }
  // A label that runs over several lines may hold the marks of any format.
  const bool is_own = source.text().starts_with(own_csv_header);
  for (const InputFormat& format : readers) {
    if (!is_own && format.recognise && format.recognise(source))
      return loaded_as(format, source, format.read(source));
  }
  if (auto graph = source.named_ends() ? std::nullopt : read_neighbour_rows(source))
    return loaded_as(reader_named("edges"), source, std::move(*graph));
  try {
    const Table table(source);
    if (is_matrix(table)) return loaded_as(reader_named("matrix"), source, read_matrix(table));
    return loaded_as(reader_named("edges"), source, read_edge_list(table, FirstRow::detect));
  } catch (const InputError&) {
    // METIS has no mark of its own, so a faulty file of it gets this far. Its reader knows the real cause.
    if (is_broken_metis(source)) read_metis(source);
    throw;
  }
}

}  // namespace formats

std::vector<FormatInfo> input_formats() { return mapped(formats::readers, &formats::InputFormat::info); }

LoadedGraph read_graph(const std::string& path, const ReadOptions& options) {
  if (!options.format.empty()) formats::reader_named(options.format);  // Before waiting for standard input.
  return parse_graph(formats::read_bytes(path), options, path == "-" ? "standard input" : path);
}

LoadedGraph parse_graph(std::string bytes, const ReadOptions& options, std::string_view name) {
  formats::Source source(name, std::move(bytes), options);
  return formats::read_source(source);
}

}  // namespace congest
