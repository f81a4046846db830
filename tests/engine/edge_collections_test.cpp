#include <doctest/doctest.h>

#include "congest/families.hpp"
#include "congest/lightest_per_cluster.hpp"
#include "congest/remaining_edges.hpp"
#include "congest/run.hpp"
#include "congest/support/random.hpp"

namespace congest {
namespace {

/// Retires its edges in a seeded order, some of them twice, and keeps a plain list beside them.
struct Retirer {
  using Messages = MessageList<>;
  void on_round(RoundNode& node) {
    const std::vector<NodeId> all = node.edges().neighbours_by_weight();
    std::vector<NodeId> left = all;
    RemainingEdges edges(node, all);
    for (Random random(node.private_seed()); !left.empty();) {
      REQUIRE(edges.lightest() == left[0]);
      const NodeId neighbour = random.below(2) == 0 ? left[0] : all[random.below(all.size())];
      REQUIRE(edges.contains(node, neighbour) == (std::erase(left, neighbour) == 1));
      edges.retire(node, neighbour);
    }
    CHECK_FALSE(edges.lightest());
    // A search merges equal states, so a short list must forget what it once held.
    if (all.size() <= 12) CHECK(edges == RemainingEdges());
    CHECK((all.empty() || edges != RemainingEdges(node, all)));
    node.halt();
  }
};

/// Makes its list in the first round, and goes through a copy of it in the second.
struct Holder {
  using Messages = MessageList<>;
  void on_round(RoundNode& node) {
    if (!edges.lightest()) {
      edges = RemainingEdges(node, node.edges().neighbours_by_weight());
      return;
    }
    std::vector<Edge> seen;
    for (RemainingEdges copy = std::exchange(edges, {}); copy.lightest(); copy.retire(node, *copy.lightest()))
      seen.push_back(node.edge_to(*copy.lightest()));
    CHECK((seen.size() == node.degree() && std::ranges::is_sorted(seen)));
    node.halt();
  }
  RemainingEdges edges;
};

/// Lists its edges in the first round. From the third, when its links have changed, it retires them.
struct Outliver {
  using Messages = MessageList<>;
  void on_round(RoundNode& node) {
    if (node.round() == 1) edges = RemainingEdges(node, listed = node.edges().neighbours_by_weight());
    if (node.round() < 3) return;
    for (NodeId other = 0; other < node.n(); ++other)
      REQUIRE(edges.contains(node, other) == (std::ranges::count(listed, other) == 1));
    for (const NodeId neighbour : listed) {
      REQUIRE(edges.lightest() == neighbour);
      edges.retire(node, neighbour);
      REQUIRE_FALSE(edges.contains(node, neighbour));
    }
    CHECK_FALSE(edges.lightest());
    node.halt();
  }
  std::vector<NodeId> listed;
  RemainingEdges edges;
};

TEST_CASE("RemainingEdges keeps its edges when links come and go") {
  // The hub loses a link and gains one, and either moves the ports of the rest.
  for (const NodeId leaves : {5, 13, 64, 1100}) {
    std::vector<Edge> edges;
    for (NodeId leaf = 2; leaf < leaves + 2; ++leaf) edges.push_back({leaf * 7 % 11, 0, leaf});
    for (const char* changes : {"2 set 0 1 3", "2 down 0 3"}) {
      const Report report = run(define_algorithm<Outliver>({.name = "outliver", .model = Model::congest}),
                                Graph::from_edges(leaves + 2, edges), {.changes = changes}, {.threads = 1});
      CHECK(report.changes == 1);
    }
  }
}

TEST_CASE("RemainingEdges agrees with a plain list") {
  for (const NodeId nodes : {1, 2, 13, 14, 70}) {
    run(define_algorithm<Retirer>({.name = "retirer"}), generate_graph({"uniform", nodes}), {},
        {.threads = 1});
  }
}

TEST_CASE("RemainingEdges keeps apart the long lists that share a block") {
  // Each hub has a list of its own order, and holds it while the later hubs make theirs.
  constexpr NodeId hubs = 5, nodes = 1100;
  Random random(1);
  std::vector<Edge> edges;
  for (NodeId hub = 0; hub < hubs; ++hub) {
    for (NodeId leaf = hubs; leaf < nodes; ++leaf)
      edges.push_back({random.below(1 << 20) - (1 << 19), hub, leaf});
  }
  run(define_algorithm<Holder>({.name = "holder"}), Graph::from_edges(nodes, edges), {}, {.threads = 1});
}

TEST_CASE("LightestPerCluster orders edges as Edge does") {
  constexpr Weight heaviest = std::numeric_limits<Weight>::max();
  LightestPerCluster lightest(4);
  for (const Edge edge : {Edge{0, 0, 1}, Edge{-5, 2, 9}, Edge{-5, 2, 4}, Edge{-5, 3, 4}})
    lightest.consider(3, edge);
  lightest.consider(1, {heaviest, 7, 8});
  CHECK(lightest.edges() == std::vector<Edge>{{heaviest, 7, 8}, {-5, 2, 4}});
}

}  // namespace
}  // namespace congest
