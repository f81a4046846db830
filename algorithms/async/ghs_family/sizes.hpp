#pragma once

// The node counts that Root Size, Leader Size and the switch of phase share.
//
// Invariant: a branch's count is at most the number of nodes beyond it, and those nodes will be in this
// node's fragment whenever it next searches. A count is exact after a Report that waited for everything.

#include <bit>

#include "algorithms/async/ghs_family/by_neighbour.hpp"
#include "algorithms/async/ghs_family/stack.hpp"

namespace congest::ghs {

/// How many nodes the sender knows of on its side of the link, itself included.
struct Size {
  NodeId size = 0;
  static constexpr auto wire = message("Size", field::count("size", &Size::size));
};

/// The highest level that a fragment of so many nodes may have.
inline unsigned level_for(NodeId size) { return static_cast<unsigned>(std::bit_width(size / 2)); }

template <class Base>
  requires Lacks<Base, sizes>
class Sizes : public Base {
 public:
  static constexpr unsigned techniques = Base::techniques | sizes;
  using Types = AddExtra<typename Base::Types, Size, ReportBest>;

  std::vector<StateEntry> state() const {
    std::vector<StateEntry> entries = Base::state();
    entries.push_back({"nodes known", std::to_string(known_size_)});
    return entries;
  }

  bool operator==(const Sizes&) const = default;

 protected:
  using Base::fill, Base::learn;

  /// Whether a fragment of this size has left the first phase of a multiphase variant.
  virtual bool is_large(NodeId /*size*/) const { return true; }
  virtual void count_more(AsyncNode& /*node*/, NodeId nodes) { known_size_ += nodes; }

  NodeId known_size() const { return known_size_; }
  NodeId size_beyond(NodeId neighbour) const { return beyond_.of(neighbour).value_or(0); }

  void fill(AsyncNode& /*node*/, NodeId to, Size& extra) const { extra.size = known_size_ - size_beyond(to); }

  void learn(AsyncNode& node, NodeId from, const Size& extra) {
    const NodeId before = size_beyond(from);
    if (extra.size <= before) return;
    beyond_.set(from, extra.size);
    // A fragment whose Connect is put off counts only once its edge is a branch here.
    if (!this->is_basic(node, from)) count_more(node, extra.size - before);
  }

  void make_branch(AsyncNode& node, NodeId neighbour) override {
    Base::make_branch(node, neighbour);
    count_more(node, size_beyond(neighbour));
  }

 private:
  ByNeighbour<NodeId> beyond_;
  NodeId known_size_ = 1;
};

}  // namespace congest::ghs
