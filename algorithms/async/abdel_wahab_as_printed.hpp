#pragma once

// Figures 4 and 5 of Abdel-Wahab, Stoica, Sultan and Wilson, kept as a teaching example because they are
// wrong. One Compute wave both relabels and searches. So a node can ask a neighbour of its own tree that the
// wave has not reached yet, see a foreign label, and take an inner edge for a bridge.

#include "algorithms/async/abdel_wahab_member.hpp"

namespace congest::abdel_wahab_as_printed {

using abdel_wahab::Diffuse;
using abdel_wahab::Join;

struct Compute {
  NodeId label;
  std::optional<Edge> bridge;
  static constexpr auto wire =
      message("Compute", field::id("label", &Compute::label), field::edge("bridge", &Compute::bridge));
};

struct Ask {
  static constexpr auto wire = message("Ask");
};

struct Answer {
  NodeId label;
  static constexpr auto wire = message("Answer", field::id("label", &Answer::label));
};

class AsPrinted : public abdel_wahab::Member<AsPrinted> {
 public:
  using Messages = MessageList<abdel_wahab::Start, abdel_wahab::Probe, abdel_wahab::ProbeBack,
                               abdel_wahab::Rtt, Compute, Ask, Answer, Diffuse, Join, abdel_wahab::Halt>;
  using Member::on_message;

  void compute_as_root(AsyncNode& node) {
    if (tree_neighbours_but_parent().empty()) add_mst_edge(node, candidates_.back());
    get_min_weight(node, std::nullopt);
  }

  void on_message(AsyncNode& node, NodeId from, const Compute& wave) {
    if (too_early(node) || wave.label > label_) return;
    if (wave.label < label_) adopt(node, wave.label, from);
    if (from == parent_) return get_min_weight(node, wave.bridge);
    consider(wave.bridge);
    if (replies_due_ == 0) return;
    if (--replies_due_ == 0) finish_compute(node);
  }

  void on_message(AsyncNode& node, NodeId from, const Ask& /*question*/) { node.send(from, Answer{label_}); }

  void on_message(AsyncNode& node, NodeId from, const Answer& answer) {
    asking_ = false;
    // The flaw: a different label may only mean that the wave is still on its way there.
    if (answer.label == label_ && is_lightest_candidate(from)) candidates_.pop_back();
    skip_tree_edges();
    is_lightest_candidate(from) ? pass_compute_down(node) : ask_lightest_candidate(node);
  }

  void on_message(AsyncNode& node, NodeId /*from*/, const Diffuse& order) {
    if (order.label == label_) diffuse(node, order.bridge);
  }

  void on_message(AsyncNode& node, NodeId from, const Join& /*notice*/) {
    if (too_early(node)) return;
    add_tree_neighbour(node, from);
    skip_tree_edges();
  }

  std::size_t candidate_count() const {
    return std::ranges::count_if(candidates_, [&](const Edge& edge) { return !is_in_tree(edge); });
  }
  bool operator==(const AsPrinted&) const = default;

 private:
  void get_min_weight(AsyncNode& node, const std::optional<Edge>& from_parent) {
    node.label_step("compute");
    node.label_awaiting("an Answer or a Compute");
    best_ = from_parent;
    replies_due_ = 0;
    if (!asking_) ask_lightest_candidate(node);
  }

  void ask_lightest_candidate(AsyncNode& node) {
    if (candidates_.empty()) return pass_compute_down(node);
    asking_ = true;
    node.send(candidates_.back().other_end(node.id()), Ask{});
  }

  void pass_compute_down(AsyncNode& node) {
    own_bridge_ = candidates_.empty() ? std::nullopt : std::optional(candidates_.back());
    consider(own_bridge_);
    const std::vector<NodeId> children = tree_neighbours_but_parent();
    replies_due_ = static_cast<NodeId>(children.size());
    node.multicast(children, Compute{label_, best_});
    if (children.empty()) finish_compute(node);
  }

  void finish_compute(AsyncNode& node) {
    if (parent_) return node.send(*parent_, Compute{label_, best_});
    if (!best_) return halt(node);
    diffuse(node, *best_);
    compute_as_root(node);
  }

  void diffuse(AsyncNode& node, const Edge& bridge) {
    bridge == own_bridge_ ? add_mst_edge(node, bridge)
                          : node.multicast(tree_neighbours_but_parent(), Diffuse{label_, bridge});
  }

  void add_mst_edge(AsyncNode& node, Edge bridge) {
    const NodeId neighbour = bridge.other_end(node.id());
    add_tree_neighbour(node, neighbour);
    skip_tree_edges();
    node.send(neighbour, Join{});
  }

  bool is_lightest_candidate(NodeId neighbour) const {
    return !candidates_.empty() && candidates_.back().touches(neighbour);
  }

  bool is_in_tree(const Edge& edge) const {
    return tree_neighbours_.contains(edge.low) || tree_neighbours_.contains(edge.high);
  }

  /// A tree edge is no candidate, but it stays in the list until it is the lightest.
  void skip_tree_edges() {
    while (!candidates_.empty() && is_in_tree(candidates_.back())) candidates_.pop_back();
  }

  bool asking_ = false;
  std::optional<Edge> own_bridge_;
};

}  // namespace congest::abdel_wahab_as_printed
