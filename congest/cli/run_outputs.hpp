#pragma once

#include "congest/cli/html_option.hpp"
#include "congest/cli/traffic_options.hpp"
#include "congest/run.hpp"
#include "congest/trace.hpp"

namespace congest {

/// The flags that say what `run` prints and writes.
class RunOutputs {
 public:
  ~RunOutputs();

  void declare(Options& options);
  /// The files that it will write. Each may be empty, or "-" for standard output.
  std::vector<std::string> paths() const { return {tree_path_, trace_path_, html_.path}; }
  bool prints_json() const { return json_ && !takes_standard_output(); }
  /// Refuses those that need every message in one process.
  void require_shareable() const;
  /// Before the run: refuses a bad path, and adds the observers.
  void prepare(const Graph& graph, Execution& execution);
  /// After a run that ended, even with a wrong result.
  void finish(const Graph& graph, Report& report);
  /// After a run that stalled or broke the model.
  void fail(const Error& error);

 private:
  bool takes_standard_output() const { return std::ranges::count(paths(), "-") > 0; }
  void show_viewer() const;

  bool json_ = false;
  std::string tree_path_;
  std::string trace_path_;
  /// Null again once the trace is complete.
  std::unique_ptr<TraceWriter> trace_;
  TrafficOptions traffic_;
  std::vector<std::unique_ptr<TrafficCounter>> counters_;
  HtmlOption html_;
  bool explain_ = false;
  Viewer viewer_;
};

}  // namespace congest
