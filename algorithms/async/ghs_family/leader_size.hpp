#pragma once

// Leader Size (Faloutsos and Molle, 4.4). Each node stores its size-distance: the nodes of its own fragment
// and of those that it has submitted to, in turn. It tells every change to the leaders whose Connect it has
// put off. A leader passes the news through its fragment, and takes level L when 2^(L+1) nodes lie ahead.
//
// Invariant: that of `Sizes`, of which a size-distance is a sum.

#include <map>
#include <utility>

#include "algorithms/async/ghs_family/sizes.hpp"

namespace congest::ghs {

struct SizeDistance {
  NodeId size;
  /// Whether it crosses the edge of a waiting Connect, and so grants a level.
  bool to_leader;
  static constexpr auto wire = message("SizeDistance", field::count("size", &SizeDistance::size),
                                       field::flag("to_leader", &SizeDistance::to_leader));
};

template <class Base>
  requires Has<Base, granted_levels | sizes> && Lacks<Base, leader_size>
class LeaderSize : public Base {
 public:
  static constexpr unsigned techniques = Base::techniques | leader_size;
  using Types =
      AddMessages<AddExtra<typename Base::Types, Size, Connect, Initiate, ChangeRoot>, SizeDistance>;
  using Base::on_message;

  /// A Connect that is put off comes round again after every change.
  void on_message(AsyncNode& node, NodeId from, const Connect& request) override {
    Base::on_message(node, from, request);
    if (!this->is_basic(node, from) || !this->is_large(this->size_beyond(from))) return;
    if (std::exchange(told_[from], size_distance_) == size_distance_) return;
    this->grant(from, level_granted_by(size_distance_));
    node.send(from, SizeDistance{size_distance_, true});
  }

  void on_message(AsyncNode& node, NodeId from, const SizeDistance& news) {
    if (news.size <= this->size_beyond(from)) return;
    this->learn(node, from, Size{news.size});
    if (news.to_leader && level_granted_by(news.size) > this->level_) {
      node.note("raised by leader size");
      return this->raise(node, level_granted_by(news.size));
    }
    size_distance_ = this->known_size();
    node.release_all();
    for (const NodeId child : this->branches_) {
      if (child != from && this->must_visit(node, child)) {
        node.send(child, SizeDistance{size_distance_ - this->size_beyond(child), false});
      }
    }
  }

  bool operator==(const LeaderSize&) const = default;

 protected:
  void adopt(AsyncNode& node, NodeId from, const Initiate& order) override {
    size_distance_ = this->known_size();
    Base::adopt(node, from, order);
  }

 private:
  static unsigned level_granted_by(NodeId ahead) { return level_for(ahead / 2); }

  NodeId size_distance_ = 1;
  /// The last size-distance that each waiting leader was sent.
  std::map<NodeId, NodeId> told_;
};

}  // namespace congest::ghs
