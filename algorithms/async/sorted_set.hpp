#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <vector>

namespace congest {

/// A set that only grows. It is as compact as a sorted vector, but a hub does not take quadratic time to fill
/// it: an item that would move many others waits in a tree, until enough are there to merge.
template <class Item>
class SortedSet {
 public:
  void insert(const Item& item) {
    constexpr std::ptrdiff_t most_moved = 512;
    const auto place = std::ranges::lower_bound(flat_, item);
    if (place != flat_.end() && *place == item) return;
    if (flat_.end() - place <= most_moved) {
      flat_.insert(place, item);
      return;
    }
    waiting_.insert(item);
    if (waiting_.size() < flat_.size() / 16) return;
    flat_ = items();
    waiting_.clear();
  }

  /// The least item that is not below `bound`.
  std::optional<Item> first_from(const Item& bound) const {
    const auto flat = std::ranges::lower_bound(flat_, bound);
    if (flat == flat_.end()) return std::nullopt;
    const auto waiting = waiting_.lower_bound(bound);
    return waiting == waiting_.end() ? *flat : std::min(*flat, *waiting);
  }
  bool contains(const Item& item) const {
    return std::ranges::binary_search(flat_, item) || waiting_.contains(item);
  }

  std::vector<Item> items() const {
    std::vector<Item> all(flat_.size() + waiting_.size());
    std::ranges::merge(flat_, waiting_, all.begin());
    return all;
  }
  bool operator==(const SortedSet& other) const { return items() == other.items(); }

 private:
  std::vector<Item> flat_;
  /// Each is below the last of `flat_`.
  std::set<Item> waiting_;
};

}  // namespace congest
