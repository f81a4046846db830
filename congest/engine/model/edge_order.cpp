#include <algorithm>
#include <array>
#include <memory>
#include <numeric>

#include "congest/own_edges.hpp"

namespace congest {
namespace {

/// A stable radix sort, by `bits` bits of each key from bit `first` up. It returns whichever of its two
/// arrays holds the result.
std::span<std::uint64_t> radix_sort(std::span<std::uint64_t> keys, std::span<std::uint64_t> room,
                                    unsigned first, unsigned bits) {
  constexpr unsigned digit_bits = 9;
  for (unsigned shift = first; shift < first + bits; shift += digit_bits) {
    std::array<NodeId, 1 << digit_bits> next{};
#pragma GCC unroll 4
    for (const std::uint64_t key : keys) ++next[(key >> shift) % next.size()];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), NodeId{0});
#pragma GCC unroll 4
    for (const std::uint64_t key : keys) room[next[(key >> shift) % next.size()]++] = key;
    std::swap(keys, room);
  }
  return keys;
}

}  // namespace

std::vector<NodeId> OwnEdges::neighbours_by_weight() const {
  if (unfetched_ != nullptr) fetch();
  const std::size_t count = size();
  const unsigned id_bits = widths_.id_bits;
  const unsigned key_bits = widths_.weight_bits + id_bits;
  std::vector<NodeId> order(count);
  if (key_bits > 62 || count < 128) {
    std::iota(order.begin(), order.end(), NodeId{0});
    std::ranges::sort(order, {}, [&](NodeId port) { return std::pair(weights_[port], port); });
    for (NodeId& entry : order) entry = neighbours_[entry];
    return order;
  }
  // The keys start in order of neighbour, which settles ties.
  const auto storage = std::make_unique_for_overwrite<std::uint64_t[]>(2 * count);
  const Weight bias = widths_.signed_weights ? Weight{1} << (widths_.weight_bits - 1) : 0;
  for (std::size_t port = 0; port < count; ++port)
    storage[port] = (weights_[port] + bias) << id_bits | neighbours_[port];
  const auto sorted =
      radix_sort({storage.get(), count}, {storage.get() + count, count}, id_bits, widths_.weight_bits);
  std::ranges::transform(sorted, order.begin(), [id_bits](std::uint64_t key) {
    return static_cast<NodeId>(key & ((std::uint64_t{1} << id_bits) - 1));
  });
  return order;
}

}  // namespace congest
