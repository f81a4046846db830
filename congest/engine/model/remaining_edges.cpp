#include "congest/remaining_edges.hpp"

#include <algorithm>

#include "congest/support/match_sixteen.hpp"
#include "congest/support/platform/memory.hpp"
#include "congest/support/prefetch.hpp"

namespace congest {
namespace {

std::uint16_t first_bits(std::size_t count) { return static_cast<std::uint16_t>((1U << count) - 1); }

/// Copies a list to where it shares huge pages with those of other nodes. On a page of its own, each visit
/// would wait longer for the address than for the list. Returns the block, which ends with the copy.
std::shared_ptr<const HugeVector<NodeId>> append_to_block(std::span<const NodeId> list) {
  thread_local std::weak_ptr<HugeVector<NodeId>> latest;
  std::shared_ptr<HugeVector<NodeId>> block = latest.lock();
  if (!block || block->capacity() - block->size() < list.size()) {
    // Blocks start small, for a graph with only a few long lists.
    const std::size_t wanted = block ? std::min(2 * block->capacity(), huge_page_bytes / sizeof(NodeId)) : 0;
    latest = block = std::make_shared<HugeVector<NodeId>>();
    block->reserve(std::max(wanted, list.size()));
  }
  block->insert(block->end(), list.begin(), list.end());
  return block;
}

}  // namespace

RemainingEdges::RemainingEdges(const Node& node, std::vector<NodeId> neighbours_by_weight) {
  constexpr std::size_t page_of_ids = 1024;
  const std::size_t count = neighbours_by_weight.size();
  if (count <= at_hand) {
    std::ranges::copy(neighbours_by_weight, next_.begin());
    remains_ = first_bits(count);
    return;
  }
  std::vector<NodeId> list = std::move(neighbours_by_weight);
  ports_can_move_ = node.widths().changes > 0;
  if (ports_can_move_) {
    list.resize(2 * count);
    std::ranges::partial_sort_copy(std::span(list).first(count), std::span(list).last(count));
  }
  const auto keep = [&, length = list.size()](auto kept) {
    by_weight_ = std::span(*kept).last(length).first(count);
    storage_ = std::move(kept);
  };
  count < page_of_ids ? keep(std::make_shared<const std::vector<NodeId>>(std::move(list)))
                      : keep(append_to_block(list));
  recorded_.resize(std::max<std::size_t>(count, node.degree()) / 64 + 1);
  if (ports_can_move_) record(static_cast<NodeId>(count));  // The slot of every neighbour that comes later.
  visit_lists(node);
}

inline NodeId RemainingEdges::slot(const Node& node, NodeId neighbour) const {
  if (!ports_can_move_) [[likely]]
    return node.port_of(neighbour);
  const std::span by_id(by_weight_.data() + by_weight_.size(), by_weight_.size());
  const auto found = std::ranges::equal_range(by_id, neighbour);
  return static_cast<NodeId>((found.empty() ? by_id.end() : found.begin()) - by_id.begin());
}

// The object begins with `next_`, and `remains_` masks the matches beyond that.
bool RemainingEdges::contains(const Node& node, NodeId neighbour) const {
  if (all_at_hand()) return (match_sixteen(this, neighbour) & remains_) != 0;
  return !is_recorded(slot(node, neighbour)) && std::ranges::count(unrecorded(), neighbour) == 0;
}

void RemainingEdges::retire(const Node& node, NodeId neighbour) {
  remains_ &= static_cast<std::uint16_t>(~match_sixteen(this, neighbour));
  if (all_at_hand()) return;
  retired_[retired_count_++] = neighbour;
  if (retired_count_ < retired_.size() - 1) return;
  retired_count_ < retired_.size() ? fetch_lists() : visit_lists(node);
}

bool RemainingEdges::operator==(const RemainingEdges& other) const {
  std::array<NodeId, at_hand> mine{};
  std::array<NodeId, at_hand> theirs{};
  return copy_next(mine) == other.copy_next(theirs) && mine == theirs && rest_ == other.rest_ &&
         std::ranges::equal(unrecorded(), other.unrecorded()) &&
         std::ranges::equal(by_weight_, other.by_weight_) && recorded_ == other.recorded_;
}

NodeId RemainingEdges::copy_next(std::array<NodeId, at_hand>& to) const {
  NodeId count = 0;
  for (std::uint32_t left = remains_; left != 0; left &= left - 1)
    to[count++] = next_[std::countr_zero(left)];
  return count;
}

/// Called a retirement before each visit, to bring the lists from main memory, and again for the visit
/// itself.
[[gnu::noinline]] void RemainingEdges::fetch_lists() const {
  constexpr std::size_t most_words = 128;
  prefetch(by_weight_.data() + rest_);
  prefetch(by_weight_.data() + std::min<std::size_t>(rest_ + 16, by_weight_.size()));
  for (std::size_t word = 0; word < std::min(recorded_.size(), most_words); word += 8)
    prefetch(&recorded_[word]);
  prefetch(&recorded_.back());
}

[[gnu::noinline]] void RemainingEdges::visit_lists(const Node& node) {
  fetch_lists();
  for (const NodeId neighbour : unrecorded()) record(slot(node, neighbour));
  retired_count_ = 0;
  NodeId filled = copy_next(next_);
  std::size_t rank = rest_;
  while (filled < at_hand && rank < by_weight_.size()) {
    // Written before it is known to be wanted, so that no branch waits for `recorded_` to arrive.
    const NodeId neighbour = next_[filled] = by_weight_[rank++];
    filled += is_recorded(slot(node, neighbour)) ? 0 : 1;
  }
  remains_ = first_bits(filled);
  rest_ = static_cast<NodeId>(rank);
}

}  // namespace congest
