#include <fmt/format.h>

#include <array>
#include <deque>

#include "congest/audit.hpp"
#include "congest/audit/node_replay.hpp"
#include "congest/audit/recount.hpp"
#include "congest/engine/cluster_history.hpp"
#include "congest/engine/faults/fault_log.hpp"
#include "congest/engine/setup.hpp"
#include "congest/support/platform/process.hpp"

namespace congest {
namespace {

NodeId find_audited_node(const Graph& graph, const std::string& name) {
  std::optional<NodeId> with_that_id;
  for (NodeId node = 0; node < graph.node_count(); ++node) {
    if (graph.label(node) == name) return node;
    if (std::to_string(node) == name) with_that_id = node;
  }
  if (with_that_id) return *with_that_id;
  throw InputError(fmt::format("--node: no node is named '{}', and the ids run from 0 to {}", name,
                               graph.node_count() - 1));
}

/// Applies the options that need the trace's graph, and tells the counters of each send.
class OptionsListener final : public TraceListener {
 public:
  OptionsListener(const AuditOptions& options, NodeHistories& histories)
      : options_(options), histories_(histories) {}

  void on_header(const RecordedRun& run) override {
    run_ = &run;
    if (!options_.node.empty())
      histories_.keep_only(node.emplace(find_audited_node(run.graph, options_.node)));
    if (options_.make_counters) counters = options_.make_counters(run.graph);
    for (const auto& counter : counters) counter->on_start(run.setup);
  }

  void on_send(const RecordedSend& send) override {
    if (counters.empty()) return;
    receivers_.clear();
    run_->for_each_receiver(send, [this](NodeId to) { receivers_.push_back(to); });
    const NodeRecord labels{.phase = send.phase, .step = send.step};
    const MessageFormat& type = run_->setup.knowledge.wire.type_of(send.payload);
    for (const auto& counter : counters) {
      counter->on_send(
          {send.when, send.from, receivers_, send.to.empty(), type, send.payload, labels, send.delivered});
    }
  }

  std::optional<NodeId> node;
  std::vector<std::unique_ptr<TrafficCounter>> counters;

 private:
  const AuditOptions& options_;
  NodeHistories& histories_;
  const RecordedRun* run_ = nullptr;
  std::vector<NodeId> receivers_;
};

/// Verifies the result at each quiet moment that a change ends. The last is verified with the report.
class QuietCheck final : public TraceListener {
 public:
  explicit QuietCheck(const AuditOptions& options) : options_(options) {}

  void on_header(const RecordedRun& run) override { run_ = &run; }

  void on_quiet(const RecordedQuiet& quiet) override {
    if (!quiet.has_result || run_->setup.changes.empty()) return;
    record_ = quiet.record;
    if (own_check_applies(*run_)) {
      const TreeSummary tree = verify_now(run_->setup.algorithm, run_->network, quiet.outputs);
      if (!tree.verified) problem_ = tree.problem;
    }
    would_end_run_ = problem_ && !run_->check_was_replaced;
    if (!problem_ && options_.check) problem_ = options_.check(quiet.graph, quiet.outputs);
  }

  void on_change(const Change& /*change*/) override {
    if (would_end_run_)
      throw Refusal(record_, "the run goes on, though its result is wrong here: " + *problem_);
    if (problem_ && !failure) failure = fmt::format("wrong result at record {}: {}", record_, *problem_);
    problem_.reset();
  }

  /// By a check that the run did not have.
  std::optional<std::string> failure;

 private:
  const AuditOptions& options_;
  const RecordedRun* run_ = nullptr;
  std::uint64_t record_ = 0;
  std::optional<std::string> problem_;
  bool would_end_run_ = false;
};

/// Gathers the parts of a report that come from nodes' labels and notes, which no payload carries.
class ReplayedLabels {
 public:
  void add(NodeId node, const ReplayOutcome& outcome) {
    highest_phase_ = std::max(highest_phase_, outcome.highest_phase);
    for (const auto [phase, cluster] : outcome.clusters)
      clusters_.record(node, {.phase = phase, .cluster = cluster});
    times_by_level_.resize(std::max(times_by_level_.size(), outcome.level_times.size()));
    for (std::size_t level = 0; const std::uint64_t time : outcome.level_times)
      times_by_level_[level++].push_back(time);
    for (std::size_t tag = 0; const std::uint64_t count : outcome.put_off) put_off_by_tag_[tag++] += count;
    for (const auto& [name, count] : outcome.events) events_[name] += count;
  }

  /// Completes a recounted report.
  void fill(Report& report) {
    extend_phases(report, highest_phase_);
    clusters_.fill(report);
    for (std::uint32_t level = 0; std::vector<std::uint64_t> & times : times_by_level_) {
      // A run adds these up in order of time, and the order can change a double's last digit.
      std::ranges::sort(times);
      double total = 0;
      for (const std::uint64_t time : times) total += static_cast<double>(time);
      const auto nodes = static_cast<NodeId>(times.size());
      report.levels.push_back({level++, nodes, times.front(), total / nodes, times.back()});
    }
    for (const auto& [tag, count] : put_off_by_tag_) report.message_types.at(tag).put_off = count;
    for (const auto& [name, count] : events_) report.events.push_back({name, count});
  }

 private:
  std::uint32_t highest_phase_ = 0;
  ClusterHistory clusters_;
  std::vector<std::vector<std::uint64_t>> times_by_level_;
  std::map<std::size_t, std::uint64_t> put_off_by_tag_;
  std::map<std::string, std::uint64_t> events_;
};

AuditResult recounted_result(const RecordedRun& run, Report own, const OptionsListener& chosen) {
  for (const auto& counter : chosen.counters) counter->add_to(own);
  return {.algorithm = own.algorithm,
          .model = own.model,
          .graph = own.graph,
          .records = run.records,
          .rounds = own.rounds,
          .time = own.time,
          .messages = own.messages,
          .bits = own.bits,
          .max_link_bits = own.max_link_bits,
          .bandwidth_bits = own.bandwidth_bits,
          .node = chosen.node,
          .node_label = chosen.node ? run.graph.label(*chosen.node) : "",
          .rounds_until_halt = own.rounds_until_halt,
          .max_link_bits_per_tick = own.max_link_bits_per_tick,
          .breakdown = own.breakdown,
          .cut = own.cut,
          .old_clocks = run.setup.knowledge.clock_follows_private_seed,
          .broadcast_bits = own.broadcast_bits,
          .max_node_bits = own.max_node_bits,
          .lost = own.lost,
          .changes = own.changes,
          .periods = own.periods.size()};
}

}  // namespace

struct Auditor::State {
  explicit State(Catalogue known) : catalogue(std::move(known)) {}

  /// Replays the nodes from `first` up to `end`. One changed record makes many nodes differ, so it goes on
  /// after one does, and refuses the earliest record.
  ReplayedLabels replay(const RecordedRun& run, NodeHistories& histories, NodeId first, NodeId end,
                        const AuditOptions& options) {
    const auto algorithm = static_cast<std::size_t>(&run.setup.unwrapped().algorithm - catalogue.data());
    ReplayedLabels labels;
    std::optional<Departure> earliest;
    std::deque<NodeReplay> running;
    std::map<std::uint64_t, std::uint64_t> unexplained = run.busy_rounds;
    for (NodeId node = first, started = first; node < end; ++node, running.pop_front()) {
      for (; started < end && running.size() < servers.size(); ++started) {
        running.emplace_back(servers[started % servers.size()], run, histories, started, algorithm,
                             options.cpu_seconds);
      }
      try {
        const ReplayOutcome outcome = running.front().finish();
        labels.add(node, outcome);
        for (const std::uint64_t round : outcome.busy_rounds) unexplained.erase(round);
      } catch (const Departure& departure) {
        if (!earliest || departure.place < earliest->place) earliest = departure;
      } catch (const ResourceError&) {
        if (!earliest) throw;
        break;
      }
      if (options.progress) options.progress(run.records, node + 1 - first);
    }
    if (!earliest && !unexplained.empty() && !run.aborted && end - first == run.nodes.size())
      throw Refusal(unexplained.begin()->second,
                    "no node is awake, so the quiet moment before it is missing");
    if (!earliest) return labels;
    const auto [round, node] = earliest->place;
    throw Refusal(
        earliest->record ? *earliest->record : histories.record_after(round, static_cast<NodeId>(node)),
        earliest->what);
  }

  AuditResult audit(const std::string& path, const AuditOptions& options) {
    Recount recount;
    NodeHistories histories(options.buffer_bytes);
    OptionsListener chosen(options, histories);
    QuietCheck quiet(options);
    const std::array<TraceListener*, 4> listeners{&chosen, &recount, &quiet, &histories};
    const auto run = read_trace(path, catalogue, listeners, [&](std::uint64_t records) {
      if (options.progress) options.progress(records, 0);
    });
    Report own = recount.finish();
    AuditResult result = recounted_result(*run, own, chosen);
    result.after_earlier_runs = after_earlier_runs;
    if (result.node) {
      replay(*run, histories, *result.node, *result.node + 1, options);
    } else {
      replay(*run, histories, 0, run->graph.node_count(), options).fill(own);
    }
    if (run->aborted) {
      result.run_failure = run->aborted;
      result.unchecked = {"failure"};
    } else {
      check_stated_report(*run, std::move(own), options, result);
      if (quiet.failure) result.run_failure = quiet.failure;
    }
    return result;
  }

  void clear_servers() {
    for (ForkServer& server : servers) server.clear();
  }

  const Catalogue catalogue;
  const bool after_earlier_runs = nodes_have_run;
  std::deque<ForkServer> servers;
};

Auditor::Auditor(Catalogue catalogue, unsigned processes)
    : state_(std::make_unique<State>(std::move(catalogue))) {
  // A replay often waits for this process, so one for each core would leave the cores idle.
  for (unsigned left = processes == 0 ? 2 * usable_cores() : processes; left > 0; --left) {
    state_->servers.emplace_back([this](Channel& channel) { run_isolated_node(state_->catalogue, channel); });
  }
}

Auditor::~Auditor() = default;

AuditResult Auditor::audit(const std::string& path, const AuditOptions& options) {
  if (state_->after_earlier_runs && !options.allow_earlier_runs) {
    throw InputError(
        "an algorithm ran in this process before the Auditor was made, and a replayed node could read what "
        "it left in global variables. Make the Auditor first, or audit in a new process");
  }
  try {
    AuditResult result = state_->audit(path, options);
    state_->clear_servers();
    return result;
  } catch (const Refusal& refusal) {
    state_->clear_servers();
    throw RunFailure(
        fmt::format("{} fails its audit at {}", path == "-" ? "the trace" : path, refusal.what()));
  } catch (...) {
    state_->clear_servers();
    throw;
  }
}

}  // namespace congest
