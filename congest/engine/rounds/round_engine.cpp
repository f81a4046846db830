// The lockstep engine. Each rank has its own blocks of nodes, which its threads take in order.
#include <fmt/format.h>

#include <bit>
#include <utility>

#include "congest/engine/diagnosis.hpp"
#include "congest/engine/engines.hpp"
#include "congest/engine/faults/change_list.hpp"
#include "congest/engine/progress.hpp"
#include "congest/engine/rounds/calendar.hpp"
#include "congest/engine/rounds/rank_exchange.hpp"
#include "congest/engine/rounds/round_worker.hpp"
#include "congest/engine/setup.hpp"
#include "congest/support/platform/thread_pool.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

class RoundEngine {
 public:
  RoundEngine(const RunSetup& setup, const Execution& execution, ThreadPool& pool, RankGroup& group)
      : setup_(setup),
        execution_(execution),
        pool_(pool),
        group_(group),
        nodes_(setup.graph.node_count()),
        programs_(nodes_),
        records_(nodes_),
        calendar_(nodes_, group),
        changes_(setup.changes),
        log_(setup, execution.observers),
        arrived_(nodes_, mail_bytes_) {
    const Algorithm& algorithm = setup.algorithm;
    for (NodeId node = 0; node < nodes_; ++node) {
      if (group.owns(node / block_size)) programs_[node] = algorithm.make_round_program();
    }
    if (algorithm.make_common) common_ = algorithm.make_common(nodes_);
    if (has_faults(setup.settings)) faults_ = std::make_unique<RoundFaults>(setup, execution.observers, log_);
    // What a combiner leaves out may matter once the message that outdid it is lost.
    if (algorithm.make_combiner && !faults_ &&
        std::ranges::none_of(execution.observers, &Observer::needs_whole_inboxes))
      combined_ =
          std::make_unique<CombinedMail>(algorithm.make_combiner(setup.knowledge, common_.get()), nodes_);
    for (unsigned thread = 0; thread < std::min(execution.threads, block_count(nodes_)); ++thread) {
      threads_.push_back(std::make_unique<ThreadState>(setup, execution.observers, mail_bytes_));
      threads_.back()->worker.common = common_.get();
      threads_.back()->worker.combined = combined_.get();
      threads_.back()->worker.faults = faults_.get();
    }
    tally_.next_round = 1;
  }

  std::vector<NodeOutput> run(Report& report) {
    const std::uint64_t limit = round_limit(setup_);
    for (std::uint64_t next = next_round(); next != detail::never; next = next_round()) {
      round_ = next;
      if (round_ > limit) {
        const Progress reached = progress_after(limit);
        throw LimitPassed(fmt::format("the run passed its limit of {} (--max-rounds), {}{}",
                                      counted(limit, "round"), fmt::to_string(how_far(reached)), who_waits()),
                          reached);
      }
      run_round();
      deliver_mail();
      finish_round();
    }
    if (tally_.halted == nodes_ || !setup_.algorithm.halts) return conclude(report);
    throw RunFailure(
        fmt::format("the run stalled after round {}: no message is in flight and no node is awake{}", round_,
                    who_waits()));
  }

 private:
  /// What one thread owns.
  struct alignas(128) ThreadState {
    ThreadState(const RunSetup& setup, std::span<Observer* const> observers,
                std::atomic<std::uint64_t>& mail_bytes)
        : worker(setup, observers, mail_bytes) {}
    RoundWorker worker;
    std::vector<Calendar::Alarm> alarms;
    NodeId halted = 0;
  };

  /// How things stand after a round, for a thread, a rank or the whole run.
  struct Tally {
    void add(const Tally& other) {
      halted += other.halted;
      messages += other.messages;
      bits += other.bits;
      fullest_link_bits = std::max(fullest_link_bits, other.fullest_link_bits);
      next_round = std::min(next_round, other.next_round);
      route_calls.add(other.route_calls);
    }
    std::uint64_t halted = 0;
    std::uint64_t messages = 0;
    std::uint64_t bits = 0;
    std::uint64_t fullest_link_bits = 0;
    std::uint64_t next_round = detail::never;
    RouteCalls route_calls;
  };

  /// The next round in which anything happens, with its changes applied, or `never` if the run is over.
  std::uint64_t next_round() {
    while (!changes_.empty()) {
      const bool quiet = tally_.next_round == detail::never;
      if (quiet && !pass_quiet_moment()) return detail::never;
      const std::uint64_t due = changes_.due(round_ + 1, quiet);
      if (due > tally_.next_round) return tally_.next_round;
      bool had_effect = false;
      for (const Change& change : changes_.take(due)) had_effect |= apply(change, due);
      if (had_effect) return due;
    }
    return tally_.halted == nodes_ ? detail::never : tally_.next_round;
  }

  bool pass_quiet_moment() {
    if (!log_.period_is_open()) return true;
    std::vector<NodeOutput> outputs(nodes_);
    std::ranges::transform(records_, outputs.begin(), [](NodeRecord copy) { return copy.take_output(); });
    return log_.close_period({round_, real_round(round_ - 1), tally_.messages, tally_.bits}, outputs,
                             !setup_.algorithm.halts || tally_.halted == nodes_);
  }

  /// Returns whether the change has an effect. A crashed node counts as halted.
  bool apply(const Change& change, std::uint64_t round) {
    const std::optional<Effect> effect = log_.apply(change, round);
    if (!effect) return false;
    ThreadState& thread = *threads_[0];
    for (const NodeEvent& event : effect->events) {
      NodeRecord& record = records_[event.node];
      if (event.kind == NodeEvent::Kind::crash) {
        thread.halted += record.halted ? 0 : 1;
        record = crashed_record(record);
        programs_[event.node] = setup_.algorithm.make_round_program();
        faults_->crash(event.node);
        calendar_.set_wake_round(event.node, detail::never);
      } else if (event.kind == NodeEvent::Kind::restart) {
        --thread.halted;
        record = {.stable = record.stable};
      } else if (event.kind == NodeEvent::Kind::cut) {
        faults_->cut(thread.worker.outbox(), change, round, round_);
        continue;
      } else if (event.kind == NodeEvent::Kind::edge) {
        faults_->change_edge(round, event, record.halted);
      }
      if (record.halted) continue;
      calendar_.set_wake_round(event.node, round);
      calendar_.add_alarm({round, event.node});
    }
    return true;
  }

  bool worth_threads() const {
    if (threads_.size() == 1 || calendar_.blocks().size() <= 1) return false;
    const std::uint64_t turn_work = setup_.graph.edge_count() / nodes_ / 16 + 1;
    std::uint64_t work = announcements_.empty() ? 0 : nodes_ * turn_work;
    for (const NodeId block : calendar_.blocks()) {
      work += std::popcount(calendar_.due(block)) * turn_work;
      for (const Outbox* outbox : mail_) work += outbox->parcels[block].size();
      if (work >= execution_.least_work_for_threads) return true;
    }
    return false;
  }

  void run_round() {
    tell_progress(0);
    calendar_.begin(round_);
    for (const auto& thread : threads_) {
      thread->worker.begin_round(round_);
      thread->worker.announcements = announcements_;
    }
    const std::span<const NodeId> blocks = calendar_.blocks();
    try {
      pool_.for_each(blocks.size(), worth_threads() ? threads_.size() : 1,
                     [this](std::size_t thread, std::size_t place) { work(thread, place); });
    } catch (...) {
      group_.failing_at(blocks[pool_.failed_item()]);
      throw;
    }
  }

  void work(std::size_t thread, std::size_t place) {
    const std::span<const NodeId> blocks = calendar_.blocks();
    if (thread == 0) group_.stop_if_failed_before(blocks[place]);
    run_block(*threads_[thread], blocks[place]);
    // The next round, or the check, tells of the last block.
    if (thread == 0 && place + 1 < blocks.size())
      tell_progress(static_cast<double>(place + 1) / static_cast<double>(blocks.size()));
  }

  Progress progress_after(std::uint64_t round, double done = 0) const {
    return {real_round(round) + 1, tally_.messages, false, done, tally_.bits, setup_.algorithm.model};
  }

  void tell_progress(double done) const {
    if (execution_.progress) execution_.progress(progress_after(round_ - 1, done));
  }

  void run_block(ThreadState& thread, NodeId block) {
    RoundWorker& worker = thread.worker;
    const std::uint64_t with_mail = worker.inboxes.gather(block, mail_);
    std::uint64_t due_next = 0;
    std::uint64_t members = announcements_.empty() ? with_mail | calendar_.due(block) : ~std::uint64_t{0};
    for (; members != 0; members &= members - 1) {
      const auto member = static_cast<NodeId>(std::countr_zero(members));
      const NodeId node = block * block_size + member;
      if (node >= nodes_) break;
      const std::uint64_t bit = std::uint64_t{1} << member;
      const bool has_cause = ((with_mail | calendar_.due(block)) & bit) != 0 || hears_announcement(node);
      if (records_[node].halted || !has_cause) continue;
      worker.inbox =
          (with_mail & bit) != 0 ? worker.inboxes.inbox(member) : std::span<const detail::Delivery>();
      worker.run_turn(node, records_[node], *programs_[node]);
      const std::uint64_t wake = records_[node].halted ? detail::never : worker.wake_round;
      if (records_[node].halted) ++thread.halted;
      if (wake == round_ + 1) due_next |= bit;
      if (calendar_.set_wake_round(node, wake) && wake > round_ + 1) thread.alarms.push_back({wake, node});
    }
    calendar_.set_due_next(block, due_next);
  }

  /// A node's own broadcast does not reach it, and so does not wake it.
  bool hears_announcement(NodeId node) const {
    return !announcements_.empty() &&
           (announcements_.front().from != node || announcements_.back().from != node);
  }

  void deliver_mail() {
    mail_.clear();
    for (const auto& thread : threads_) mail_.push_back(&thread->worker.outbox());
    arrived_.clear();
    if (group_.size() > 1) exchange_mail(group_, mail_, arrived_);
    if (combined_) combined_->deliver(group_, arrived_);
    mail_.push_back(&arrived_);
    announcements_.clear();
    for (const Outbox* outbox : mail_)
      announcements_.insert(announcements_.end(), outbox->announcements.begin(), outbox->announcements.end());
    if (announcements_.empty()) return;
    std::ranges::stable_sort(announcements_, {}, &detail::Delivery::from);
    common_->learn(setup_.knowledge.wire.type_of(announcements_[0].payload()), announcements_);
  }

  void finish_round() {
    tally_ = {};
    for (const auto& thread : threads_) {
      for (const Calendar::Alarm& alarm : thread->alarms) calendar_.add_alarm(alarm);
      thread->alarms.clear();
      const Ledger& ledger = thread->worker.ledger;
      tally_.add({thread->halted, ledger.messages(), ledger.bits(), thread->worker.fullest_link_bits});
      tally_.route_calls.add(std::exchange(thread->worker.route_calls, {}));
    }
    tally_.next_round = calendar_.finish(round_, mail_);
    group_.share(tally_, [this](const Tally& theirs) { tally_.add(theirs); });
    tally_.route_calls.check(setup_.graph, round_);
    const std::uint64_t fullest = tally_.fullest_link_bits;
    const std::uint64_t for_links = fullest == 0 ? 1 : (fullest - 1) / setup_.knowledge.bandwidth_bits + 1;
    const std::uint64_t real_rounds = std::max(for_links, rounds_for_node_loads());
    if (real_rounds > 1) added_rounds_[round_] = real_round(round_) - round_ + real_rounds - 1;
    for (Observer* observer : execution_.observers) observer->on_round_end(round_, real_rounds);
  }

  std::uint64_t rounds_for_node_loads() {
    std::optional<NodeLoads>& loads = threads_[0]->worker.node_loads;
    if (!loads) return 1;
    for (std::size_t i = 1; i < threads_.size(); ++i) loads->take(*threads_[i]->worker.node_loads);
    return loads->end_round(group_, round_);
  }

  std::uint64_t real_round(std::uint64_t round) const {
    const auto later = added_rounds_.upper_bound(round);
    return later == added_rounds_.begin() ? round : round + std::prev(later)->second;
  }

  std::vector<NodeOutput> conclude(Report& report) {
    RoundWorker& first = threads_[0]->worker;
    for (std::size_t i = 1; i < threads_.size(); ++i) {
      first.ledger.merge(threads_[i]->worker.ledger);
      first.clusters.merge(threads_[i]->worker.clusters);
    }
    std::vector<NodeOutput> outputs(nodes_);
    for (NodeId node = 0; node < nodes_; ++node) {
      first.clusters.record(node, records_[node]);
      outputs[node] = records_[node].take_output();
    }
    first.ledger.gather(group_);
    first.clusters.gather(group_);
    gather_outputs(group_, outputs);
    first.ledger.fill(report, [this](std::uint64_t round) { return real_round(round); });
    // The last round only reads what the one before it sent, unless it sends too.
    report.rounds_until_halt = std::max(report.rounds.value_or(0), real_round(round_ - 1));
    if (first.node_loads) report.max_node_bits = first.node_loads->peak();
    first.clusters.fill(report);
    log_.conclude({round_, *report.rounds_until_halt, report.messages, report.bits}, outputs, report);
    return outputs;
  }

  std::string awaited_by(NodeId node) const {
    const NodeRecord& record = records_[node];
    if (record.halted) return "";
    if (record.awaiting != Literal()) return fmt::format("awaiting {}", record.awaiting.view());
    if (calendar_.wake_round(node) == detail::never) return "awaiting any message";
    return fmt::format("awaiting round {}, and not halted", calendar_.wake_round(node));
  }

  std::string who_waits() const {
    std::vector<std::string> awaited(nodes_);
    for (NodeId node = 0; node < nodes_; ++node) awaited[node] = awaited_by(node);
    gather_texts(group_, awaited);
    return describe_waiting(setup_.graph, [&](NodeId node) { return awaited[node]; }) + log_.diagnosis();
  }

  const RunSetup& setup_;
  const Execution& execution_;
  ThreadPool& pool_;
  RankGroup& group_;
  const NodeId nodes_;
  /// Null for the nodes of other ranks.
  std::vector<std::unique_ptr<detail::RoundProgram>> programs_;
  std::vector<NodeRecord> records_;
  std::unique_ptr<detail::CommonState> common_;
  std::unique_ptr<CombinedMail> combined_;
  Calendar calendar_;
  ChangeQueue changes_;
  FaultLog log_;
  /// Null unless the run has changes or loss, and then it has one thread and one rank.
  std::unique_ptr<RoundFaults> faults_;
  std::atomic<std::uint64_t> mail_bytes_ = 0;
  std::vector<std::unique_ptr<ThreadState>> threads_;

  std::uint64_t round_ = 0;
  Tally tally_;
  /// What the last round sent. The part that came from other ranks or through the combiner is in `arrived_`.
  std::vector<const Outbox*> mail_;
  Outbox arrived_;
  std::vector<detail::Delivery> announcements_;
  /// For each round that was split, all the rounds added up to its end.
  std::map<std::uint64_t, std::uint64_t> added_rounds_;
};

}  // namespace

std::vector<NodeOutput> run_rounds(const RunSetup& setup, const Execution& execution, ThreadPool& pool,
                                   RankGroup& group, Report& report) {
  return RoundEngine(setup, execution, pool, group).run(report);
}

}  // namespace congest
