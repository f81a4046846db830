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
  const auto keep = [&](auto list) {
    by_weight_ = std::span(*list).last(count);
    storage_ = std::move(list);
  };
  count < page_of_ids ? keep(std::make_shared<const std::vector<NodeId>>(std::move(neighbours_by_weight)))
                      : keep(append_to_block(neighbours_by_weight));
  ports_ = static_cast<NodeId>(count);
  visit_lists(node);
}

// The object begins with `next_`, and `remains_` masks the matches beyond that.
bool RemainingEdges::contains(const Node& node, NodeId neighbour) const {
  if (all_at_hand()) return (match_sixteen(this, neighbour) & remains_) != 0;
  const NodeId port = node.port_of(neighbour);
  return port < ports_ && !is_recorded(port) && std::ranges::count(unrecorded(), neighbour) == 0;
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
         ports_ == other.ports_ && std::ranges::equal(unrecorded(), other.unrecorded()) &&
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
  // A new link makes the ports wrong, but must not take them past the end.
  ports_ = std::max(ports_, node.degree());
  recorded_.resize((std::size_t{ports_} + 63) / 64);
  fetch_lists();
  for (const NodeId neighbour : unrecorded()) {
    const NodeId port = node.port_of(neighbour);
    recorded_[port / 64] |= std::uint64_t{1} << (port % 64);
  }
  retired_count_ = 0;
  NodeId filled = copy_next(next_);
  std::size_t rank = rest_;
  while (filled < at_hand && rank < by_weight_.size()) {
    // Written before it is known to be wanted, so that no branch waits for `recorded_` to arrive.
    const NodeId neighbour = next_[filled] = by_weight_[rank++];
    filled += is_recorded(node.port_of(neighbour)) ? 0 : 1;
  }
  remains_ = first_bits(filled);
  rest_ = static_cast<NodeId>(rank);
}

}  // namespace congest
