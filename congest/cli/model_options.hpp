#pragma once

#include "congest/algorithm.hpp"
#include "congest/cli/options.hpp"

namespace congest {

/// The flags that set the rules of a run. A command declares the ones that it takes.
struct ModelOptions {
  void declare(Options& options);
  void declare_seed(Options& options);
  void declare_bandwidth(Options& options);
  void declare_lockstep(Options& options);
  void declare_async(Options& options);
  /// The part of `declare_async` that still applies when the delays are not drawn.
  void declare_ordering(Options& options);
  void declare_threads(Options& options);
  void declare_ids(Options& options);
  void declare_time_limit(Options& options, const std::string& help = "Give up after so many seconds");

  /// The graph with the ids that --ids asks for.
  Graph with_ids(const Graph& graph) const {
    return ids == IdOrder::shuffled ? graph.with_shuffled_ids(settings.seed) : graph;
  }

  /// Throws `InputError` if a flag was given that this algorithm's model would ignore.
  void check_suits(const Algorithm& algorithm) const;
  /// Whether --delay, --links or --wake was given.
  bool orders_events() const { return !async_flag_given_.empty(); }

  Settings settings;
  unsigned threads = 0;
  IdOrder ids = IdOrder::given;
  std::optional<double> time_limit;

 private:
  template <class Choice>
  void declare_async_choice(Options& options, const std::string& name, const std::string& help,
                            Choice& target);

  std::string async_flag_given_;
};

}  // namespace congest
