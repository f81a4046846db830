#include "congest/engine/rounds/combined_mail.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <thread>
#include <utility>

#include "congest/support/random.hpp"

namespace congest {
namespace {

constexpr Weight any_weight = std::numeric_limits<Weight>::max();

class SpinLock {
 public:
  explicit SpinLock(std::atomic<bool>& locked) : locked_(locked) {
    while (locked_.exchange(true, std::memory_order_acquire)) std::this_thread::yield();
  }
  ~SpinLock() { locked_.store(false, std::memory_order_release); }
  SpinLock(const SpinLock&) = delete;
  SpinLock& operator=(const SpinLock&) = delete;

 private:
  std::atomic<bool>& locked_;
};

/// The least weight of each key, in an open hash table.
class LeastByKey {
 public:
  void reset(std::size_t most_keys) {
    slots_.assign(std::bit_ceil(2 * most_keys), {});
    shift_ = 64 - std::countr_zero(slots_.size());
  }

  Weight& operator[](std::uint32_t key) {
    auto place = static_cast<std::size_t>(key * 0x9e3779b97f4a7c15 >> shift_);
    while (slots_[place].used && slots_[place].key != key) place = (place + 1) & (slots_.size() - 1);
    slots_[place].used = true;
    slots_[place].key = key;
    return slots_[place].least;
  }

  /// The `rank`-th lowest of those weights, from 1, if there are that many keys.
  Weight lowest(std::size_t rank) {
    weights_.resize(slots_.size());
    std::size_t keys = 0;
    for (const Slot& slot : slots_) {
      weights_[keys] = slot.least;
      keys += slot.used ? 1 : 0;
    }
    if (keys < rank) return any_weight;
    std::nth_element(weights_.data(), weights_.data() + rank - 1, weights_.data() + keys);
    return weights_[rank - 1];
  }

 private:
  struct Slot {
    Weight least = any_weight;
    std::uint32_t key = 0;
    bool used = false;
  };
  std::vector<Slot> slots_;
  int shift_ = 0;
  std::vector<Weight> weights_;
};

}  // namespace

CombinedMail::CombinedMail(std::unique_ptr<detail::CombinerRule> rule, NodeId nodes)
    : rule_(std::move(rule)),
      type_(rule_->type()),
      width_(Payload{nullptr, type_.fixed_bits}.word_count()),
      lists_(nodes),
      heaviest_usable_(nodes),
      with_mail_(block_count(nodes)) {
  for (std::atomic<Weight>& weight : heaviest_usable_) weight.store(any_weight, std::memory_order_relaxed);
}

void CombinedMail::add(NodeId from, std::span<const NodeId> to, const std::uint64_t* payloads, bool shared,
                       Recent& recent) {
  std::array<Weight, detail::CombinerRule::most_weighed> weights;
  const std::atomic<Weight>* const heaviest = heaviest_usable_.data();
  if (shared) {
    rule_->weigh(payloads, std::span(weights).first(1));
    const Entry entry{weights[0], from, rule_->key(from, payloads)};
    for (const NodeId receiver : to) {
      if (entry.weight <= heaviest[receiver].load(std::memory_order_relaxed)) [[unlikely]]
        keep(receiver, entry, payloads);
    }
    return;
  }
  while (!to.empty()) {
    const std::size_t count = std::min(weights.size(), to.size());
    rule_->weigh(payloads, std::span(weights).first(count));
    const NodeId* const receivers = to.data();
    // A vector gather of the limits is slower than these plain loads.
#pragma GCC unroll 4
    for (std::size_t i = 0; i < count; ++i) {
      if (weights[i] <= heaviest[receivers[i]].load(std::memory_order_relaxed)) [[unlikely]]
        keep_unless_outdone(from, receivers[i], weights[i], payloads + i * width_, recent);
    }
    to = to.subspan(count);
    payloads += count * width_;
  }
}

[[gnu::noinline]] void CombinedMail::keep_unless_outdone(NodeId from, NodeId to, Weight weight,
                                                         const std::uint64_t* payload, Recent& recent) {
  constexpr std::size_t most_slots = 16384;
  if (recent.slots.empty()) recent.slots.resize(std::min(std::bit_ceil(lists_.size()), most_slots));
  const Entry entry{weight, from, rule_->key(from, payload)};
  const std::uint64_t name = std::uint64_t{to} << 32 | entry.key;
  Recent::Slot& slot = recent.slots[mix(name) & (recent.slots.size() - 1)];
  if (slot.receiver_and_key == name && slot.least < weight) return;
  slot = {name, weight};
  keep(to, entry, payload);
}

[[gnu::noinline]] void CombinedMail::keep(NodeId to, const Entry& entry, const std::uint64_t* payload) {
  List& list = lists_[to];
  const SpinLock lock(list.locked);
  if (list.entries.empty()) {
    const std::scoped_lock addressed_lock(addressed_guard_);
    if (with_mail_[to / block_size] == 0) addressed_blocks_.push_back(to / block_size);
    with_mail_[to / block_size] |= member_bit(to);
  }
  // A list is pruned when it is full, and grows if that frees less than half. So pruning costs O(1) a
  // message.
  if (list.entries.size() == list.entries.capacity()) {
    if (!list.entries.empty()) prune(to);
    const std::size_t room = std::max<std::size_t>(4, 2 * list.entries.size());
    list.entries.reserve(room);
    list.payloads.reserve(room * width_);
  }
  list.entries.push_back(entry);
  for (std::size_t word = 0; word < width_; ++word) list.payloads.push_back(payload[word]);
}

/// Keeps the order of what it leaves.
void CombinedMail::prune(NodeId to) {
  thread_local LeastByKey least;
  auto& [entries, payloads, locked] = lists_[to];
  least.reset(entries.size());
  for (const Entry& entry : entries) {
    Weight& of_key = least[entry.key];
    of_key = std::min(of_key, entry.weight);
  }
  const Weight heaviest = least.lowest(std::max<std::size_t>(1, rule_->count(to)));
  heaviest_usable_[to].store(heaviest, std::memory_order_relaxed);
  std::size_t kept = 0;
  for (std::size_t place = 0; place < entries.size(); ++place) {
    const Entry entry = entries[kept] = entries[place];
    for (std::size_t word = 0; word < width_; ++word)
      payloads[kept * width_ + word] = payloads[place * width_ + word];
    kept += entry.weight <= std::min(heaviest, least[entry.key]) ? 1 : 0;
  }
  entries.resize(kept);
  payloads.resize(kept * width_);
}

/// Empties the block's lists into `visit(to, entry, payload)`, each in order of sender and then of sending.
template <class Visit>
void CombinedMail::drain(NodeId block, const Visit& visit) {
  std::vector<std::size_t> order;
  for_each_member(block, std::exchange(with_mail_[block], 0), [&](NodeId to) {
    prune(to);
    const List list{std::exchange(lists_[to].entries, {}), std::exchange(lists_[to].payloads, {})};
    heaviest_usable_[to].store(any_weight, std::memory_order_relaxed);
    order.resize(list.entries.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::sort(order, {},
                      [&](std::size_t place) { return std::pair(list.entries[place].from, place); });
    for (const std::size_t place : order) visit(to, list.entries[place], &list.payloads[place * width_]);
  });
}

void CombinedMail::deliver(RankGroup& group, Outbox& outbox) {
  std::vector<std::uint64_t> words;
  group.exchange(
      [&] {
        for (const NodeId block : std::vector(addressed_blocks_)) {
          if (group.owns(block)) continue;
          drain(block, [&](NodeId to, const Entry& entry, const std::uint64_t* payload) {
            group.put(group.owner(block), to, entry, std::span(payload, width_));
          });
        }
      },
      [&](Packet& packet) {
        NodeId to = 0;
        Entry entry{};
        packet.get_into(to, entry, words);
        keep(to, entry, words.data());
      });
  for (const NodeId block : std::exchange(addressed_blocks_, {})) {
    drain(block, [&](NodeId to, const Entry& entry, const std::uint64_t* payload) {
      const std::uint64_t* stored = outbox.store({payload, type_.fixed_bits});
      outbox.post(block, {member_bit(to), stored, entry.from, type_.fixed_bits & 0x7fffffff, 0});
    });
  }
}

}  // namespace congest
