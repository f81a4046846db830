#include <doctest/doctest.h>

#include "congest/compare.hpp"
#include "congest/families.hpp"
#include "congest/sweep.hpp"
#include "tests/support/graphs.hpp"
#include "tests/support/runs.hpp"

namespace congest {
namespace {

TEST_CASE("diameter-two takes six rounds a phase on fans and boards of every size, with any weights") {
  std::uint64_t deep = 0;
  for (NodeId n = 2; n <= 70; ++n) {
    for (const char* shape : {"fan", "rook"}) {
      const Graph graph = generate_graph({shape, n, n});
      // Weights that rise with the ids make long chains of stars.
      std::vector<Edge> rising = testing::all_edges(graph);
      for (Edge& edge : rising) edge.weight = edge.low == 0 ? n : edge.high;
      for (const Graph& weighted : {graph, Graph::from_edges(n, rising)}) {
        INFO(shape, " ", n);
        const Report report = run(testing::builtin("diameter-two"), weighted);
        REQUIRE(report.failure().value_or("") == "");
        REQUIRE(report.rounds == 6 * report.phase_count() - 2);
        deep += report.messages_of("Deep");
      }
    }
  }
  CHECK(deep > 0);
}

TEST_CASE("diameter-two refuses just the graphs with two nodes that are further apart") {
  int refused = 0;
  for (std::uint64_t seed = 1; seed <= 400; ++seed) {
    // The check treats the 64 nodes of highest degree apart. These graphs have more, and a diameter of 2
    // or 3.
    const Graph graph =
        seed % 20 == 0 ? generate_graph({"gnp", 90, seed, 27}) : testing::awkward_graph(seed, 12);
    std::string far_pair;
    for (NodeId a = 0; a < graph.node_count(); ++a) {
      for (NodeId b = a + 1; b < graph.node_count() && far_pair.empty(); ++b) {
        bool near = graph.port(a, b).has_value();
        for (NodeId via = 0; via < graph.node_count(); ++via)
          near = near || (graph.port(a, via) && graph.port(via, b));
        if (!near) far_pair = "nodes " + std::to_string(a) + " and " + std::to_string(b) + " have";
      }
    }
    const std::string reason =
        testing::thrown_by<UnsuitedGraph>([&] { run(testing::builtin("diameter-two"), graph); });
    REQUIRE(reason.empty() == far_pair.empty());
    REQUIRE(reason.find(far_pair) != std::string::npos);
    refused += reason.empty() ? 0 : 1;
  }
  CHECK(refused > 50);
}

TEST_CASE("comparisons and sweeps skip diameter-two with its reason") {
  const Catalogue only{testing::builtin("diameter-two")};
  CHECK(compare(only, generate_graph({"path", 5}))[0].skipped.find("nodes 0 and 3") != std::string::npos);
  const std::vector<SweepRow> rows =
      sweep(only, {.algorithms = {"diameter-two"}, .graphs = {"path"}, .nodes = {3, 5}});
  CHECK(rows[0].succeeded());
  CHECK((rows[1].skipped() && !rows[1].failed()));
  CHECK(to_text(rows).find("nodes 0 and 3") != std::string::npos);
}

}  // namespace
}  // namespace congest
