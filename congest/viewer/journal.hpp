#pragma once

#include <set>
#include <unordered_map>

#include "congest/observer.hpp"

namespace congest::viewer {

/// The largest graph that is kept step by step. Beyond it, a drawing shows nothing.
inline constexpr NodeId most_drawn_nodes = 128;

/// A node as the viewer shows it.
struct NodeView {
  bool awake = false;
  bool halted = false;
  std::uint32_t phase = 0;
  std::optional<NodeId> cluster;
  Literal step;
  Literal role;
  Literal awaiting;
  /// The program's `state()`, then its outputs.
  std::vector<std::pair<std::string, std::string>> state;
  friend bool operator==(const NodeView&, const NodeView&) = default;
};

struct NodeChange {
  NodeId node = 0;
  NodeView view;
};

/// `from` has made its edge to `to` a tree edge.
struct Choice {
  NodeId from = 0;
  NodeId to = 0;
  friend auto operator<=>(const Choice&, const Choice&) = default;
};

struct SentMessage {
  NodeId from = 0;
  std::vector<NodeId> to;
  unsigned type = 0;
  std::uint32_t bits = 0;
  /// The fields, and the first few items of a list.
  std::vector<std::int64_t> values;
  /// The sender's step label.
  Literal step;
  /// The line of the pseudocode that sent it, from 1; or 0. The remark "sending line" gives its `number`.
  std::int64_t line = 0;
};

struct Note {
  NodeId node = 0;
  Literal what;
  std::vector<NamedValue> values;
  bool is_remark = false;

  std::optional<std::int64_t> value(std::string_view name) const;
};

struct Offering {
  /// A place in `Journal::messages`.
  std::size_t message = 0;
  bool put_off = false;
  Note why;
};

struct Loss {
  /// A place in `Journal::messages`, and one of its receivers.
  std::size_t message = 0;
  NodeId to = 0;
  friend auto operator<=>(const Loss&, const Loss&) = default;
};

/// A round, or in `async` one node's turn; or else a change, a quiet moment, or nothing but losses.
struct Moment {
  std::uint64_t when = 0;
  std::uint64_t real_rounds = 1;
  /// What was sent, as places in `Journal::messages`.
  std::size_t first_message = 0;
  std::size_t end_message = 0;
  std::vector<Note> notes;
  std::vector<NodeChange> changes;
  std::vector<Choice> choices;
  std::vector<Choice> withdrawn;
  std::vector<Loss> losses;

  std::optional<Change> change;
  std::vector<LinkChange> links;
  std::optional<Period> quiet;
  bool only_losses = false;

  // Only in `async`.
  NodeId node = 0;
  bool alarm = false;
  /// Only for a message from another node.
  std::optional<std::size_t> arrival;
  std::optional<EdgeChange> edge_change;
  /// The timer that begins the turn, if one does, comes first.
  std::vector<TimerEvent> timers;
  /// The arrival first, then each put-off message that the node has now handled.
  std::vector<Offering> offerings;
};

/// A small run in full. It keeps nothing of a large graph, and only the start of a long run.
class Journal {
 public:
  explicit Journal(const RunSetup& setup);

  bool open() const { return open_; }
  std::span<const SentMessage> sent_in(const Moment& moment) const {
    return {messages.data() + moment.first_message, messages.data() + moment.end_message};
  }
  // Call these only while the journal is open.
  void begin_turn(std::uint64_t when, NodeId node, std::optional<std::uint64_t> serial);
  void add_send(const SendEvent& send);
  void add_note(std::uint64_t when, Note note);
  void add_turn(std::uint64_t when, NodeId node, const NodeRecord& record, const detail::Program& program);
  void add_offer(const OfferEvent& offer);
  void add_change(std::uint64_t when, const Change& change, std::span<const LinkChange> links);
  void add_edge_change(std::uint64_t when, NodeId node, const EdgeChange& change);
  void add_loss(const LossEvent& loss);
  void add_timer(const TimerEvent& timer);
  void add_quiet(std::uint64_t when, const Period& period);
  void end_round(std::uint64_t round, std::uint64_t real_rounds);

  std::vector<Moment> moments;
  std::vector<SentMessage> messages;
  /// See `shown_values`.
  std::vector<std::string> wide_texts;

 private:
  Moment& begin_moment(std::uint64_t when, NodeId node = 0);
  Moment& moment_at(std::uint64_t when);
  std::optional<Loss> find_lost(const LossEvent& loss) const;
  void spend(std::size_t bytes);

  bool open_;
  bool lockstep_;
  std::size_t bytes_ = 0;
  /// The story keeps the whole network after each change, and each may add a link to it.
  std::size_t network_bytes_;
  /// Lasts until the next such remark, or the end of the turn.
  std::int64_t sending_line_ = 0;
  std::vector<NodeView> views_;
  std::vector<std::vector<NodeId>> tree_neighbours_;
  std::unordered_map<std::uint64_t, std::size_t> place_of_serial_;
  std::set<Loss> lost_;
};

}  // namespace congest::viewer
