#pragma once

#include "congest/engine/cluster_history.hpp"
#include "congest/engine/ledger.hpp"
#include "congest/engine/rounds/broadcast_rule.hpp"
#include "congest/engine/rounds/combined_mail.hpp"
#include "congest/engine/rounds/node_loads.hpp"
#include "congest/engine/rounds/round_faults.hpp"
#include "congest/engine/rounds/route_calls.hpp"
#include "congest/engine/rounds/send_batch.hpp"
#include "congest/engine/tree_store.hpp"
#include "congest/observer.hpp"

namespace congest {

/// One thread's side of the round engine: it takes a node's sends, checks them against the model, charges
/// them to its ledger and posts them.
class RoundWorker final : public detail::RoundHost {
 public:
  RoundWorker(const RunSetup& setup, std::span<Observer* const> observers,
              std::atomic<std::uint64_t>& run_bytes);

  /// Starts on a new outbox, and leaves the last one intact for its receivers.
  void begin_round(std::uint64_t next_round);
  /// Runs one node's turn. `inbox` must be set.
  void run_turn(NodeId node, NodeRecord& node_record, detail::RoundProgram& program);

  Outbox& outbox() { return *outbox_; }

  void send(NodeId to, const MessageFormat& type, Payload payload) override;
  void multicast(std::span<const NodeId> to, const MessageFormat& type, Payload payload) override;
  void send_each(std::span<const NodeId> to, const MessageFormat& type,
                 std::span<const FieldColumn> columns) override;
  void broadcast(const MessageFormat& type, Payload payload) override;
  void leave_phase(std::uint32_t next) override;
  void note(Literal what, std::span<const NamedValue> values) override;
  void remark(Literal what, std::span<const NamedValue> values) override;
  void begin_route(std::uint64_t load) override { route_calls.add({id, load}); }

  Ledger ledger;
  ClusterHistory clusters;
  BlockInboxes inboxes;
  /// Null unless the program has a `Combiner` that is in use.
  CombinedMail* combined = nullptr;
  /// Null unless the run has changes or loss.
  RoundFaults* faults = nullptr;
  /// The most that any link was given this round.
  std::uint64_t fullest_link_bits = 0;
  RouteCalls route_calls;
  /// Absent unless nodes have a budget.
  std::optional<NodeLoads> node_loads;

 private:
  /// Part of the current node's traffic: a message to each of some members of a block.
  struct Charge {
    NodeId block;
    std::uint32_t bits;
    std::uint64_t receivers;
    const MessageFormat* type;
  };

  bool combines(const MessageFormat& type) const { return combined != nullptr && &combined->type() == &type; }
  SendBatch& open_batch(const MessageFormat& type);
  void post_batch(SendBatch& sends);
  void post_batches();
  void post_copies(std::span<const NodeId> to, const MessageFormat& type, Payload payload);
  void post(std::span<const NodeId> to, const MessageFormat& type, Payload first, bool shared);
  bool check_links(std::span<const NodeId> to, const MessageFormat& type) const;
  void announce(const MessageFormat& type, Payload payload);
  void check_direct(const MessageFormat& type) const;
  void report_send(std::span<const NodeId> to, bool to_all, const MessageFormat& type, Payload payload);
  std::span<const NodeId> all_links();

  void cut_combined_receivers();
  bool add_charge(Charge charge);
  bool any_link_used_twice();
  LinkLoad fullest_link();
  void check_budget();
  [[noreturn]] void fail_over_budget(const LinkLoad& load) const;

  const RunSetup& setup_;
  std::span<Observer* const> observers_;
  const bool clique_;
  const void* announcement_key_ = nullptr;
  std::array<Outbox, 2> outboxes_;
  Outbox* outbox_;

  ParcelCutter cutter_;
  CombinedMail::Recent recently_combined_;
  TreeStore trees_;
  std::optional<BroadcastRule> broadcast_rule_;

  // The current node's turn. It has a batch for each type, and those in `opened_` may hold messages.
  std::vector<SendBatch> batches_;
  std::vector<SendBatch*> opened_;
  std::vector<Charge> charges_;
  std::vector<Charge> announced_;
  /// Receivers of combined messages, by rising id. They become charges only when the turn ends.
  std::vector<NodeId> combined_receivers_;
  std::vector<std::uint64_t> links_used_;
  std::vector<std::uint64_t> link_bits_;
  std::vector<NodeId> links_;
};

}  // namespace congest
