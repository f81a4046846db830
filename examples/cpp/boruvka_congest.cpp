// Borůvka's algorithm in CONGEST. In each phase every fragment adds its lightest outgoing edge.
#include <congest/cli.hpp>
#include <congest/protocols.hpp>

using namespace congest;
using namespace congest::protocols;

struct Fragment {
  std::optional<NodeId> root;
  static constexpr auto wire = message("Fragment", field::id("root", &Fragment::root));
};

struct Lightest {
  std::optional<Edge> edge;
  static constexpr auto wire = message("Lightest", field::edge("edge", &Lightest::edge));
};

Lightest lighter(Lightest a, Lightest b) { return !b.edge || (a.edge && a.edge < b.edge) ? a : b; }

struct BoruvkaCongest {
  using Messages = MessageList<TreeWave, Fragment, Lightest>;

  static RoundTask<> run(RoundNode& node) {
    for (std::vector<NodeId> branches;;) {
      const Tree tree = co_await bfs_tree(node, true, branches);
      Lightest chosen;
      for (const auto& [v, fragment] : co_await exchange(node, Fragment{tree.root})) {
        if (fragment.root != tree.root) chosen = lighter(chosen, {node.edge_to(v)});
      }
      chosen = co_await convergecast(node, tree, chosen, lighter);
      chosen = co_await broadcast(node, tree, chosen);
      if (!chosen.edge) co_return;
      for (const auto& [v, theirs] : co_await exchange(node, chosen)) {
        if (node.edge_to(v) != chosen.edge && node.edge_to(v) != theirs.edge) continue;
        branches.push_back(v);
        node.add_tree_edge(v);
      }
    }
  }
};

int main(int argc, char** argv) {
  const Algorithm boruvka =
      define_algorithm<BoruvkaCongest>({.name = "boruvka-congest", .model = Model::congest});
  return run_command_line({boruvka}, argc, argv);
}
