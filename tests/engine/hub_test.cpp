// A node with very many edges, for which the engines take other paths.
#include <doctest/doctest.h>

#include <set>

#include "congest/families.hpp"
#include "congest/support/random.hpp"
#include "tests/support/runs.hpp"

namespace congest {
namespace {

/// The hub of a star adds and removes tree edges at random, and outputs those that should be left.
struct Fickle {
  using Messages = MessageList<>;
  static void choose(Node& node) {
    Random random(node.private_seed());
    std::set<NodeId> chosen;
    for (int step = 0; node.id() == 0 && step < 5000; ++step) {
      const auto leaf = static_cast<NodeId>(1 + random.below(node.degree()));
      if (step < 3000 && random.below(10) == 0) {
        node.remove_tree_edge(leaf);
        chosen.erase(leaf);
      } else {
        node.add_tree_edge(leaf);
        chosen.insert(leaf);
      }
    }
    node.output("chosen", chosen);
  }
};

struct FickleInRounds : Fickle {
  void on_round(RoundNode& node) {
    if (node.round() == 1) choose(node);
    node.sleep();
  }
};

struct FickleInEvents : Fickle {
  void on_wake(AsyncNode& node) { choose(node); }
};

bool has_chosen_edges(const NodeOutput& output) {
  return std::ranges::equal(output.tree_neighbours, *output.list("chosen"),
                            [](std::int64_t a, std::int64_t b) { return a == b; });
}

struct TreeWatcher : Observer {
  void on_turn(std::uint64_t /*when*/, NodeId node, const NodeRecord& record,
               const detail::Program& /*program*/) override {
    if (node == 0) CHECK(has_chosen_edges(record.output));
  }
};

TEST_CASE("a hub's tree edges are in order and distinct for the check, at quiet moments and for observers") {
  int checks = 0;
  const auto check = [&](const Graph& /*graph*/, std::span<const NodeOutput> outputs) {
    ++checks;
    CHECK(has_chosen_edges(outputs[0]));
    return std::optional<std::string>();
  };
  const Graph star = generate_graph({"star", 1000});
  const Settings changing{.changes = "quiet set 0 1 7"};
  TreeWatcher watcher;
  for (const Algorithm& algorithm :
       {define_algorithm<FickleInRounds>(
            {.name = "fickle", .model = Model::congest, .check = check, .halts = false}),
        define_algorithm<FickleInEvents>({.name = "fickle", .check = check, .halts = false})}) {
    run(algorithm, star, changing);
    run(algorithm, star, {}, {.observers = {&watcher}});
  }
  CHECK(checks >= 6);
}

TEST_CASE("a port is found in a long row, however many ids the row leaves out") {
  constexpr NodeId n = 80;
  constexpr NodeId hub = 40;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    std::vector<Edge> edges;
    std::vector<std::optional<NodeId>> ports(n + 1);
    for (NodeId other = 0; other < n; ++other) {
      if (other == hub || random.below(150U) < seed) continue;
      ports[other] = static_cast<NodeId>(edges.size());
      edges.push_back(Edge::between(hub, other, 1));
    }
    const Graph graph = Graph::from_edges(n, edges);
    for (NodeId other = 0; other <= n; ++other) REQUIRE(graph.port(hub, other) == ports[other]);
  }
}

}  // namespace
}  // namespace congest
