#include "congest/engine/rounds/mailboxes.hpp"

#include <algorithm>
#include <bit>

#include "congest/support/vectorise.hpp"

namespace congest {

std::uint64_t* Outbox::reserve(NodeId block, std::size_t words) {
  constexpr std::size_t many_parcels = 32;
  std::span<std::uint64_t>& slab = slabs[block];
  if (slab.size() >= words) return slab.data();
  slab = {};
  // A slab is no larger than the mail that the block may have had, so little of it goes to waste.
  const std::size_t slab_words = std::min<std::size_t>(2048, parcels[block].size() * words);
  if (parcels[block].size() < many_parcels || words >= slab_words) return arena.reserve(words);
  slab = {arena.reserve(slab_words), slab_words};
  arena.use_up_to(slab.data() + slab_words);
  return slab.data();
}

void Outbox::use_up_to(NodeId block, std::uint64_t* end) {
  std::span<std::uint64_t>& slab = slabs[block];
  if (slab.empty()) return arena.use_up_to(end);
  slab = slab.subspan(end - slab.data());
  // The next sender writes here, and would otherwise wait for each line.
  for (std::size_t word = 0; word < std::min<std::size_t>(block_size, slab.size()); word += 8) {
    prefetch_to_write(&slab[word]);
  }
}

void Outbox::clear() {
  for (const NodeId block : addressed_blocks) {
    parcels[block].clear();
    slabs[block] = {};
  }
  addressed_blocks.clear();
  announcements.clear();
  arena.clear();
}

std::uint64_t BlockInboxes::gather(NodeId block, std::span<const Outbox* const> outboxes) {
  const auto senders = [](const Parcel& parcel) { return parcel.from / block_size; };
  stretches_.clear();
  for (const Outbox* outbox : outboxes) {
    const std::vector<Parcel>& parcels = outbox->parcels[block];
    for (auto first = parcels.begin(), end = first; first != parcels.end(); first = end) {
      while (end != parcels.end() && senders(*end) == senders(*first)) ++end;
      stretches_.emplace_back(first, end);
    }
  }
  if (stretches_.empty()) return 0;
  // Two stretches with the same senders lie in one array, or hold different types or receivers.
  std::ranges::sort(stretches_, {}, [&](std::span<const Parcel> stretch) {
    return std::pair(senders(stretch[0]), reinterpret_cast<std::uintptr_t>(stretch.data()));
  });
  receivers_ = dealt_ = 0;
  counts_ = {};
  vectorised([&] {
    for (const std::span<const Parcel> stretch : stretches_) count(stretch);
  });
  return receivers_;
}

inline void BlockInboxes::count(std::span<const Parcel> parcels) {
  for (const Parcel& parcel : parcels) {
    receivers_ |= parcel.receivers;
    if (std::has_single_bit(parcel.receivers)) {
      ++counts_[std::countr_zero(parcel.receivers)];
      continue;
    }
    const auto low = static_cast<std::uint32_t>(parcel.receivers);
    const auto high = static_cast<std::uint32_t>(parcel.receivers >> 32);
#pragma GCC unroll 1
    for (unsigned member = 0; member < 32; ++member) {
      counts_[member] += (low >> member) & 1;
      counts_[member + 32] += (high >> member) & 1;
    }
  }
}

/// Chooses the members to deal to next, and makes room for their mail.
void BlockInboxes::lay_out(NodeId first) {
  // A parcel's payloads for this many receivers fill a cache line, so dealing to fewer would read lines
  // twice.
  constexpr int fewest_members = 8;
  constexpr std::size_t cached_deliveries = 16384;
  // Without a gap, equally full inboxes would fill in step through the same few cache sets.
  constexpr std::size_t gap = 5;
  dealt_ = 0;
  std::size_t total = 0;
  std::uint64_t left = receivers_ >> first << first;
  for (int members = 0; left != 0 && (members < fewest_members || total < cached_deliveries); ++members) {
    dealt_ |= left & -left;
    total += counts_[std::countr_zero(left)] + gap;
    left &= left - 1;
  }
  if (total > capacity_) {
    capacity_ = total + total / 4;
    slots_.reset();
    slots_ = std::make_unique_for_overwrite<detail::Delivery[]>(capacity_);
  }
  detail::Delivery* next = slots_.get();
  for (left = dealt_; left != 0; left &= left - 1) {
    const int member = std::countr_zero(left);
    begin_[member] = end_[member] = next;
    next += counts_[member] + gap;
  }
}

void BlockInboxes::deal_from(NodeId first) {
  lay_out(first);
  vectorised([this, earlier = (std::uint64_t{1} << first) - 1] {
    constexpr std::size_t lead = 16;
    const auto fetch = [&](const Parcel& parcel) {
      const std::uint64_t* words = parcel.words + std::popcount(parcel.receivers & earlier);
      prefetch(words);
      prefetch(words + 7);
    };
    for (const std::span<const Parcel> stretch : stretches_) {
      for (const Parcel& parcel : stretch.first(std::min(lead, stretch.size()))) fetch(parcel);
      for (std::size_t place = 0; place < stretch.size(); ++place) {
        if (place + lead < stretch.size()) fetch(stretch[place + lead]);
        deal(stretch[place], earlier);
      }
    }
  });
}

inline void BlockInboxes::deal(const Parcel& parcel, std::uint64_t earlier) {
  const NodeId from = parcel.from;
  Payload payload{parcel.words, parcel.bits};
  const std::size_t stride = parcel.shared != 0 ? 0 : payload.word_count();
  payload.words += stride * std::popcount(parcel.receivers & earlier);
  for (std::uint64_t left = parcel.receivers & dealt_; left != 0; left &= left - 1, payload.words += stride) {
    *end_[std::countr_zero(left)]++ = detail::Delivery::of(from, payload);
  }
}

}  // namespace congest
