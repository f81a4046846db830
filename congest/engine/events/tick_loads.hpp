#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <vector>

#include "congest/engine/events/envelope.hpp"
#include "congest/support/random.hpp"

namespace congest {

/// Finds the most bits that one direction of a link delivers in one tick.
class TickLoads {
 public:
  /// `time` never falls.
  void add(std::uint64_t time, NodeId from, NodeId to, std::uint32_t bits) {
    if (time != time_) [[unlikely]] {
      close_tick();
      time_ = time;
    }
    delivered_.push_back(load_of(from, to, bits));
  }

  /// A quick test of all that the links deliver in one tick. If it is false, they need not be added.
  bool may_set_record(std::span<const Envelope> messages) {
    close_tick();
    const auto load = [](const Envelope& message) {
      return load_of(message.from, message.to, message.payload.view().bits);
    };
    return fill_buckets(messages, hash_for(messages.size()), load) > most_;
  }

  std::uint64_t most() {
    close_tick();
    return most_;
  }

 private:
  struct Load {
    std::uint64_t link;
    std::uint64_t bits;
  };

  struct Hash {
    std::size_t operator()(const Load& load) const { return load.link * factor >> (64 - width); }
    std::uint64_t factor;
    unsigned width;
  };

  static Load load_of(NodeId from, NodeId to, std::uint32_t bits) {
    return {std::uint64_t{to} << 32 | from, bits};
  }
  /// Spare buckets, while they stay in the cache, usually settle a tick in one pass.
  static Hash hash_for(std::size_t loads) {
    return {mix(loads) | 1,
            static_cast<unsigned>(std::bit_width(std::max(loads, std::min<std::size_t>(4 * loads, 511))))};
  }

  [[gnu::noinline]] void close_tick() {
    for (std::size_t before = SIZE_MAX; !delivered_.empty() && delivered_.size() < before - before / 8;) {
      before = delivered_.size();
      const Hash bucket = hash_for(before);
      fill_buckets(delivered_, bucket, std::identity());
      std::erase_if(delivered_, [&](const Load& load) { return buckets_[bucket(load)] <= most_; });
    }
    std::ranges::sort(delivered_, {}, &Load::link);
    for (Load sum{}; const Load& load : delivered_) {
      sum = {load.link, load.bits + (load.link == sum.link ? sum.bits : 0)};
      most_ = std::max(most_, sum.bits);
    }
    delivered_.clear();
  }

  /// Sorting every tick's messages would take longer than the run. So links are first added up in buckets by
  /// a hash, and a bucket that sets no record holds no link that does. Returns the most in any bucket.
  std::uint64_t fill_buckets(const auto& items, Hash bucket, const auto& as_load) {
    buckets_.clear();
    buckets_.resize(std::size_t{1} << bucket.width);
    std::uint64_t fullest = 0;
    for (const auto& item : items) {
      const Load load = as_load(item);
      fullest = std::max(fullest, buckets_[bucket(load)] += load.bits);
    }
    return fullest;
  }

  std::uint64_t time_ = 0;
  std::uint64_t most_ = 0;
  std::vector<Load> delivered_;
  std::vector<std::uint64_t> buckets_;
};

}  // namespace congest
