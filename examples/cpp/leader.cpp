// Leader election in the async model. Each node starts a wave, and lower ids extinguish higher ones, so only
// the lowest id hears its wave come back on every link.
#include <congest/cli.hpp>
#include <congest/disjoint_sets.hpp>
#include <congest/graph.hpp>

using namespace congest;

struct Wave {
  NodeId candidate;
  static constexpr auto wire = message("Wave", field::id("candidate", &Wave::candidate));
};

struct Elected {
  static constexpr auto wire = message("Elected");
};

struct Leader {
  using Messages = MessageList<Wave, Elected>;
  NodeId best = 0, parent = 0, heard = 0;
  bool operator==(const Leader&) const = default;

  void on_wake(AsyncNode& node) {
    follow(node, node.id(), node.n());  // No neighbour has that id, or that port.
    if (node.degree() == 0) on_message(node, node.id(), Elected{});
  }
  void on_message(AsyncNode& node, NodeId from, const Wave& wave) {
    if (wave.candidate < best) follow(node, wave.candidate, from);
    if (wave.candidate != best || ++heard < node.degree()) return;
    best == node.id() ? on_message(node, node.id(), Elected{}) : node.send(parent, wave);
  }
  void on_message(AsyncNode& node, NodeId /*from*/, const Elected& elected) const {
    node.output("leader", best);
    node.broadcast(elected);
    node.halt();
  }
  void follow(AsyncNode& node, NodeId candidate, NodeId from) {
    best = candidate, parent = from, heard = 0;
    for (const OwnEdge edge : node.edges()) {
      if (edge.neighbour != parent) node.send(edge.neighbour, Wave{best});
    }
  }
};

std::optional<std::string> check(const Graph& graph, std::span<const NodeOutput> outputs) {
  DisjointSets components(graph.node_count());
  graph.for_each_edge([&](const Edge& edge) { components.join(edge.low, edge.high); });
  for (NodeId v = 0; v < outputs.size(); ++v) {
    if (outputs[v].value("leader") != components.find(v))
      return "node " + std::to_string(v) + " chose wrongly";
  }
  return std::nullopt;
}

int main(int argc, char** argv) {
  return run_command_line({define_algorithm<Leader>({.name = "leader", .check = check})}, argc, argv);
}
