#include "congest/sweep/shared_sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "congest/support/binary_stream.hpp"
#include "congest/support/failure.hpp"
#include "congest/support/platform/memory.hpp"
#include "congest/support/platform/process.hpp"
#include "congest/support/version.hpp"
#include "congest/sweep/dispatcher.hpp"
#include "congest/sweep/sweep_csv.hpp"
#include "congest/sweep/thread_executor.hpp"

// Each message is a word, and then a `Packet` of values:
//   to rank 0:    `hello` JOB CORES FIRST_CORE MEMORY HOST, any of `row` RUN LINE, and one `bye` STATUS WHY
//   from rank 0:  any of `start` RUN THREADS, and one `stop`

namespace congest {
namespace {

/// A blocking receive would spin on a core that a run could use, so ranks look for messages this often.
constexpr std::chrono::microseconds message_interval{500};

/// What all ranks have to agree on.
std::string job_name(const SweepRuns& runs, const SweepExecution& execution) {
  return fmt::format("{} {} {}", version(), runs.name(), execution.file);
}

template <class... Values>
std::string packed(std::string start, const Values&... values) {
  Packet packet;
  packet.bytes = std::move(start);
  packet.put(values...);
  return std::move(packet.bytes);
}

/// False if the message does not have this start.
template <class... Values>
bool unpack(const std::string& message, std::string_view start, Values&... values) {
  if (!message.starts_with(start)) return false;
  Packet packet;
  packet.bytes = message.substr(start.size());
  packet.get_into(values...);
  return true;
}

std::string hello_message(const Ranks& ranks, const std::string& job) {
  return packed("hello", job, usable_cores(), first_usable_core(), memory_limit_bytes(), ranks.host());
}

Ranks::Message await_message(Ranks& ranks) {
  for (;;) {
    if (std::optional<Ranks::Message> message = ranks.receive()) return std::move(*message);
    std::this_thread::sleep_for(message_interval);
  }
}

/// Rank 0's view of the job: a worker for each rank.
class RankExecutor final : public Executor {
 public:
  RankExecutor(Ranks& ranks, const SweepRuns& runs)
      : ranks_(ranks), own_(runs, 1), serving_(ranks.size() - 1) {}

  /// However the sweep ends, no rank is left waiting.
  ~RankExecutor() override {
    for (int rank = 1; rank < ranks_.size(); ++rank) ranks_.send(rank, "stop");
    while (serving_ > 0) {
      if (await_message(ranks_).text.starts_with("bye")) --serving_;
    }
  }

  /// With `threads` 0, ranks that may use the same cores divide them.
  void gather_workers(const std::string& job, unsigned threads) {
    workers_.resize(ranks_.size());
    std::map<std::pair<std::string, unsigned>, std::vector<int>> ranks_on_cores;
    for (int heard = 0; heard < ranks_.size(); ++heard) {
      const auto [rank, text] =
          heard == 0 ? Ranks::Message{0, hello_message(ranks_, job)} : await_message(ranks_);
      require_serving(rank, text);
      Worker& worker = workers_[rank];
      unsigned first_core = 0;
      if (!unpack(text, packed("hello", job), worker.threads, first_core, worker.memory_bytes, worker.host)) {
        throw InputError(
            fmt::format("ranks 0 and {} differ in their sweep, its --out or the program's version. They "
                        "share one sweep, so they need the same command",
                        rank));
      }
      ranks_on_cores[{worker.host, first_core}].push_back(rank);
    }
    for (const auto& [cores, sharers] : ranks_on_cores) {
      for (const int rank : sharers) {
        unsigned& own = workers_[rank].threads;
        own = threads > 0 ? threads : std::max(1U, own / static_cast<unsigned>(sharers.size()));
      }
    }
  }

  std::vector<Worker> workers() const override { return workers_; }

  void start(std::size_t worker, std::size_t run, unsigned threads) override {
    if (worker == 0) return own_.start(worker, run, threads);
    ranks_.send(static_cast<int>(worker), packed("start", run, threads));
  }

  std::vector<FinishedRun> collect(std::chrono::microseconds timeout) override {
    const std::optional<Ranks::Message> arrived = ranks_.receive();
    std::vector<FinishedRun> finished = own_.collect(arrived ? timeout.zero() : message_interval);
    if (!arrived) return finished;
    require_serving(arrived->from, arrived->text);
    std::size_t run = 0;
    std::string line;
    unpack(arrived->text, "row", run, line);
    finished.push_back({run, parse_sweep_line(line).value()});
    return finished;
  }

 private:
  /// A rank that leaves before it is told to has failed.
  void require_serving(int rank, const std::string& message) {
    Failure failure;
    if (!unpack(message, "bye", failure.code, failure.message)) return;
    --serving_;
    throw Error(failure.code, fmt::format("rank {}: {}", rank, failure.message));
  }

  Ranks& ranks_;
  ThreadExecutor own_;
  int serving_;
  std::vector<Worker> workers_;
};

void serve_until_stopped(Ranks& ranks, const SweepRuns& runs) {
  ThreadExecutor executor(runs, 1);
  for (;;) {
    while (const std::optional<Ranks::Message> arrived = ranks.receive()) {
      std::size_t run = 0;
      unsigned threads = 0;
      if (!unpack(arrived->text, "start", run, threads)) return;
      executor.start(0, run, threads);
    }
    for (const FinishedRun& finished : executor.collect(message_interval)) {
      ranks.send(0, packed("row", finished.run, sweep_line(finished.row)));
    }
  }
}

void serve_rank_zero(Ranks& ranks, const SweepRuns& runs) {
  try {
    serve_until_stopped(ranks, runs);
    ranks.send(0, packed("bye", ExitCode::ok, std::string()));
  } catch (...) {
    const Failure failure = failure_of();
    ranks.send(0, packed("bye", failure.code, failure.message));
    while (await_message(ranks).text != "stop") continue;
  }
}

}  // namespace

std::optional<std::vector<SweepRow>> shared_sweep(Ranks& ranks, const SweepRuns& runs,
                                                  const SweepExecution& execution) {
  const std::string job = job_name(runs, execution);
  if (ranks.rank() > 0) {
    ranks.send(0, hello_message(ranks, job));
    serve_rank_zero(ranks, runs);
    return std::nullopt;
  }
  RankExecutor executor(ranks, runs);
  executor.gather_workers(job, execution.threads);
  return Dispatcher(runs, execution).complete(executor);
}

}  // namespace congest
