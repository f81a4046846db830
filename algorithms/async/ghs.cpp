// Gallager, Humblet and Spira, "A Distributed Algorithm for Minimum-Weight Spanning Trees". Fragments find
// their lightest outgoing edge and join over it. Levels keep a small fragment from making a large one search
// again. It needs FIFO links.
//
// A Connect or a Test that is put off waits under its sender's id. It is released when the node's level
// changes, or the role of the sender's edge.
#include "algorithms/async/ghs.hpp"

namespace congest::ghs {

void Ghs::on_wake(AsyncNode& node) {
  node.label_cluster(node.id());
  if (node.degree() == 0) return halt(node);
  basic_ = RemainingEdges(node, ranked_neighbours(node));
  connect(node, *lightest_basic());
}

void Ghs::on_message(AsyncNode& node, NodeId from, const Connect& request) {
  if (request.level < level_) {  // Rule A: absorb the lower fragment.
    note(node, finding_ ? Literal("absorbed during a search") : Literal("absorbed"));
    make_branch(node, from);
    initiate(node, from);
  } else if (is_basic(node, from)) {  // Rule C: wait until this fragment grows, or chooses the same edge.
    node.put_off_until(from, connect_waits, {{"sender's level", request.level}, {"own level", level_}});
  } else {  // Rule B: both chose this edge, and it becomes the core.
    node.remark("same edge");
    merge(node, from, level_ + 1);
  }
}

void Ghs::on_message(AsyncNode& node, NodeId from, const Initiate& order) {
  adopt(node, from, order);
  for (const NodeId child : branches_) {
    if (child != parent_ && must_visit(node, child)) initiate(node, child);
  }
  if (finding_) test(node);
}

void Ghs::on_message(AsyncNode& node, NodeId from, const Test& question) {
  // At a lower level, this node may be in the sender's fragment and not know it yet.
  if (question.level > level_)
    return node.put_off_until(from, test_waits, {{"sender's level", question.level}, {"own level", level_}});
  // Level 0 has no core edge, and so no name; a Test always comes from a higher one.
  if (question.fragment != fragment_) return send(node, from, Accept{});
  reject(node, from);
  // Two Tests that cross on an inner edge each stand for a Reject.
  testing_ == from ? test(node) : send(node, from, Reject{});
}

void Ghs::on_message(AsyncNode& node, NodeId from, const Accept& /*answer*/) {
  testing_.reset();
  consider(edge_to(node, from), from);
  report(node);
}

void Ghs::on_message(AsyncNode& node, NodeId from, const Reject& /*answer*/) {
  reject(node, from);
  test(node);
}

void Ghs::on_message(AsyncNode& node, NodeId from, const ReportBest& result) {
  if (from != parent_) {
    node.remark("child reported");
    --reports_due_;
    consider(result.best, from);
    return report(node);
  }
  // The two halves of the fragment compare their results over the core edge.
  if (finding_) return node.put_off(report_waits, {{"level", level_}});
  node.remark("halves compared");
  if (lighter(best_, result.best)) return decide(node);
  if (!result.best) halt(node);
}

void Ghs::on_message(AsyncNode& node, NodeId /*from*/, const ChangeRoot& /*order*/) { change_root(node); }
void Ghs::on_message(AsyncNode& node, NodeId /*from*/, const Halt& /*order*/) { halt(node); }

void Ghs::connect(AsyncNode& node, NodeId neighbour) {
  make_branch(node, neighbour);
  node.label_awaiting("an Initiate in answer to its Connect");
  send(node, neighbour, Connect{level_});
}

void Ghs::make_branch(AsyncNode& node, NodeId neighbour) {
  retire(node, neighbour);
  branches_.push_back(neighbour);
  node.add_tree_edge(neighbour);
}

void Ghs::merge(AsyncNode& node, NodeId neighbour, unsigned level) {
  if (node.id() < neighbour) note(node, "merged");
  const Name core{std::min(node.id(), neighbour), std::max(node.id(), neighbour)};
  send(node, neighbour, Initiate{level, core, true});
}

void Ghs::adopt(AsyncNode& node, NodeId from, const Initiate& order) {
  level_ = order.level;
  node.release_all();
  fragment_ = order.fragment;
  finding_ = order.find;
  set_parent(node, from);
  best_.reset();
  show(node);
}

void Ghs::initiate(AsyncNode& node, NodeId child) {
  send(node, child, Initiate{level_, fragment_, finding_});
  if (finding_) ++reports_due_;
}

void Ghs::test(AsyncNode& node) {
  testing_ = lightest_basic();
  if (!testing_) return report(node);
  node.label_awaiting("the answer to its Test");
  send(node, *testing_, Test{level_, fragment_});
}

void Ghs::consider(const std::optional<Edge>& edge, NodeId via) {
  if (!lighter(edge, best_)) return;
  best_ = edge;
  best_via_ = via;
}

void Ghs::report(AsyncNode& node) {
  if (testing_) return;
  if (reports_due_ > 0) return node.label_awaiting("Reports from its children");
  finish_search(node);
}

void Ghs::finish_search(AsyncNode& node) {
  finding_ = false;
  show(node);
  send(node, *parent_, ReportBest{best_});
}

void Ghs::change_root(AsyncNode& node) {
  is_basic(node, best_via_) ? connect(node, best_via_) : send(node, best_via_, ChangeRoot{});
}

void Ghs::halt(AsyncNode& node) {
  for (const NodeId child : branches_) {
    if (child != parent_) send(node, child, Halt{});
  }
  node.halt();
}

std::vector<NodeId> Ghs::ranked_neighbours(const AsyncNode& node) const {
  return node.edges().neighbours_by_weight();
}

void Ghs::show(AsyncNode& node) const {
  node.label_cluster(fragment_.low);
  node.label_phase(level_);
  node.label_step(finding_ ? Literal("find") : Literal("found"));
  node.label_role(is_core(node) ? Literal("core") : Literal());
  node.label_awaiting("its fragment's next step");
}

std::vector<StateEntry> Ghs::state() const {
  const auto id = [](std::optional<NodeId> node) { return node ? std::to_string(*node) : "none"; };
  return {{"level", std::to_string(level_)},
          {"fragment", level_ == 0 ? "none" : id(fragment_.low) + "-" + id(fragment_.high)},
          {"state", finding_ ? "find" : "found"},
          {"parent", id(parent_)},
          {"testing", id(testing_)},
          {"reports due", std::to_string(reports_due_)},
          {"best edge", describe(best_)}};
}

}  // namespace congest::ghs
