#pragma once

// A trace sorted by node: what each one sent, and what it was sent.

#include "congest/audit/replay_format.hpp"
#include "congest/support/spool.hpp"

namespace congest {

class NodeHistories final : public TraceListener {
  /// One stream of arrivals, with its next one at hand.
  struct ArrivalCursor {
    ArrivalCursor(Spool& spool, std::size_t stream) : reader(spool, stream) { advance(); }
    void advance();

    Spool::Reader reader;
    /// `never` at the end.
    std::uint64_t record = 0;
    InboxSlice::Arrival arrival;
    std::vector<std::uint64_t> words;
  };

 public:
  class Inbox {
   public:
    Inbox(NodeHistories& histories, NodeId node);
    InboxSlice next_slice();

   private:
    NodeId node_;
    bool async_;
    std::size_t slice_bytes_;
    ArrivalCursor own_;
    ArrivalCursor to_everyone_;
  };

  class Sends {
   public:
    Sends(NodeHistories& histories, NodeId node);
    bool at_end() const { return record == detail::never; }
    void advance();

    /// The next send or deed, with its record and its round or time.
    ReplayedSend send;
    std::uint64_t record = 0;
    std::uint64_t when = 0;

   private:
    Spool::Reader reader_;
  };

  /// About `buffer_bytes` stay in memory.
  explicit NodeHistories(std::size_t buffer_bytes) : buffer_bytes_(buffer_bytes) {}
  /// Drops what concerns only other nodes, from here on.
  void keep_only(NodeId node) { only_ = node; }

  void on_header(const RecordedRun& run) override;
  void on_send(const RecordedSend& send) override;
  void on_turn(const RecordedTurn& turn) override;
  void on_deed(const RecordedDeed& deed) override;

  // These two search, and are for messages.

  /// In `async`: the record and the time of a node's turn, if it had so many.
  std::optional<RecordedTurn> find_turn(NodeId node, std::uint64_t turn);
  /// In the lockstep models: the record before which one more send of this round and node would stand.
  std::uint64_t record_after(std::uint64_t round, NodeId node);

 private:
  // The spool's streams.
  static constexpr std::size_t broadcasts = 0;
  static constexpr std::size_t first_sends = 1;
  static std::size_t sent_by(NodeId node) { return 2 + 2 * std::size_t{node}; }
  static std::size_t sent_to(NodeId node) { return sent_by(node) + 1; }

  bool keeps(NodeId node) const { return only_.value_or(node) == node; }

  std::size_t buffer_bytes_;
  std::optional<NodeId> only_;
  bool async_ = false;
  /// Whether messages come as turns, since not every send arrives a round later.
  bool has_turns_ = false;
  std::optional<Spool> spool_;
  /// The round, sender and record of the latest send.
  std::uint64_t last_round_ = 0;
  NodeId last_sender_ = 0;
  std::uint64_t last_record_ = 1;
};

}  // namespace congest
