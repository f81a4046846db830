#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "congest/graph.hpp"

namespace congest {

/// The values of `--input-format`, `--weight`, `--no-edge` and `--ends`. Empty means: work it out from the
/// content.
struct ReadOptions {
  std::string format;
  std::string weight;
  std::string no_edge;
  std::string ends;
};

struct LoadedGraph {
  Graph graph;
  std::string format;
  /// What the reader decided or dropped on the user's behalf, a sentence each.
  std::vector<std::string> notices;
};

struct FormatInfo {
  std::string_view name;
  std::string_view summary;
};

std::vector<FormatInfo> input_formats();
std::vector<FormatInfo> output_formats();

/// Reads a file, or standard input for "-". Throws `InputError` or `ResourceError`.
LoadedGraph read_graph(const std::string& path, const ReadOptions& options = {});

/// As `read_graph`, for a file's bytes that are already in memory. Errors call the file `name`.
LoadedGraph parse_graph(std::string bytes, const ReadOptions& options = {}, std::string_view name = "input");

/// Throws `InputError` unless the path's extension names an output format. Lets a caller fail before a long
/// run.
void check_graph_output(const std::string& path);

/// Writes the graph in the format that the extension names. The file appears whole or not at all.
void write_graph(const std::string& path, const Graph& graph);

/// As `write_graph`, with only these edges of the graph.
void write_edges(const std::string& path, const Graph& graph, std::span<const Edge> edges);

}  // namespace congest
