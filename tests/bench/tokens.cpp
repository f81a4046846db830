// The token walk as a node program.
#include "congest/run.hpp"
#include "tests/bench/walk.hpp"

namespace {

using namespace congest;

struct Token {
  NodeId origin;
  static constexpr auto wire = message("Token", field::id("origin", &Token::origin));
};

struct Walk {
  using Messages = MessageList<Token>;

  void on_wake(AsyncNode& node) {
    random = Random(node.private_seed());
    on_message(node, node.id(), Token{node.id()});
  }
  void on_message(AsyncNode& node, NodeId /*from*/, const Token& token) {
    const OwnEdges edges = node.edges();
    node.send(edges[random.below(edges.size())].neighbour, token);
  }

  Random random{0};
};

}  // namespace

int main() {
  try {
    // No node can know that the walks are over, so the run is stopped from outside.
    run(define_algorithm<Walk>({.name = "tokens"}), walk::graph(),
        {.seed = walk::seed, .max_messages = walk::messages});
  } catch (const LimitPassed& end) {
    walk::print_end(end.progress.messages, end.progress.when);
    return 0;
  }
  return 1;
}
