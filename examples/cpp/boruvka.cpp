// Borůvka's algorithm in the congested clique. In each round every node broadcasts its lightest outgoing
// edge, and every cluster adds the lightest of those that its members proposed.
#include <congest/cli.hpp>
#include <congest/disjoint_sets.hpp>
#include <map>
#include <numeric>

using namespace congest;

struct Proposal {
  Edge edge;
  static constexpr auto wire = message("Proposal", field::edge("edge", &Proposal::edge));
};

/// What every node can work out from the proposals so far. A cluster is named after its lowest id.
struct Forest {
  using Announcement = Proposal;
  DisjointSets clusters;
  std::vector<NodeId> cluster_of;
  std::vector<Edge> edges;

  explicit Forest(NodeId n) : clusters(n), cluster_of(n) {
    std::iota(cluster_of.begin(), cluster_of.end(), NodeId{0});
  }

  void learn(Received<Proposal> round) {
    std::map<NodeId, Edge> lightest;
    for (const auto [from, proposal] : round) {
      Edge& best = lightest.try_emplace(cluster_of[from], proposal.edge).first->second;
      best = std::min(best, proposal.edge);
    }
    for (const auto& [cluster, edge] : lightest) {
      if (clusters.join(edge.low, edge.high)) edges.push_back(edge);
    }
    for (NodeId v = 0; v < cluster_of.size(); ++v) cluster_of[v] = clusters.find(v);
  }
};

struct Boruvka {
  using Messages = MessageList<Proposal>;
  using Common = Forest;
  std::optional<std::size_t> edges_before;

  void on_round(RoundNode& node) {
    const auto& forest = node.common<Forest>();
    if (edges_before == forest.edges.size()) {  // The last round added nothing.
      node.output_tree(forest.edges);
      return node.halt();
    }
    edges_before = forest.edges.size();
    if (const auto edge = node.edges().lightest_leaving(forest.cluster_of)) node.broadcast(Proposal{*edge});
  }
};

/// Each round at least halves the number of clusters that have an outgoing edge.
std::vector<Bound> bounds(const Report& report) {
  const auto rounds = static_cast<double>(report.rounds.value_or(0) - report.split_rounds);
  return {{.name = "rounds",
           .formula = "log2 n",
           .limit = portable::log2(report.graph.nodes),
           .measured = rounds}};
}

int main(int argc, char** argv) {
  const Algorithm boruvka =
      define_algorithm<Boruvka>({.name = "boruvka", .model = Model::clique, .bounds = bounds});
  return run_command_line({boruvka}, argc, argv);
}
