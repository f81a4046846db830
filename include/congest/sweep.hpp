#pragma once

// Many runs over algorithms, families, sizes and seeds. docs/sweeps.md describes the columns.

#include "congest/algorithm.hpp"
#include "congest/error.hpp"

namespace congest {

/// Every combination of these is one run.
struct SweepPlan {
  std::vector<std::string> algorithms;
  std::vector<std::string> graphs{"uniform"};
  std::vector<NodeId> nodes;
  /// For the families that take a degree. Empty means the family's default.
  std::vector<double> degrees;
  /// Empty means `settings.bandwidth`.
  std::vector<Bandwidth> bandwidths;
  /// Seeds 1..seeds, each for both the graph and the delays. `settings.seed` is not used.
  std::uint64_t seeds = 1;
  /// Each algorithm takes those that apply to its model.
  Settings settings;
  /// If not empty, the nodes inside a cut, as `parse_cut` takes them.
  std::string cut;
  IdOrder ids = IdOrder::given;
};

/// One run: a line of the CSV, with members named as its columns. What does not apply is empty.
struct SweepRow {
  std::string algorithm;
  std::string graph;
  std::uint64_t nodes = 0;
  std::optional<std::uint64_t> edges;
  std::uint64_t seed = 0;
  std::optional<std::uint64_t> rounds;
  std::optional<std::uint64_t> time;
  std::optional<std::uint64_t> messages;
  std::optional<std::uint64_t> bits;
  bool verified = false;
  /// The numbered phases in which anything was sent.
  std::optional<std::uint64_t> phases;
  std::optional<std::uint64_t> max_link_bits;
  std::optional<double> degree;
  /// As it was asked for, such as "4logn", and what that came to.
  std::string bandwidth;
  std::optional<std::uint64_t> bandwidth_bits;
  std::string model;
  std::string overflow;
  std::string delay;
  std::string links;
  std::string wake;
  /// The exit status of this run on its own, and why it is not `ok`.
  ExitCode status = ExitCode::ok;
  std::string error;
  /// Names the plan that the run belongs to.
  std::string sweep;
  /// These are empty in a file of version 1.
  std::optional<std::uint64_t> rounds_until_halt;
  std::optional<std::uint64_t> max_link_bits_per_tick;
  /// The cut as it was asked for, and what crossed it in both directions.
  std::string cut;
  std::optional<std::uint64_t> cut_messages;
  std::optional<std::uint64_t> cut_bits;
  /// "shuffled" or empty. Files before version 3 lack it.
  std::string ids;

  bool succeeded() const { return verified && status == ExitCode::ok; }
  /// The algorithm is not meant for the graph, which is no failure.
  bool skipped() const { return status == ExitCode::bad_input && error.starts_with("skipped: "); }
  bool failed() const { return !succeeded() && !skipped(); }
  bool ends_in_silence() const { return rounds_until_halt > rounds; }
  friend bool operator==(const SweepRow&, const SweepRow&) = default;
};

struct SweepProgress {
  std::uint64_t runs = 0;
  std::uint64_t finished = 0;
  /// Of the finished runs: how many failed, and how many the file already held.
  std::uint64_t failed = 0;
  std::uint64_t resumed = 0;
};

/// How a sweep is carried out. Nothing here changes the row of a run that comes to its end.
struct SweepExecution {
  /// 0 means one per core. Without `subprocesses`, an algorithm that may not use threads runs alone, on the
  /// calling thread.
  unsigned threads = 0;
  /// Called on the calling thread, after each run and often in between. An exception from it stops every run
  /// and is passed on.
  std::function<void(const SweepProgress&)> progress;
  /// If not empty, a CSV file that gets each row as it finishes. The rows that it already has from the same
  /// plan are not run again; any other content is an `InputError`, and is left as it is.
  std::string file;
  /// Gives each run a process of its own, so that a crash costs only its row. As with an `Auditor`, those are
  /// copies of this one, which must have no other threads.
  bool subprocesses = false;
  /// In seconds, for each run. It implies `subprocesses`.
  std::optional<double> time_limit;
};

/// The rows in a fixed order: by algorithm, graph, degree, bandwidth, nodes and seed, each as listed.
/// A run that throws an `Error`, `std::logic_error`, `std::runtime_error` or `std::bad_alloc` becomes a
/// failed row; any other exception ends the sweep. Throws `InputError` if the plan itself is at fault.
std::vector<SweepRow> sweep(const Catalogue& catalogue, const SweepPlan& plan,
                            const SweepExecution& execution = {});

/// The text of a new sweep's file.
std::string to_csv(const std::vector<SweepRow>& rows);

/// A table of means and their 95% intervals over the seeds, with no newline at its end.
std::string to_text(const std::vector<SweepRow>& rows);

}  // namespace congest
