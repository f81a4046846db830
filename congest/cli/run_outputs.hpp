#pragma once

#include <cstdio>

#include "congest/cli/console.hpp"
#include "congest/cli/graph_options.hpp"
#include "congest/cli/html_option.hpp"
#include "congest/cli/traffic_options.hpp"
#include "congest/cli/watchdog.hpp"
#include "congest/formats.hpp"
#include "congest/formats/writers/writable_labels.hpp"
#include "congest/run.hpp"
#include "congest/support/failure.hpp"
#include "congest/trace.hpp"

namespace congest {

/// The flags that say what `run` prints and writes.
class RunOutputs {
 public:
  ~RunOutputs() {
    if (trace_)
      print_notice("this run leaves no trace in " + trace_path_ + ", because it could not be completed");
  }

  void declare(Options& options) {
    options.heading("Outputs");
    options.flag("--json", "Print the report as JSON", json_);
    options.option("--tree", "FILE", "Write the tree, in the format that the extension names",
                   [this](const std::string& given) { check_graph_output(tree_path_ = given); });
    options.text("--trace", "FILE", "Write every message as JSON Lines, for `audit`; .gz compresses",
                 trace_path_);
    traffic_.declare(options);
    html_.declare(options, "Write a web page that plays the run");
    options.flag("--explain", "Tell the run step by step", explain_);
  }

  /// The files that it will write. Each may be empty, or "-" for standard output.
  std::vector<std::string> paths() const { return {tree_path_, trace_path_, html_.path}; }
  std::string cut_input() const { return cut_file(traffic_.cut.value_or("")); }
  bool prints_json() const { return json_ && !takes_standard_output(); }
  /// Refuses those that need every message in one process.
  void require_shareable() const {
    for (const auto& [given, flag] :
         {std::pair(!trace_path_.empty(), "--trace"), std::pair(html_.wanted(), "--html"),
          std::pair(explain_, "--explain"), std::pair(traffic_.breakdown, "--breakdown"),
          std::pair(traffic_.top.has_value(), "--top"), std::pair(traffic_.cut.has_value(), "--cut")}) {
      if (!given) continue;
      throw InputError(std::string("--mpi cannot be combined with ") + flag +
                       ", which needs every message, while a rank sees only those of its own nodes");
    }
  }

  /// Before the run: refuses a bad path, and adds the observers.
  void prepare(const Graph& graph, Execution& execution) {
    if (!tree_path_.empty()) {
      require_writable(tree_path_);
      formats::require_writable_labels(tree_path_, graph);
    }
    if (!trace_path_.empty()) trace_ = make_trace_writer(trace_path_);
    if (trace_) execution.observers.push_back(trace_.get());
    counters_ = traffic_.make_counters(graph);
    for (const auto& counter : counters_) execution.observers.push_back(counter.get());
    html_.check();
    if (html_.wanted() || explain_) execution.observers.push_back(&viewer_);
    if (!trace_ || trace_path_ == "-") return;
    outlasting_trace_.emplace([this] {
      print_notice("the run goes on without its trace");
      failures_.push_back(failure_of());
    });
  }

  /// After a run that ended, even with a wrong result. It prints the report whatever becomes of the files,
  /// and then throws the failure of the run or of a file.
  void finish(const Graph& graph, Report& report, Watchdog& watchdog) {
    outlasting_trace_.reset();
    trace_.reset();
    for (const auto& counter : counters_) counter->add_to(report);
    const std::string text = takes_standard_output() ? "" : json_ ? to_json(report) : to_text(report);
    if (!text.empty()) watchdog.keep(json_ ? '[' + text + ']' : text + '\n');
    watchdog.take(std::nullopt);
    if (!tree_path_.empty()) {
      report.tree.verified ? write_file_if_able([&] { write_edges(tree_path_, graph, report.tree.edges); })
                           : print_notice(tree_path_ + " was not written, because the result is wrong");
    }
    show_viewer();
    if (!text.empty()) print_result(text + '\n');

    // What is wrong with the run matters most, so it comes last and gives the status.
    if (const auto failure = report.failure()) failures_.push_back({ExitCode::failed, *failure});
    if (failures_.empty()) return;
    for (const Failure& other : std::span(failures_).first(failures_.size() - 1)) print_error(other.message);
    failures_.back().raise();
  }

  /// After a run that stalled or broke the model.
  void fail(const Error& error) {
    outlasting_trace_.reset();
    write_file_if_able([&] {
      if (!trace_ || !failures_.empty() || !trace_->finish_failed(error.what())) return;
      trace_.reset();
      print_notice(trace_path_ + " holds the trace up to the failure");
    });
    viewer_.fail(error.what());
    show_viewer();
    for (const Failure& other : failures_) print_error(other.message);
  }

 private:
  bool takes_standard_output() const { return std::ranges::count(paths(), "-") > 0; }
  void write_file_if_able(const std::function<void()>& write) {
    try {
      write();
    } catch (const std::exception&) {
      failures_.push_back(failure_of());
    }
  }

  void show_viewer() {
    if (!viewer_.started()) return;
    if (html_.wanted()) write_file_if_able([&] { html_.write(viewer_.html()); });
    if (!explain_) return;
    // The explanation must not be mixed into data.
    const std::string text = viewer_.explanation() + '\n';
    json_ || takes_standard_output() ? static_cast<void>(std::fputs(text.c_str(), stderr))
                                     : print_result(text);
  }

  bool json_ = false;
  std::string tree_path_;
  std::string trace_path_;
  /// Null again once the trace is complete.
  std::unique_ptr<TraceWriter> trace_;
  std::optional<WriteFailureScope> outlasting_trace_;
  /// Of the files that could not be written.
  std::vector<Failure> failures_;
  TrafficOptions traffic_;
  std::vector<std::unique_ptr<TrafficCounter>> counters_;
  HtmlOption html_;
  bool explain_ = false;
  Viewer viewer_;
};

}  // namespace congest
