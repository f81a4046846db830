// Builds the minimum forest with GHS, and keeps it while links and nodes come and go. A subtree that is cut
// off joins over its lightest outgoing edge. A new edge replaces the heaviest edge of the cycle that it
// closes. A node that is disturbed in the middle of any of this starts GHS again, in a new epoch. It needs
// FIFO links that lose nothing while they are up.
#include "algorithms/async/ghs_repair.hpp"

namespace congest::ghs_repair {
namespace {

/// It survives a crash, so that no node enters an epoch twice or gives two repairs that overlap one name.
std::uint64_t epoch_of(AsyncNode& node) { return static_cast<std::uint64_t>(node.stable()); }

Name own_name(AsyncNode& node) { return {node.id(), epoch_of(node)}; }

}  // namespace

void GhsRepair::on_wake(AsyncNode& node) {
  ++node.stable();
  build(node);
}

void GhsRepair::on_change(AsyncNode& node, NodeId neighbour, std::optional<Weight> old_weight,
                          std::optional<Weight> new_weight) {
  if (mode_ != Mode::idle) return bump(node);
  const bool is_lighter = new_weight && (!old_weight || *new_weight < *old_weight);
  if (tree_.contains(neighbour) && !is_lighter) {
    const bool is_cut_off = neighbour == parent_;
    node.remark("tree edge given up");
    remove(node, neighbour);
    if (!is_cut_off) return;
    node.note("cut repair");
    mark(node, own_name(node));
  } else if (!tree_.contains(neighbour) && is_lighter && node.id() < neighbour) {
    node.note("cycle repair");
    task_.via = neighbour;
    parent_ ? lift(node) : walk(node);
  }
}

// Building: each epoch is an ordinary run of GHS.

void GhsRepair::on_message(AsyncNode& node, NodeId from, const Reset& reset) {
  if (reset.epoch > epoch_of(node)) {
    rebuild(node, reset.epoch);
  } else if (mode_ != Mode::build) {
    bump(node);  // The sender waits for this node, which cannot go back to the sender's epoch.
  }
  if (reset.epoch == epoch_of(node)) unheard_.erase(from);
}

void GhsRepair::bump(AsyncNode& node) {
  node.note("bump");
  rebuild(node, epoch_of(node) + 1);
}

void GhsRepair::rebuild(AsyncNode& node, std::uint64_t epoch) {
  node.remark("rebuild", {{"epoch", epoch}});
  if (mode_ == Mode::build) {
    // From the highest id down, so that a hub need not move the others each time.
    std::vector<NodeId> branches = ghs_.user<Builder>().branches();
    std::ranges::sort(branches, std::greater());
    for (const NodeId branch : branches) node.remove_tree_edge(branch);
  }
  while (!tree_.empty()) remove(node, *tree_.rbegin());
  unheard_.clear();
  for (const OwnEdge edge : node.edges()) unheard_.insert(edge.neighbour);
  node.stable() = static_cast<std::int64_t>(epoch);
  node.label_phase(0);
  enter(node, Mode::build);
  node.broadcast(Reset{epoch});
  build(node);
}

void GhsRepair::build(AsyncNode& node) {
  ghs_ = detail::InnerProcess::of<Builder>();
  detail::InnerAsyncHost host(node);
  ghs_.call(host, [&](detail::AsyncProgram& fresh) { fresh.on_wake(host); });
  take_finished_tree(node);
}

void GhsRepair::take_finished_tree(AsyncNode& node) {
  if (!ghs_.halted()) return;
  const Builder& finished = ghs_.user<Builder>();
  tree_.insert(finished.branches().begin(), finished.branches().end());
  set_parent(node, finished.parent_of(node.id()));
  ghs_ = {};
  enter(node, Mode::idle);
}

// Cut repair: three waves down the subtree, each echoed back to its root.

void GhsRepair::receive(AsyncNode& node, NodeId from, const Mark& order) {
  if (mode_ != Mode::idle || from != parent_) return bump(node);
  mark(node, order.name);
}

void GhsRepair::receive(AsyncNode& node, NodeId from, const Search& /*order*/) {
  if (mode_ != Mode::mark || from != parent_) return bump(node);
  search(node);
}

void GhsRepair::receive(AsyncNode& node, NodeId from, const Release& order) {
  if (mode_ != Mode::search || from != parent_) return bump(node);
  release(node, order.join);
}

void GhsRepair::mark(AsyncNode& node, Name name) {
  enter(node, Mode::mark);
  task_.name = name;
  for (const NodeId child : children()) request(node, child, Mark{name});
  end_wave(node);
}

void GhsRepair::search(AsyncNode& node) {
  enter(node, Mode::search);
  for (const NodeId child : children()) request(node, child, Search{});
  task_.candidates = node.edges().neighbours_by_weight();
  std::erase_if(task_.candidates, [&](NodeId neighbour) { return tree_.contains(neighbour); });
  std::ranges::reverse(task_.candidates);
  ask(node);
}

void GhsRepair::ask(AsyncNode& node) {
  task_.candidates.empty() ? end_wave(node) : node.send(task_.candidates.back(), Ask{task_.name});
}

void GhsRepair::receive(AsyncNode& node, NodeId from, const Ask& question) {
  const bool is_marked = mode_ == Mode::mark || mode_ == Mode::search;
  node.send(from, Reply{is_marked && task_.name == question.name});
}

void GhsRepair::receive(AsyncNode& node, NodeId from, const Reply& answer) {
  if (task_.candidates.empty() || from != task_.candidates.back()) return bump(node);
  if (answer.inside) {
    task_.candidates.pop_back();
    return ask(node);
  }
  task_.candidates.clear();
  consider(node.edge_to(from), from);
  end_wave(node);
}

void GhsRepair::consider(const std::optional<Edge>& edge, NodeId via) {
  if (!ghs::lighter(edge, task_.best)) return;
  task_.best = edge;
  task_.via = via;
}

void GhsRepair::release(AsyncNode& node, bool join) {
  enter(node, Mode::release);
  if (!join) task_.via.reset();
  for (const NodeId child : children()) request(node, child, Release{child == task_.via});
  if (task_.via && !is_child(*task_.via)) request(node, *task_.via, Join{});
  end_wave(node);
}

void GhsRepair::receive(AsyncNode& node, NodeId from, const Join& /*request*/) {
  if (mode_ != Mode::idle || tree_.contains(from)) return bump(node);
  add(node, from);
  node.send(from, Echo{});
}

void GhsRepair::end_wave(AsyncNode& node) {
  if (!task_.awaited.empty() || !task_.candidates.empty()) return;
  if (mode_ == Mode::mark) return parent_ ? node.send(*parent_, Echo{}) : search(node);
  if (mode_ == Mode::search)
    return parent_ ? node.send(*parent_, Echo{task_.best}) : release(node, task_.best.has_value());
  if (parent_) node.send(*parent_, Echo{});
  if (task_.via) {
    add(node, *task_.via);
    set_parent(node, task_.via);
  }
  enter(node, Mode::idle);
}

// Cycle repair: the starter becomes the root, so the way up from the edge's other end leads back to it.

void GhsRepair::lift(AsyncNode& node) {
  enter(node, Mode::lift);
  request(node, *parent_, Lift{});
}

void GhsRepair::receive(AsyncNode& node, NodeId from, const Lift& /*request*/) {
  if (mode_ != Mode::idle || !is_child(from)) return bump(node);
  task_.back = from;
  parent_ ? lift(node) : end_lift(node);
}

void GhsRepair::end_lift(AsyncNode& node) {
  set_parent(node, task_.back);
  if (!task_.back) return walk(node);
  node.send(*task_.back, Echo{});
  enter(node, Mode::idle);
}

void GhsRepair::walk(AsyncNode& node) {
  enter(node, Mode::walk);
  request(node, *task_.via, Walk{own_name(node)});
}

void GhsRepair::receive(AsyncNode& node, NodeId from, const Walk& token) {
  if (mode_ == Mode::walk && !task_.back && token.name == own_name(node) && is_child(from)) {
    node.remark("cycle closed");
    return node.send(from, Echo{node.edge_to(from)});
  }
  const bool is_first_step = from == token.name.starter && !tree_.contains(from);
  if (mode_ != Mode::idle || !(is_first_step || is_child(from))) return bump(node);
  enter(node, Mode::walk);
  task_.name = token.name;
  task_.back = from;
  // At another root there is no cycle: the new edge joins two trees.
  parent_ ? request(node, *parent_, token) : node.send(from, Echo{});
}

void GhsRepair::walk_back(AsyncNode& node, NodeId from, const std::optional<Edge>& heaviest) {
  if (task_.back) {
    if (!heaviest) return node.send(*task_.back, Echo{});
    return node.send(*task_.back, Echo{std::max(*heaviest, node.edge_to(*task_.back))});
  }
  add(node, from);
  set_parent(node, from);
  node.send(from, Drop{heaviest});
  end_walk(node, heaviest);
}

void GhsRepair::receive(AsyncNode& node, NodeId from, const Drop& order) {
  if (mode_ != Mode::walk || from != task_.back) return bump(node);
  if (parent_ && parent_ != task_.name.starter) node.send(*parent_, order);
  add(node, from);
  end_walk(node, order.edge);
}

void GhsRepair::end_walk(AsyncNode& node, const std::optional<Edge>& heaviest) {
  if (heaviest && heaviest->touches(node.id())) remove(node, heaviest->other_end(node.id()));
  enter(node, Mode::idle);
}

// What both repairs use.

void GhsRepair::receive(AsyncNode& node, NodeId from, const Echo& echo) {
  if (task_.awaited.erase(from) == 0) return bump(node);
  if (mode_ == Mode::lift) return end_lift(node);
  if (mode_ == Mode::walk) return walk_back(node, from, echo.edge);
  consider(echo.edge, from);
  end_wave(node);
}

void GhsRepair::add(AsyncNode& node, NodeId neighbour) {
  tree_.insert(neighbour);
  node.add_tree_edge(neighbour);
}

void GhsRepair::remove(AsyncNode& node, NodeId neighbour) {
  tree_.erase(neighbour);
  node.remove_tree_edge(neighbour);
  if (neighbour == parent_) set_parent(node, std::nullopt);
}

void GhsRepair::set_parent(AsyncNode& node, std::optional<NodeId> parent) {
  parent_ = parent;
  node.remark("parent", {{"towards", parent.value_or(node.id())}});
  node.label_role(parent ? Literal() : Literal("root"));
}

std::vector<NodeId> GhsRepair::children() const {
  std::vector<NodeId> all(tree_.begin(), tree_.end());
  std::erase(all, parent_);
  return all;
}

void GhsRepair::enter(AsyncNode& node, Mode mode) {
  mode_ = mode;
  if (mode == Mode::idle || mode == Mode::build) task_ = {};
  if (mode == Mode::build) node.label_role({});
  node.label_step(mode_name());
  node.label_awaiting(mode == Mode::idle ? Literal("a change") : Literal("its neighbours' next step"));
}

Literal GhsRepair::mode_name() const {
  static constexpr std::array<Literal, 7> names{"build", "idle", "mark", "search", "release", "lift", "walk"};
  return names.at(static_cast<std::size_t>(mode_));
}

std::vector<StateEntry> GhsRepair::state() const {
  const auto id = [](std::optional<NodeId> node) { return node ? std::to_string(*node) : "none"; };
  std::vector<StateEntry> entries = ghs_.state();
  entries.insert(entries.begin(), {"mode", mode_name().c_str()});
  if (mode_ == Mode::build) {
    entries.push_back({"Resets due", std::to_string(unheard_.size())});
    return entries;
  }
  entries.insert(entries.end(), {{"parent", id(parent_)},
                                 {"Echoes due", std::to_string(task_.awaited.size())},
                                 {"best edge", describe(task_.best)},
                                 {"via", id(task_.via)},
                                 {"back", id(task_.back)}});
  return entries;
}

}  // namespace congest::ghs_repair
