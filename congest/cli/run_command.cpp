#include <fmt/format.h>

#include "congest/cli/command.hpp"
#include "congest/cli/console.hpp"
#include "congest/cli/graph_options.hpp"
#include "congest/cli/model_options.hpp"
#include "congest/cli/run_outputs.hpp"
#include "congest/cli/watchdog.hpp"
#include "congest/engine/engines.hpp"
#include "congest/engine/model/parameters.hpp"
#include "congest/engine/setup.hpp"
#include "congest/ranks/rank_group.hpp"
#include "congest/support/failure.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

class RunCommand final : public Command {
 public:
  CommandHelp help() const override {
    return {"run",
            "Run one algorithm on one graph, and verify the result",
            {"--algo loglogn --n 4096", "--algo logn --graph doubling --n 1024 --json",
             "--algo ghs --input network.csv --tree tree.csv", "--algo naive --n 64 --overflow split"}};
  }

  void declare(Options& options) override {
    options.text("--algo", "NAME", "The algorithm; `list` shows them all", algorithm_);
    graph_.declare(options);
    model_.declare(options);
    outputs_.declare(options);
    options.heading("Several machines");
    options.flag("--mpi", "Share the nodes of a clique or congest run among the ranks of mpirun", mpi_);
  }

  void execute(const Invocation& invocation) override {
    RankGroup group(mpi_ ? require_ranks() : nullptr);
    const Algorithm* algorithm = nullptr;
    std::optional<Graph> graph;
    owe_json(outputs_.prints_json());
    // Every rank comes to the same end, and rank 0 alone tells of it.
    if (group.rank() > 0) keep_quiet();
    Watchdog watchdog(model_.time_limit, &group);
    group.together([&] {
      algorithm = &invocation.algorithm(algorithm_);
      check_request(*algorithm, group.size());
      graph = model_.request.with_ids(graph_.load(model_.request.seed));
    });
    const ParameterWatch parameters(model_.request.params);
    Report report = run_with_outputs(*algorithm, *graph, group, watchdog, invocation);
    for (const std::string& notice : parameters.notices()) print_notice(notice);
    if (group.size() > 1) {
      print_notice(fmt::format("the {} ranks sent each other {}.", group.size(),
                               format_bytes(static_cast<double>(group.bytes_sent()))));
    }
    if (group.rank() == 0) return outputs_.finish(*graph, report, watchdog);
    if (const std::optional<std::string> failure = report.failure()) throw RunFailure(*failure);
  }

 private:
  void check_request(const Algorithm& algorithm, unsigned ranks) {
    require_suited(model_.given, {&algorithm, 1}, model_.request);
    if (mpi_) {
      require_shareable(algorithm, model_.request);
      outputs_.require_shareable();
      if (graph_.input == "-")
        throw InputError("--mpi cannot take --input -, since only rank 0 gets standard input. Name a file");
    }
    model_.inputs.push_back(outputs_.cut_input());
    graph_.protect_input_from(outputs_.paths(), model_.inputs);
    if (const std::optional<GraphSize> size = graph_.planned_size()) require_room(algorithm, *size, ranks);
    if (!algorithm.known_flaw.empty())
      print_notice(algorithm.name + " is known to fail: " + algorithm.known_flaw);
  }

  Report run_with_outputs(const Algorithm& algorithm, const Graph& graph, RankGroup& group,
                          Watchdog& watchdog, const Invocation& invocation) {
    ProgressLine line;
    RunProgressText latest;
    Execution execution{.threads = model_.threads, .progress = [&](const Progress& progress) {
                          latest.take(progress);
                          watchdog.take(progress);
                          line.update([&] { return latest.text(progress.model); });
                        }};
    group.together([&] {
      if (group.rank() == 0) outputs_.prepare(graph, execution);
    });
    try {
      return run_on_ranks(group, algorithm, graph, model_.request, execution);
    } catch (const Error& error) {
      line.wipe();
      Failure failure = failure_of();
      if (!failure.blames_algorithm()) throw;
      outputs_.fail(error);
      if (failure.code == ExitCode::failed)
        failure.message.append(repeat_hint).append(shell_command(invocation.program, invocation.arguments));
      failure.raise();
    }
  }

  std::string algorithm_;
  GraphOptions graph_;
  ModelOptions model_;
  RunOutputs outputs_;
  bool mpi_ = false;
};

}  // namespace

std::unique_ptr<Command> make_run_command() { return std::make_unique<RunCommand>(); }

}  // namespace congest
