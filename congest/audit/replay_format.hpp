#pragma once

// All that goes into the process of a node that is replayed alone, and all that comes out.

#include <map>

#include "congest/engine/output_transfer.hpp"
#include "congest/engine/verification.hpp"
#include "congest/support/platform/channel.hpp"
#include "congest/trace/recorded_run.hpp"

namespace congest {

/// What the node knows. It is not told what it should send or output.
struct ReplayTask {
  /// A place in the catalogue.
  std::size_t algorithm = 0;
  NodeId node = 0;
  Widths widths;
  std::uint64_t bandwidth_bits = 0;
  std::uint64_t seed = 0;
  bool delay_is_weight = false;
  bool clock_follows_private_seed = false;
  unsigned cpu_seconds = 0;
  /// Where to give up on a lockstep program that has not halted.
  std::uint64_t last_round = 0;
  std::uint64_t node_bandwidth_bits = 0;
  /// Whether anything but mail can still reach a lockstep node that has halted.
  bool has_periods = false;
};

/// A part of what the node was sent. In the lockstep models, it holds whole rounds.
struct InboxSlice {
  /// In the lockstep models, `when` is the round in which the node finds out.
  struct Arrival {
    std::uint64_t when = 0;
    TurnCause cause = TurnCause::message;
    NodeId from = 0;
    std::uint32_t bits = 0;
    std::size_t first_word = 0;
  };

  Payload payload(const Arrival& arrival) const { return {words.data() + arrival.first_word, arrival.bits}; }
  /// A timer's key, and an edge's weights, take the place of a payload.
  static std::vector<std::uint64_t> details_of(const RecordedTurn& turn) {
    if (turn.cause == TurnCause::timer) return {turn.key};
    std::vector<std::uint64_t> details;
    for (const std::optional<Weight> weight : {turn.edge.old_weight, turn.edge.new_weight})
      details.insert(details.end(), {weight.has_value(), static_cast<std::uint64_t>(weight.value_or(0))});
    return details;
  }
  detail::TimerKey key(const Arrival& arrival) const { return words[arrival.first_word]; }
  EdgeChange edge(const Arrival& arrival) const {
    const auto weight_at = [&](std::size_t place) {
      return words[place] == 0 ? std::nullopt : std::optional(static_cast<Weight>(words[place + 1]));
    };
    return {arrival.from, weight_at(arrival.first_word), weight_at(arrival.first_word + 2)};
  }
  void write(Channel& channel) const { channel.put(arrivals, words, is_last); }
  void read(Channel& channel) { channel.get_into(arrivals, words, is_last); }

  std::vector<Arrival> arrivals;
  std::vector<std::uint64_t> words;
  bool is_last = false;
};

/// The process reads its task, its own edges and inputs, the settings, and a first slice. It answers with
/// sends and with requests for the next slice, and then one outcome. Each starts with its `ReplyKind`.
enum class ReplyKind : std::uint8_t { send, next_slice, outcome };

/// Or a deed, which has only a `turn` and its words.
struct ReplayedSend {
  void write(Channel& channel) const { channel.put(turn, to, words, bits, phase, step, deed); }
  void read(Channel& channel) { channel.get_into(turn, to, words, bits, phase, step, deed); }
  friend bool operator==(const ReplayedSend&, const ReplayedSend&) = default;

  /// As in `RecordedSend`.
  std::uint64_t turn = 0;
  /// Empty for a clique's broadcast.
  std::vector<NodeId> to;
  std::vector<std::uint64_t> words;
  std::uint32_t bits = 0;
  std::uint32_t phase = 0;
  std::string step;
  std::string deed;
};

struct ReplayOutcome {
  struct ClusterLabel {
    std::uint32_t phase;
    NodeId cluster;
  };

  void write(Channel& channel) const {
    channel.put(error, out_of_memory, last_turn, halted, highest_phase, clusters, level_times, put_off);
    channel.put(done, busy_rounds, output.alive, output.tree_neighbours, output.tree != nullptr);
    if (output.tree) channel.put(sorted_tree(output.tree));
    put_output_values(channel, output);
    channel.put(events.size());
    for (const auto& [name, count] : events) channel.put(name, count);
  }

  void read(Channel& channel) {
    channel.get_into(error, out_of_memory, last_turn, halted, highest_phase, clusters, level_times, put_off);
    channel.get_into(done, busy_rounds, output.alive, output.tree_neighbours);
    if (channel.get<bool>())
      output.tree = std::make_shared<std::vector<Edge>>(channel.get<std::vector<Edge>>());
    get_output_values(channel, output);
    for (auto left = channel.get<std::size_t>(); left > 0; --left)
      channel.get_into(events[channel.get<std::string>()]);
  }

  /// Set if the node threw an exception in `last_turn`.
  std::string error;
  bool out_of_memory = false;
  std::uint64_t last_turn = 0;
  std::uint64_t halted = detail::never;
  /// Whether a run of a program that halts may end with this node as it is.
  bool done = false;
  NodeOutput output;
  /// Those of `RecordedRun::busy_rounds` that it makes busy.
  std::vector<std::uint64_t> busy_rounds;

  // What the node told the report.
  std::uint32_t highest_phase = 0;
  /// As it left each phase.
  std::vector<ClusterLabel> clusters;
  /// In `async`: when it reached each level, and how many messages of each type it put off.
  std::vector<std::uint64_t> level_times;
  std::vector<std::uint64_t> put_off;
  std::map<std::string, std::uint64_t> events;
};

/// Reads a task, runs its node, and writes the replies.
void run_isolated_node(const Catalogue& catalogue, Channel& channel);

}  // namespace congest
