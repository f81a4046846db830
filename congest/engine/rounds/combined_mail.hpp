#pragma once

#include <atomic>
#include <mutex>

#include "congest/engine/rounds/mailboxes.hpp"
#include "congest/ranks/rank_group.hpp"

namespace congest {

/// One round's messages of the type that a program's `Combiner` names, less those that their receivers cannot
/// use. What is left does not depend on the order in which they came, so all threads add to one store.
class CombinedMail {
 public:
  CombinedMail(std::unique_ptr<detail::CombinerRule> rule, NodeId nodes);

  /// One thread's memory of the least weight that it has added for some receivers and keys. Most messages
  /// that have a lighter one of their key end here, and never touch what the threads share.
  struct Recent {
    struct Slot {
      std::uint64_t receiver_and_key = ~std::uint64_t{0};
      Weight least = 0;
    };
    /// Must be emptied for each round.
    std::vector<Slot> slots;
  };

  const MessageFormat& type() const { return type_; }
  /// `payloads` has one for each receiver, or one for all if `shared`.
  void add(NodeId from, std::span<const NodeId> to, const std::uint64_t* payloads, bool shared,
           Recent& recent);
  /// Between rounds: moves what is left to `outbox`, on the rank of each receiver.
  void deliver(RankGroup& group, Outbox& outbox);

 private:
  struct Entry {
    Weight weight;
    NodeId from;
    std::uint32_t key;
  };
  struct List {
    std::vector<Entry> entries;
    std::vector<std::uint64_t> payloads;
    /// Threads seldom meet at one list, and hold it briefly, so they wait for it without sleeping.
    std::atomic<bool> locked;
  };

  void keep_unless_outdone(NodeId from, NodeId to, Weight weight, const std::uint64_t* payload,
                           Recent& recent);
  void keep(NodeId to, const Entry& entry, const std::uint64_t* payload);
  void prune(NodeId to);
  template <class Visit>
  void drain(NodeId block, const Visit& visit);

  std::unique_ptr<detail::CombinerRule> rule_;
  const MessageFormat& type_;
  const std::size_t width_;
  std::vector<List> lists_;
  /// A message that is heavier than this is of no use to its receiver. A stale value only lets more through.
  std::vector<std::atomic<Weight>> heaviest_usable_;
  std::mutex addressed_guard_;
  /// The members of each block that have mail, and the blocks that have any.
  std::vector<std::uint64_t> with_mail_;
  std::vector<NodeId> addressed_blocks_;
};

}  // namespace congest
