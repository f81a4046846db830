#pragma once

// What Fast Report and Root Distance both need: a search may be overtaken by the next one while its Tests and
// Reports are still on their way. A node searches at most once per level, so a level tells its searches
// apart.
//
// Invariant: only answers to a node's current search change `best_`, and `parent_` always leads towards the
// core, or towards the edge that the fragment has chosen.

#include "algorithms/async/ghs_family/stack.hpp"

namespace congest::ghs {

template <class Base>
  requires Lacks<Base, overtaking>
class Overtaking : public Base {
 public:
  static constexpr unsigned techniques = Base::techniques | overtaking;
  using Types = AddExtra<typename Base::Types, Search, Accept, ReportBest>;
  using Base::on_message;

  void on_message(AsyncNode& node, NodeId from, const Test& question) override {
    // The sender has not learnt that the edge is inner, and this node may never be told of another level.
    if (!this->is_basic(node, from) && from != parent_) return this->send(node, from, Reject{});
    if (question.level <= level_ && question.fragment != this->fragment_) {
      return node.send(from, WithExtras<Accept, Search>{{}, {question.level}});
    }
    Base::on_message(node, from, question);
  }

  void on_message(AsyncNode& node, NodeId from, const Accept& answer) override {
    if (testing_ == from) Base::on_message(node, from, answer);
  }

  /// An inner edge stays inner, so a Reject is never stale.
  void on_message(AsyncNode& node, NodeId from, const Reject& answer) override {
    if (testing_ == from) return Base::on_message(node, from, answer);
    this->reject(node, from);
  }

  void on_message(AsyncNode& node, NodeId from, const ReportBest& result) override {
    if (finding_ || from == parent_) Base::on_message(node, from, result);
  }

  /// A node that no Initiate has reached for some levels may not know where the core is now.
  void on_message(AsyncNode& node, NodeId from, const Halt& order) override {
    this->set_parent(node, from);
    Base::on_message(node, from, order);
  }

  bool operator==(const Overtaking&) const = default;

 protected:
  using Base::fill, Base::learn, Base::finding_, Base::level_, Base::parent_, Base::testing_;

  void fill(AsyncNode& /*node*/, NodeId /*to*/, Search& extra) const { extra.search = level_; }
  void learn(AsyncNode& /*node*/, NodeId /*from*/, const Search& /*extra*/) const {}

  void connect(AsyncNode& node, NodeId neighbour) override {
    this->set_parent(node, neighbour);
    Base::connect(node, neighbour);
  }

  void adopt(AsyncNode& node, NodeId from, const Initiate& order) override {
    testing_.reset();
    this->reports_due_ = 0;
    Base::adopt(node, from, order);
  }

  void report(AsyncNode& node) override {
    if (finding_) Base::report(node);
  }

  void change_root(AsyncNode& node) override {
    this->set_parent(node, this->best_via_);
    Base::change_root(node);
  }
};

}  // namespace congest::ghs
