// SteinLib's STP format, which PACE 2018 uses without the first line. Only the Graph and Coordinates sections
// matter here.

#include <fmt/format.h>

#include "congest/formats/build/numbered_edges.hpp"
#include "congest/formats/readers/readers.hpp"

namespace congest::formats {
namespace {

constexpr std::string_view steinlib_magic = "33D32945";

void read_steinlib_line(Source& source, const Lines& lines, std::optional<NumberedEdges>& edges) {
  if (same_word(lines[0], "Obstacles")) return;
  if (!edges) {
    if (!same_word(lines[0], "Nodes"))
      source.fail(lines.place(), "the Graph section has to start with 'Nodes'");
    edges.emplace(source, lines[1]);
  } else if (is_one_of(lines[0], {"E", "A"})) {
    edges->add(lines[1], lines[2], lines[3].starts_with('#') ? "" : lines[3]);
  } else if (is_one_of(lines[0], {"Edges", "Arcs"})) {
    edges->declare(lines[1]);
  } else {
    source.fail(lines.place(), fmt::format("{} does not belong here in the Graph section", shown(lines[0])));
  }
}

}  // namespace

bool is_steinlib(const Source& source) {
  Lines lines(source.text(), "#%");
  if (!lines.next()) return false;
  return same_word(lines[0], steinlib_magic) ||
         (same_word(lines[0], "Section") && is_one_of(lines[1], {"Graph", "Comment", "Comments"}));
}

Graph read_steinlib(Source& source) {
  Lines lines(source.text(), "#%");
  std::optional<NumberedEdges> edges;
  PlacedNodes placed;
  while (lines.next() && !same_word(lines[0], "EOF")) {
    if (same_word(lines[0], steinlib_magic)) continue;
    if (!same_word(lines[0], "Section")) {
      source.fail(lines.place(), fmt::format("{} is outside every section", shown(lines[0])));
    }
    const Place start = lines.place();
    const bool is_graph = same_word(lines[1], "Graph");
    if (is_graph && edges) source.fail(start, "there is a second Graph section");
    while (true) {
      if (!lines.next()) source.fail(start, "this section has no END. Is the file cut off?");
      if (same_word(lines[0], "End")) break;
      if (is_graph) read_steinlib_line(source, lines, edges);
      if (same_word(lines[0], "DD")) place_numbered(placed, lines[1], lines[2], lines[3]);
    }
  }
  if (!edges) source.fail(source.end(), "there is no Graph section with nodes. Is the file cut off?");
  return edges->finish(placed);
}

}  // namespace congest::formats
