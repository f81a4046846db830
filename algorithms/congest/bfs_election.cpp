#include "algorithms/congest/bfs_election.hpp"

#include "algorithms/congest/fragment_tree.hpp"

namespace congest::fragments {

bool BfsElection::on_round(RoundNode& node) {
  std::optional<Incoming<Explore>> lowest;
  for (const Incoming<Explore> wave : node.received<Explore>()) {
    if (!lowest || wave.message.root < lowest->message.root) lowest = wave;
  }
  if (lowest && (!following_ || lowest->message.root < place_.root)) {
    follow(node, lowest->message.root, lowest->from);
  }
  for (const auto [from, wave] : node.received<Explore>()) {
    if (wave.root == place_.root && from != place_.parent) --answers_due_;
  }
  for (const auto [child, echo] : node.received<Echo>()) {
    if (echo.root != place_.root) continue;
    --answers_due_;
    place_.subtrees.push_back({child, echo.size});
    place_.size += echo.size;
    place_.height = std::max(place_.height, echo.height + 1);
  }
  if (!following_ || echoed_ || answers_due_ > 0) return false;
  echoed_ = true;
  if (place_.parent) node.send(*place_.parent, Echo{place_.root, place_.height, place_.size});
  return !place_.parent;
}

void BfsElection::follow(RoundNode& node, NodeId root, std::optional<NodeId> parent) {
  following_ = true;
  echoed_ = false;
  place_ = {root, parent};
  node.remark("BFS parent", {{"towards", parent.value_or(node.id())}});
  node.label_role(parent ? Literal() : Literal("candidate"));
  std::vector<NodeId> others;
  others.reserve(node.degree());
  for (const OwnEdge edge : node.edges()) {
    if (edge.neighbour != parent) others.push_back(edge.neighbour);
  }
  answers_due_ = static_cast<NodeId>(others.size());
  node.multicast(others, Explore{root});
}

std::vector<StateEntry> BfsElection::state() const {
  return {{"BFS root", following_ ? std::to_string(place_.root) : "none"},
          {"BFS parent", describe_node(place_.parent)},
          {"answers due", std::to_string(answers_due_)}};
}

}  // namespace congest::fragments
