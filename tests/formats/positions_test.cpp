#include <doctest/doctest.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tests/formats/reading.hpp"

namespace congest::testing {
namespace {

/// In order of id, as "a:0,1 b:2,3".
std::string positions_in(const std::string& bytes) {
  const Graph graph = parse_graph(bytes).graph;
  std::vector<std::string> each;
  for (const auto& [x, y] : graph.origin().positions)
    each.push_back(fmt::format("{}:{},{}", graph.label(static_cast<NodeId>(each.size())), x, y));
  return fmt::format("{}", fmt::join(each, " "));
}

std::string placed_graphml(const std::string& keys, const std::string& second, const std::string& first) {
  return fmt::format(R"(<graphml xmlns:y="y">{}<graph><node id="2">{}</node><node id="1">{}</node>)"
                     R"(<edge source="1" target="2"/></graph></graphml>)",
                     keys, second, first);
}

const std::string two_places = "1:1.5,2 2:-3,4";

}  // namespace

TEST_CASE("every format that has coordinates gives them in order of id, with y rising upwards") {
  for (
      const std::string& file : std::vector<std::string>{
          "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n2 -3 4\n1 1.5 2\nEOF\n",
          "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 2 1.5\n2 4 -3\nEOF\n",
          ("DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n7\n"
           "DISPLAY_DATA_SECTION\n1 1.5 2\n2 -3 4\nEOF\n"),
          ("SECTION Graph\nNodes 2\nEdges 1\nE 1 2 5\nEND\nSECTION Coordinates\nDD 2 -3 4\nDD 1 1.5 2\nEND\n"
           "EOF\n"),
          "*Vertices 2\n1 \"1\" 1.5 -2 0.5\n2 \"2\" -3 -4\n*Edges\n1 2 5\n",
          "graph [ node [ id 2 x -3 y 4 ] node [ id 1 graphics [ x 1.5 y -2 ] ] edge [ source 1 target 2 ] ]",
          ("graph [ node [ id 2 Latitude 4 Longitude -3 ] node [ id 1 Longitude 1.5 Latitude 2 ] "
           "edge [ source 1 target 2 ] ]"),
          R"(graph { 2 [pos="-3,4!"]; 1 -- 2 [pos="9,9"]; 1 [pos="1.5,2"] })",
          (R"({"nodes": [{"id": 2, "x": -3, "y": -4}, {"id": 1, "pos": [1.5, 2]}], )"
           R"("edges": [{"source": 1, "target": 2}]})"),
          placed_graphml(R"(<key id="d0" for="node" attr.name="x"/><key id="d1" for="node" attr.name="y"/>)",
                         R"(<data key="d0">-3</data><data key="d1"> 4 </data>)",
                         R"(<data key="d2"><y:ShapeNode><y:Geometry x="1.5" y="-2"/></y:ShapeNode></data>)"),
      }) {
    CAPTURE(file);
    CHECK(positions_in(file) == two_places);
  }
}

TEST_CASE("a graph is read without coordinates if any node lacks usable ones") {
  for (const char* second : {"", "3", "3,far", "nan,1", "1e200,1"}) {
    const std::string file = fmt::format(R"(graph {{ a [pos="1,2"]; b [pos="{}"]; a -- b }})", second);
    CAPTURE(file);
    CHECK(outcome(file) == "a-b:1");
    CHECK(positions_in(file).empty());
  }
}

TEST_CASE("coordinates survive the output formats that can hold them") {
  const ScratchFolder folder;
  const Graph graph = parse_graph(R"(graph { 1 [pos="1.5,2"]; 2 [pos="-3,4"]; 1 -- 2 })").graph;
  for (const char* name : {"g.dot", "g.graphml", "g.json"}) {
    write_graph(folder / name, graph);
    CHECK(positions_in(file_bytes(folder / name)) == two_places);
  }
}

}  // namespace congest::testing
