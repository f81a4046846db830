#include "algorithms/async/ghs_family/counting.hpp"

namespace congest::ghs {

void Counter::on_message(AsyncNode& node, NodeId from, const CountReport& result) {
  learn(node, from, Size{result.size});
  ReportBest plain;
  if (result.best) plain.best = Edge{0, result.best->low, result.best->high};
  Ghs::on_message(node, from, plain);
}

void Counter::on_message(AsyncNode& node, NodeId /*from*/, const CountTotal& result) {
  spread(node, result.nodes);
}

/// The counting tree is no part of the result.
void Counter::make_branch(AsyncNode& node, NodeId neighbour) {
  retire(node, neighbour);
  branches_.push_back(neighbour);
}

void Counter::spread(AsyncNode& node, NodeId total) {
  total_ = total;
  node.remark("counted", {{"towards", node.id()}, {"across", node.id()}});
  for (const NodeId child : branches_) {
    if (child != parent_) node.send(child, CountTotal{total});
  }
}

std::vector<NodeId> Counter::ranked_neighbours(const AsyncNode& node) const {
  std::vector<NodeId> by_id;
  by_id.reserve(node.degree());
  for (const OwnEdge edge : node.edges()) by_id.push_back(edge.neighbour);
  return by_id;
}

Edge Counter::edge_to(const AsyncNode& node, NodeId neighbour) const {
  return Edge::between(node.id(), neighbour, 0);
}

void Counter::send(AsyncNode& node, NodeId to, const ReportBest& plain) {
  CountReport result{.size = known_size() - size_beyond(to)};
  if (plain.best) result.best = Name{plain.best->low, plain.best->high};
  node.send(to, result);
}

}  // namespace congest::ghs
