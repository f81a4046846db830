#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <span>

#include "congest/edge.hpp"

namespace congest::ghs {

/// A value for some of a node's neighbours. Most nodes have few branches, so the first values are kept at
/// hand, where a turn need not wait for memory. A hub keeps the rest in a tree.
template <class Value>
class ByNeighbour {
 public:
  using Entry = std::pair<NodeId, Value>;

  std::optional<Value> of(NodeId neighbour) const {
    for (const auto& [other, value] : at_hand()) {
      if (other == neighbour) return value;
    }
    const auto entry = rest_.find(neighbour);
    return entry == rest_.end() ? std::nullopt : std::optional(entry->second);
  }

  void set(NodeId neighbour, const std::optional<Value>& value) {
    for (Entry& entry : std::span(few_).first(count_)) {
      if (entry.first != neighbour) continue;
      entry = value ? Entry{neighbour, *value} : few_[--count_];
      return;
    }
    if (!value) {
      rest_.erase(neighbour);
    } else if (count_ < few_.size() && rest_.empty()) {
      few_[count_++] = {neighbour, *value};
    } else {
      rest_[neighbour] = *value;
    }
  }

  std::span<const Entry> at_hand() const { return std::span(few_).first(count_); }
  bool is_at_hand(NodeId neighbour) const {
    return std::ranges::count(at_hand(), neighbour, &Entry::first) > 0;
  }

  bool operator==(const ByNeighbour& other) const {
    const auto agrees = [&](const auto& entry) { return other.of(entry.first) == entry.second; };
    return count_ + rest_.size() == other.count_ + other.rest_.size() &&
           std::ranges::all_of(at_hand(), agrees) && std::ranges::all_of(rest_, agrees);
  }

 private:
  std::size_t count_ = 0;
  std::array<Entry, 3> few_{};
  std::map<NodeId, Value> rest_;
};

}  // namespace congest::ghs
