#include "algorithms/congest/fragment_tree.hpp"

namespace congest::fragments {

std::string describe_node(std::optional<NodeId> node) { return node ? std::to_string(*node) : "none"; }

void FragmentTree::rename(Node& node, NodeId name) {
  name_ = name;
  node.label_cluster(name);
}

void FragmentTree::set_parent(Node& node, std::optional<NodeId> parent) {
  parent_ = parent;
  node.remark("parent", {{"towards", parent.value_or(node.id())}});
}

void FragmentTree::start_search() {
  reports_due_ = static_cast<NodeId>(children_.size());
  best_.reset();
}

void FragmentTree::consider_report(NodeId child, const std::optional<Edge>& edge) {
  --reports_due_;
  if (edge) consider(*edge, child);
}

void FragmentTree::consider(const Edge& edge, std::optional<NodeId> child) {
  if (best_ && *best_ < edge) return;
  best_ = edge;
  best_child_ = child;
}

bool FragmentTree::change_root(Node& node) {
  if (parent_) children_.push_back(*parent_);
  set_parent(node, best_child_);
  if (!parent_) return true;
  std::erase(children_, *parent_);
  node.send(*parent_, ChangeRoot{});
  return false;
}

void FragmentTree::connect(Node& node) {
  set_parent(node, best_->other_end(node.id()));
  node.add_tree_edge(*parent_);
  node.send(*parent_, Connect{});
}

void FragmentTree::accept_connections(RoundNode& node) {
  for (const auto [from, request] : node.received<Connect>()) {
    children_.push_back(from);
    node.add_tree_edge(from);
  }
}

bool FragmentTree::settle_core(Node& node) {
  if (!parent_ || std::ranges::find(children_, *parent_) == children_.end()) return false;
  if (node.id() < *parent_) {
    std::erase(children_, *parent_);
    return false;
  }
  set_parent(node, std::nullopt);
  return true;
}

std::vector<StateEntry> FragmentTree::state() const {
  return {{"fragment", std::to_string(name_)},
          {"parent", describe_node(parent_)},
          {"reports due", std::to_string(reports_due_)},
          {"best edge", describe(best_)}};
}

}  // namespace congest::fragments
