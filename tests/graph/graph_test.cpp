#include "congest/graph.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "congest/disjoint_sets.hpp"
#include "congest/error.hpp"
#include "congest/families.hpp"
#include "congest/graph/computed_rows.hpp"
#include "congest/graph/forest_check.hpp"
#include "congest/graph/generators.hpp"
#include "congest/support/random.hpp"
#include "tests/support/graphs.hpp"

using namespace congest;

namespace {

std::vector<Edge> kruskal(const Graph& graph) {
  std::vector<Edge> edges = testing::all_edges(graph);
  std::sort(edges.begin(), edges.end());
  DisjointSets sets(graph.node_count());
  std::erase_if(edges, [&](const Edge& edge) { return !sets.join(edge.low, edge.high); });
  return edges;
}

}  // namespace

TEST_CASE("the reference agrees with Kruskal's algorithm") {
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    CAPTURE(seed);
    const Graph graph = testing::awkward_graph(seed, seed % 50 == 0 ? 150 : 20);
    REQUIRE(reference_forest(graph) == kruskal(graph));
  }
}

TEST_CASE("the cycle property holds for the minimum forest, and for none that differs by an edge") {
  const char* const computed[] = {"uniform", "doubling", "equal", "euclidean"};
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Graph graph = seed < 8 ? generate_graph({computed[seed % 4], 300, seed})
                           : testing::awkward_graph(seed, seed % 50 == 0 ? 150 : 20);
    if (seed / 4 == 1) graph = graph.with_shuffled_ids(seed);
    const auto holds = [&](std::vector<Edge> edges) {
      std::sort(edges.begin(), edges.end());
      return ForestCheck(graph, edges).holds(0, graph.node_count());
    };
    const std::vector<Edge> right = reference_forest(graph);
    REQUIRE(holds(right));
    std::vector<Edge> all = testing::all_edges(graph);
    std::sort(all.begin(), all.end());
    Random random(seed);
    for (int trial = 0; trial < (seed < 8 ? 30 : 3) && !right.empty(); ++trial) {
      std::vector<Edge> edges = right;
      const auto place = edges.begin() + random.below(std::ssize(edges));
      const Edge dropped = *place;
      edges.erase(place);
      REQUIRE(!holds(edges));
      DisjointSets sets(graph.node_count());
      for (const Edge& edge : edges) sets.join(edge.low, edge.high);
      // The next best way to join the two sides is the hardest to tell from the best.
      const auto next_best = std::ranges::find_if(all, [&](const Edge& edge) {
        return edge != dropped && sets.find(edge.low) != sets.find(edge.high);
      });
      for (const Edge& other :
           {next_best == all.end() ? dropped : *next_best, all[random.below(all.size())],
            Edge{dropped.weight ^ 1, dropped.low, dropped.high}, Edge{0, 0, graph.node_count()}}) {
        edges.push_back(other);
        REQUIRE(holds(edges) == (other == dropped));
        edges.pop_back();
      }
    }
  }
}

TEST_CASE("the cycle property is checked for every pair of a large complete graph") {
  struct Path : WeightRows {
    explicit Path(Edge light) : shortcut(light) {}
    void fill(NodeId node, NodeId first, std::span<Weight> weights) const override {
      for (Weight& weight : weights) {
        const Edge edge = Edge::between(node, first++, 0);
        weight = edge == shortcut ? 0 : edge.high - edge.low;
      }
    }
    Edge shortcut;
  };
  constexpr NodeId nodes = 1100;
  std::vector<Edge> path;
  for (NodeId node = 1; node < nodes; ++node) path.push_back({1, node - 1, node});
  for (const Edge shortcut : {Edge{0, 0, 1099}, Edge{0, 63, 1023}, Edge{0, 64, 1024}, Edge{0, 1097, 1099}}) {
    const Graph graph = Graph::complete(nodes, std::make_shared<Path>(shortcut), {0, nodes});
    const ForestCheck check(graph, path);
    CHECK(!check.holds(shortcut.low / 64 * 64, std::min(nodes, shortcut.low / 64 * 64 + 64)));
    CHECK(check.holds(1000, 1030));
  }
}

TEST_CASE("one better edge is found, though the columns are in the order of the tree and not of the ids") {
  constexpr NodeId nodes = 384;
  std::vector<NodeId> ids(nodes);
  std::iota(ids.begin(), ids.end(), 0);
  // A path of light edges, but for two that part the groups of columns. It starts at the highest ids.
  std::vector<Edge> path;
  for (NodeId low = 0; low + 1 < nodes; ++low)
    path.push_back({low % 128 == 127 ? 1000 - low : 500 - low, low, low + 1});
  std::sort(path.begin(), path.end());
  const auto holds_with = [&](const Edge& other) {
    const auto fill = [&](std::span<Weight> weights, Ends<NodeId> ends) {
      for (Weight& weight : weights) {
        const auto [unused, low, high] = Edge::between(ends.own, *ends.others++, 0);
        weight = high == low + 1 ? (low % 128 == 127 ? 1000 : 500) - low : 2000;
        if (low == other.low && high == other.high) weight = other.weight;
      }
    };
    return ForestCheck(Graph::complete(nodes, computed_rows(fill, ids), {0, 2000}), path).holds(0, nodes);
  };
  // The heaviest edge is 127-128, of weight 873. Ids settle a tie with it.
  CHECK(holds_with({874, 5, 380}));
  CHECK(holds_with({873, 127, 380}));
  CHECK(!holds_with({873, 5, 380}));
  CHECK(!holds_with({872, 5, 380}));
}

TEST_CASE("every family but gnp is connected, symmetric, within its range, and as large as it predicts") {
  for (const Family& family : families()) {
    if (family.name == "gnp") continue;
    for (const NodeId nodes : {1, 2, 3, 5, 13, 70}) {
      CAPTURE(std::string(family.name));
      CAPTURE(nodes);
      const GraphRecipe recipe{std::string(family.name), nodes, 7};
      const Graph graph = generate_graph(recipe);
      const std::vector<Edge> edges = testing::all_edges(graph);
      CHECK(edges.size() == family.edge_count(recipe));
      CHECK(reference_forest(graph).size() == nodes - 1);
      CHECK(std::all_of(edges.begin(), edges.end(), [&](const Edge& edge) {
        return graph.weight(edge.high, edge.low) == edge.weight &&
               edge.weight >= graph.weight_range().lowest && edge.weight <= graph.weight_range().highest;
      }));
    }
  }
}

TEST_CASE("gnp joins each pair with the same chance, and independently") {
  constexpr std::uint64_t seeds = 4000;
  std::map<std::pair<NodeId, NodeId>, double> share;
  double empty = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const Graph graph = generate_graph({"gnp", 5, seed, 1.0});
    graph.for_each_edge([&](const Edge& edge) { share[{edge.low, edge.high}] += 1.0 / seeds; });
    empty += graph.edge_count() == 0 ? 1.0 / seeds : 0;
  }
  CHECK(share.size() == 10);
  for (const auto& pair : share) CHECK(std::abs(pair.second - 0.25) < 0.025);
  CHECK(std::abs(empty - std::pow(0.75, 10)) < 0.012);
  CHECK(generate_graph({"gnp", 1}).edge_count() == 0);
  CHECK(generate_graph({"gnp", 9, 1, 100.0}).is_complete());
  CHECK(generate_graph({"gnp", 1000, 1, 1e-300}).edge_count() == 0);
}

TEST_CASE("a tower block's inner edges are lighter than those that leave it, leftovers included") {
  const Graph graph = generate_graph({"tower", 89, 3});
  for (const NodeId size : {2, 6, 42}) {
    const auto block = [&](NodeId node) { return std::min(node / size, 89 / size - 1); };
    Weight heaviest_inner = 0;
    Weight lightest_leaving = std::numeric_limits<Weight>::max();
    graph.for_each_edge([&](const Edge& edge) {
      if (block(edge.low) == block(edge.high)) {
        heaviest_inner = std::max(heaviest_inner, edge.weight);
      } else {
        lightest_leaving = std::min(lightest_leaving, edge.weight);
      }
    });
    CHECK(heaviest_inner < lightest_leaving);
  }
}

TEST_CASE("doubling adds n^2 to a uniform weight for each block size that parts the ends") {
  for (const NodeId n : {2U, 3U, 64U, 95U, 127U}) {
    const Graph uniform = generate_graph({"uniform", n});
    generate_graph({"doubling", n}).for_each_edge([&](const Edge& edge) {
      Weight expected = *uniform.weight(edge.low, edge.high);
      for (NodeId size = 2; size <= n / 2; size *= 2)
        expected +=
            std::min(edge.low / size, n / size - 1) != std::min(edge.high / size, n / size - 1) ? n * n : 0;
      REQUIRE(edge.weight == expected);
    });
  }
}

TEST_CASE("every complete family can give its columns in any order, with its ids shuffled too") {
  std::vector<NodeId> order(150);
  for (Random random(1); NodeId & node : order) node = random.below(100U);
  for (const Family& family : complete_families()) {
    INFO(family.name);
    const Graph given = generate_graph({std::string(family.name), 101});
    for (const Graph& graph : {given, given.with_shuffled_ids(1)}) {
      const auto rows = graph.weight_rows()->with_columns(order);
      REQUIRE(rows != nullptr);
      std::vector<Weight> weights(order.size() - 3);
      rows->fill(100, 3, weights);
      const auto old_id = [&](NodeId node) { return static_cast<NodeId>(std::stoi(graph.label(node))); };
      for (std::size_t i = 0; i < weights.size(); ++i)
        REQUIRE(weights[i] == given.weight(old_id(100), old_id(order[i + 3])));
    }
  }
}

TEST_CASE("a search for light weights skips only heavier ones, and nearly all of those") {
  for (const Graph& graph :
       {generate_graph({"uniform", 1000}), generate_graph({"uniform", 333}).with_shuffled_ids(1)}) {
    const NodeId last = graph.node_count() - 1;
    for (NodeId light = 0; light < last; ++light) {
      const Weight most = *graph.weight(last, light);
      // The weight itself is the hardest bound, once all that come before it are out of the way.
      const NodeId from = light - std::min(light, 40U);
      const auto [first, end] = graph.weight_rows()->next_light(last, from, last, most);
      REQUIRE((from <= first && first < end && end <= last));
      for (NodeId node = from; node < first; ++node) REQUIRE(graph.weight(last, node) > most);
    }
    CHECK(graph.weight_rows()->next_light(0, 1, 65, 0).first == 65);
  }
}

TEST_CASE("sparse meets its degree, between a tree and a clique") {
  CHECK(generate_graph({"sparse", 100, 1, 5.5}).edge_count() == 275);
  CHECK(generate_graph({"sparse", 100, 1, 80}).edge_count() == 4000);
  CHECK(generate_graph({"sparse", 100, 1, 1}).edge_count() == 99);
  CHECK(generate_graph({"sparse", 10, 1, 50}).is_complete());
  CHECK_THROWS_AS(generate_graph({"sparse", 10, 1, -1}), InputError);
  CHECK_THROWS_AS(generate_graph({"ring", 10, 1, 3}), InputError);
}

TEST_CASE("a graph refuses loops, repeats and strangers") {
  CHECK_THROWS_AS(Graph::from_edges(2, {{1, 1, 1}}), InputError);
  CHECK_THROWS_AS(Graph::from_edges(2, {{1, 0, 1}, {2, 0, 1}}), InputError);
  CHECK_THROWS_AS(Graph::from_edges(2, {{1, 0, 2}}), InputError);
  CHECK_THROWS_AS(Graph::from_edges(0, {}), InputError);
}

TEST_CASE("weights print exactly, and totals do not overflow") {
  constexpr Weight largest = std::numeric_limits<Weight>::max();
  const std::vector<Edge> heavy{{largest, 0, 1}, {largest, 1, 2}, {largest, 2, 3}};
  CHECK(WeightScale{}.format_total(heavy) == "27670116110564327421");
  CHECK(WeightScale{3}.format(-50) == "-0.05");
  CHECK(WeightScale{2}.format(1200) == "12");
  CHECK(WeightScale{12}.to_double(1) == 1e-12);
  CHECK(WeightScale{0, true}.format(weight_of_double(-2.5e300)) == "-2.5e+300");
  CHECK(weight_of_double(-1e-300) < weight_of_double(0));
  CHECK(weight_of_double(-2) < weight_of_double(-1));
}
