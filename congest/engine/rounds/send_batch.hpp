#pragma once

// A node sends in any order that it likes. Its sends are listed as they come, and cut into parcels
// afterwards.

#include <algorithm>
#include <bit>
#include <utility>
#include "congest/engine/model/columns.hpp"
#include "congest/engine/rounds/mailboxes.hpp"
#include "congest/error.hpp"

namespace congest {

/// The storage behind an `OpenBatch`.
class SendBatch : public detail::OpenBatch {
 public:
  explicit SendBatch(const MessageFormat& format)
      : OpenBatch{.type = &format,
                  .fields = format.fields.data(),
                  .tag = format.tag,
                  .one_word_key = format.fixed_bits <= 64 ? format.key : nullptr} {}

  void add(NodeId to, Payload payload) {
    if (next_receiver == receivers_end) grow();
    *next_receiver++ = to;
    *next_word++ = payload.words[0];
    for (std::uint32_t word = 1; word * 64 < payload.bits; ++word) *next_word++ = payload.words[word];
  }
  void add_each(std::span<const NodeId> to, std::span<const FieldColumn> columns) {
    while (static_cast<std::size_t>(receivers_end - next_receiver) < to.size()) grow();
    pack_columns(*type, columns, to.size(), next_word);
    next_word += to.size() * Payload{nullptr, type->fixed_bits}.word_count();
    next_receiver = std::ranges::copy(to, next_receiver).out;
  }
  std::size_t size() const { return next_receiver - receivers_.data(); }
  /// Empties the batch, and returns its receivers. They and the words stay valid until the next send.
  std::span<const NodeId> take() {
    next_word = words_.data();
    return {receivers_.data(), std::exchange(next_receiver, receivers_.data())};
  }
  const std::uint64_t* words() const { return words_.data(); }

 private:
  [[gnu::noinline]] void grow() {
    const std::size_t count = size();
    const std::size_t room = std::max<std::size_t>(16, 2 * receivers_.size());
    const std::size_t width = Payload{nullptr, type->fixed_bits}.word_count();
    require_memory(static_cast<double>(room) * static_cast<double>(8 * width + 4) * 2,
                   "holding the messages in flight");
    words_.resize(room * width);
    receivers_.resize(room);
    next_word = words_.data() + count * width;
    next_receiver = receivers_.data() + count;
    receivers_end = receivers_.data() + room;
  }

  std::vector<std::uint64_t> words_;
  std::vector<NodeId> receivers_;
};

/// Cuts a list of receivers into sets of members of one block, in time that follows its length.
class ParcelCutter {
 public:
  /// Calls `visit(block, members, count, place_of)`, where the k-th lowest of the `count` members stands at
  /// `place_of(k)` in the list. One that is listed several times is visited in the list's order. `rising`
  /// says whether each id is larger than the one before.
  template <class Visit>
  void cut(std::span<const NodeId> to, bool rising, NodeId nodes, const Visit& visit) {
    rising ? cut_rising(to, visit) : cut_scattered(to, nodes, visit);
  }

 private:
  static constexpr std::uint32_t nowhere = ~std::uint32_t{0};

  template <class Visit>
  static void cut_rising(std::span<const NodeId> to, const Visit& visit) {
    for (std::size_t first = 0, end = 0; first < to.size(); first = end) {
      const NodeId block = to[first] / block_size;
      std::uint64_t members = 0;
      if (first + block_size <= to.size() && to[first + block_size - 1] / block_size == block) {
        members = ~members;
        end += block_size;
      }
      for (; end < to.size() && to[end] / block_size == block; ++end) members |= member_bit(to[end]);
      visit(block, members, end - first, [first](std::size_t k) { return first + k; });
    }
  }

  template <class Visit>
  void cut_scattered(std::span<const NodeId> to, NodeId nodes, const Visit& visit) {
    chain(to, nodes);
    std::array<std::uint32_t, block_size> places;
    for (const NodeId block : blocks_) {
      std::uint32_t* const first = &first_place_[std::size_t{block} * block_size];
      for (std::uint64_t members = std::exchange(members_[block], 0); members != 0;) {
        std::uint64_t again = 0;
        std::size_t count = 0;
        for (std::uint64_t left = members; left != 0; left &= left - 1) {
          std::uint32_t& place = first[std::countr_zero(left)];
          places[count++] = place;
          place = next_place_[place];
          again |= place == nowhere ? 0 : left & -left;
        }
        visit(block, std::exchange(members, again), count, [&](std::size_t k) { return places[k]; });
      }
    }
  }

  void chain(std::span<const NodeId> to, NodeId nodes) {
    if (to.size() >= nowhere)
      throw ResourceError("a node sent over 4 billion messages of one type in a round");
    first_place_.resize(nodes, nowhere);
    members_.resize(block_count(nodes));
    next_place_.resize(std::max(next_place_.size(), to.size()));
    blocks_.clear();
    for (auto place = static_cast<std::uint32_t>(to.size()); place-- > 0;) {
      const NodeId receiver = to[place];
      next_place_[place] = std::exchange(first_place_[receiver], place);
      std::uint64_t& members = members_[receiver / block_size];
      if (members == 0) blocks_.push_back(receiver / block_size);
      members |= member_bit(receiver);
    }
  }

  /// Each receiver's places in the list form a chain. Between calls, all chains and sets are empty.
  std::vector<std::uint32_t> first_place_;
  std::vector<std::uint32_t> next_place_;
  std::vector<std::uint64_t> members_;
  std::vector<NodeId> blocks_;
};

}  // namespace congest
