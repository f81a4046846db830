#pragma once

// What a trace's records say. Sends and turns are handed on one at a time, and only the rest is kept.

#include "congest/engine/faults/change_list.hpp"
#include "congest/engine/faults/changing_network.hpp"
#include "congest/error.hpp"
#include "congest/observer.hpp"
#include "congest/trace/json_record.hpp"

namespace congest {

/// Why a trace cannot be the record of a real run.
struct Refusal : RunFailure {
  Refusal(std::uint64_t record, const std::string& why)
      : RunFailure("record " + std::to_string(record) + ": " + why) {}
};

struct RecordedSend {
  std::uint64_t record = 0;
  /// The round, or the time of sending.
  std::uint64_t when = 0;
  /// The round, or in `async` the place among the sender's turns.
  std::uint64_t turn = 0;
  /// Only in `async`.
  std::uint64_t delivered = 0;
  NodeId from = 0;
  std::uint32_t phase = 0;
  Literal step;
  /// Its size is worked out from its bits.
  Payload payload{};
  /// Empty for a clique's broadcast.
  std::span<const NodeId> to;
};

/// What reaches a node. The last two reach every node, and give none a turn.
enum class TurnCause : std::uint8_t {
  alarm,
  message,
  own_message,
  timer,
  edge,
  crash,
  restart,
  quiet,
  not_quiet
};

/// In the lockstep models, only a run with periods has these, and `time` is the round in which the node finds
/// out.
struct RecordedTurn {
  std::uint64_t record = 0;
  std::uint64_t time = 0;
  NodeId node = 0;
  TurnCause cause = TurnCause::alarm;
  /// These two are for a `message`.
  NodeId from = 0;
  Payload payload{};
  detail::TimerKey key = 0;
  EdgeChange edge{};
};

/// Something other than a send that a replay of the node must repeat. See deeds.hpp.
struct RecordedDeed {
  /// These three are as in `RecordedSend`.
  std::uint64_t record = 0;
  std::uint64_t when = 0;
  std::uint64_t turn = 0;
  NodeId node = 0;
  std::string words;
};

struct RecordedQuiet {
  std::uint64_t record = 0;
  std::uint64_t when = 0;
  /// The network as it is.
  const Graph& graph;
  std::span<const NodeOutput> outputs;
  /// False while a node that should halt has yet to.
  bool has_result = false;
};

struct RecordedNode {
  /// As `RecordedSend::turn`, and for a deed too.
  std::uint64_t last_send = 0;
  std::uint64_t halted = detail::never;
  /// Its output record, or the last record if the run was aborted.
  std::uint64_t last_record = 0;
};

struct RecordedRun {
  RecordedRun(const Algorithm& algorithm, Graph start, const Settings& settings);
  RecordedRun(const RecordedRun&) = delete;
  RecordedRun& operator=(const RecordedRun&) = delete;

  bool async() const { return setup.algorithm.model == Model::async; }
  bool clique() const { return setup.algorithm.in_clique(); }
  bool has_periods() const { return has_faults(setup.settings) || !setup.algorithm.halts; }

  void for_each_receiver(const RecordedSend& send, const auto& visit) const {
    for (const NodeId to : send.to) visit(to);
    for (NodeId to = 0; send.to.empty() && to < nodes.size(); ++to) {
      if (to != send.from) visit(to);
    }
  }

  const Graph graph;
  RunSetup setup;
  /// As far as the trace has been read.
  ChangingNetwork network{graph};
  std::uint64_t schema = 1;
  std::vector<RecordedNode> nodes;
  std::vector<NodeOutput> outputs;

  /// See `Algorithm::check_is_replaced`.
  bool check_was_replaced = false;
  std::uint64_t records = 0;
  /// The end record's report as JSON, or else why the run was aborted.
  std::string stated_report;
  std::optional<std::string> aborted;
  /// Set if the run ended before a change that would have had an effect.
  std::optional<Change> unapplied;
  /// In the lockstep models: the round of the last quiet moment; and the rounds whose changes follow neither
  /// a quiet moment nor a send, so that a node must be awake, each with its record.
  std::uint64_t last_quiet = 0;
  std::map<std::uint64_t, std::uint64_t> busy_rounds;
};

/// Hears a trace in its order. Payloads and spans are valid only during the call.
class TraceListener {
 public:
  virtual ~TraceListener() = default;
  /// The run outlives the last call.
  virtual void on_header(const RecordedRun& /*run*/) {}
  virtual void on_send(const RecordedSend& /*send*/) {}
  virtual void on_turn(const RecordedTurn& /*turn*/) {}
  virtual void on_deed(const RecordedDeed& /*deed*/) {}
  /// Its `when` is the round or tick at which it applied.
  virtual void on_change(const Change& /*change*/) {}
  virtual void on_loss() {}
  virtual void on_quiet(const RecordedQuiet& /*quiet*/) {}
};

/// The run that a trace's first record sets up, with no traffic yet. Throws `BadRecord`, or `InputError` if
/// the format or the algorithm is not one that this program knows.
std::unique_ptr<RecordedRun> read_trace_header(const JsonValue& header, const Catalogue& catalogue);

/// Reads a whole trace, and checks each record against its check value, the wire format and the model's links
/// and clock. `progress` hears how many records have been read. Throws `Refusal`, `InputError` and
/// `ResourceError`.
std::unique_ptr<RecordedRun> read_trace(const std::string& path, const Catalogue& catalogue,
                                        std::span<TraceListener* const> listeners,
                                        const std::function<void(std::uint64_t)>& progress);

}  // namespace congest
