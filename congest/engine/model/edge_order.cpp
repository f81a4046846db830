#include <algorithm>
#include <array>
#include <memory>
#include <numeric>

#include "congest/own_edges.hpp"
#include "congest/support/vectorise.hpp"

namespace congest {
namespace {

/// A stable radix sort of keys by their weight part. They start in order of neighbour, which settles ties.
void sort_by_weight(std::vector<std::int64_t>& keys, const Widths& widths) {
  constexpr unsigned digit_bits = 9;
  constexpr std::uint64_t digits = 1 << digit_bits;
  const unsigned key_bits = widths.weight_bits + widths.id_bits;
  const std::uint64_t bias = widths.signed_weights ? std::uint64_t{1} << (key_bits - 1) : 0;
  const auto digit = [=](std::int64_t key, unsigned shift) {
    return ((static_cast<std::uint64_t>(key) + bias) >> shift) % digits;
  };
  const auto sorted = std::make_unique_for_overwrite<std::int64_t[]>(keys.size());
  std::span<std::int64_t> from = keys;
  std::span<std::int64_t> to{sorted.get(), keys.size()};
  std::array<NodeId, digits> counts{};
  for (const std::int64_t key : from) ++counts[digit(key, widths.id_bits)];
  vectorised([&] {
    for (unsigned shift = widths.id_bits; shift < key_bits; shift += digit_bits) {
      std::array<NodeId, digits> next;
      std::exclusive_scan(counts.begin(), counts.end(), next.begin(), NodeId{0});
      counts = {};
      // Each pass also counts the digits for the one after it.
      for (const unsigned later = std::min(shift + digit_bits, 63U); const std::int64_t key : from) {
        to[next[digit(key, shift)]++] = key;
        ++counts[digit(key, later)];
      }
      std::swap(from, to);
    }
  });
  if (from.data() != keys.data()) std::ranges::copy(from, keys.begin());
}

}  // namespace

std::vector<NodeId> OwnEdges::neighbours_by_weight() const {
  if (unfetched_ != nullptr) fetch();
  std::vector<NodeId> order(size());
  if (widths_.weight_bits + widths_.id_bits > 62 || size() < 128) {
    std::iota(order.begin(), order.end(), NodeId{0});
    std::ranges::sort(order, {}, [&](NodeId port) { return std::pair(weights_[port], port); });
    for (NodeId& entry : order) entry = neighbours_[entry];
    return order;
  }
  const unsigned id_bits = widths_.id_bits;
  std::vector<std::int64_t> packed(size());
  for (NodeId port = 0; port < size(); ++port) packed[port] = weights_[port] << id_bits | neighbours_[port];
  sort_by_weight(packed, widths_);
  for (NodeId rank = 0; rank < size(); ++rank)
    order[rank] = static_cast<NodeId>(packed[rank] & ((std::int64_t{1} << id_bits) - 1));
  return order;
}

}  // namespace congest
