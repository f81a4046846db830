#include <fmt/format.h>

#include "congest/cli/command.hpp"
#include "congest/cli/console.hpp"
#include "congest/cli/graph_options.hpp"
#include "congest/cli/html_option.hpp"
#include "congest/cli/model_options.hpp"
#include "congest/cli/watchdog.hpp"
#include "congest/engine/faults/change_list.hpp"
#include "congest/engine/model/parameters.hpp"
#include "congest/explore.hpp"
#include "congest/explore/searches.hpp"
#include "congest/support/json_writer.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

std::string coverage_text(const Coverage& coverage) {
  const std::string runs =
      coverage.states > 0 ? counted(coverage.states, "state") : counted(coverage.schedules, "schedule");
  return fmt::format("{} and {} on {}", runs, counted(coverage.steps, "step"),
                     counted(coverage.graphs, "graph"));
}

/// So that nobody trusts a search whose faults never happened.
std::string faults_text(const Coverage& coverage, const Settings& settings) {
  if (!has_faults(settings) && coverage.timers == 0) return "";
  return fmt::format("The steps include {}, {} and {}.\n", counted(coverage.changes, "change"),
                     counted(coverage.losses, "lost message"), counted(coverage.timers, "timer"));
}

std::string counterexample_text(const Counterexample& found, const std::string& command) {
  std::string edges;
  for (const Edge& edge : found.schedule.edges) edges += (edges.empty() ? "" : ", ") + describe(edge);
  std::string text = fmt::format("The graph has {}. Its edges: {}.\n\n",
                                 counted(found.schedule.nodes, "node"), edges.empty() ? "none" : edges);
  for (const std::string& line : found.story) text += "  " + line + '\n';
  if (found.story != found.every_step) text += "\nTo see every step, add --explain.\n";
  return printable(fmt::format("{}\nThe failure: {}\n\nTo replay it: {}\n", text, found.failure, command),
                   true);
}

std::string exploration_json(const Algorithm& algorithm, const Exploration& result,
                             const std::string& command) {
  JsonWriter json(3);
  const Coverage& coverage = result.coverage;
  json.begin_object().field("schema", 1).field("algorithm", algorithm.name).key("coverage").begin_object();
  json.field("graphs", coverage.graphs).field("schedules", coverage.schedules);
  json.field("states", coverage.states).field("steps", coverage.steps).field("changes", coverage.changes);
  json.field("losses", coverage.losses).field("timers", coverage.timers).end().key("counterexample");
  if (!result.counterexample) return json.raw("null").end().take() + '\n';
  const Counterexample& found = *result.counterexample;
  json.begin_object().field("kind", name_of(found.kind)).field("failure", found.failure);
  json.field("time", found.time).field("schedule", found.schedule.text()).field("command", command);
  json.values("story", found.story);
  return json.end().end().take() + '\n';
}

class ExploreCommand final : public Command {
 public:
  ExploreCommand() { model_.request = {search_.settings}; }

  CommandHelp help() const override {
    return {"explore",
            "Search for a delivery order that makes an asynchronous algorithm fail",
            {"explore --algo ghs --links reorder --n 6", "explore --algo ghs --exhaustive --n 3",
             "explore --algo ghs --input network.csv --schedules 100000",
             "explore --algo ghs-repair --n 5 --random-changes 4"}};
  }

  void declare(Options& options) override {
    options.text("--algo", "NAME", "The algorithm", algorithm_);
    options.whole<std::uint64_t>("--schedules", "How many random and adversarial schedules to try (10000)",
                                 schedules_, 1);
    options.flag("--exhaustive", "Try every order; with --n alone, on every connected graph up to that size",
                 search_.exhaustive);
    options.whole<std::uint64_t>("--max-states", "Give up when one graph has more states (20000000)",
                                 search_.max_states, 1);
    options.whole<std::uint32_t>("--max-losses", "With --loss, the most messages that a schedule loses (3)",
                                 losses_, 1);
    options.whole<std::uint32_t>("--max-timeouts",
                                 "The most timers that fire while messages are in flight (2)",
                                 search_.max_timeouts, 0);
    options.whole<std::uint32_t>(
        "--max-weight", "With --exhaustive, random changes try the weights 1 to this (2)", weight_, 1);
    options.option("--replay", "SCHEDULE", "Run one schedule that an earlier search printed",
                   [this](const std::string& given) { replayed_ = Schedule::parse(given); });
    options.option("--steps", "STEPS", "Run one order of events on the graph, such as w0,0-1,1-0+1",
                   [this](const std::string& given) { steps_ = given; });
    options.flag("--explain", "Tell every step of a failure, and not only those that matter most", explain_);
    options.flag("--json", "Print the result as JSON", json_);
    html_.declare(options, "Write a web page that opens where the failure happens");
    graph_.declare(options);
    options.heading("The runs");
    model_.declare(options, "explore", Setting::Models::all);
    model_.declare(options, "explore", Setting::Models::async);
    model_.declare_time_limit(options);
  }

  void execute(const Invocation& invocation) override {
    owe_json(json_ && !html_.takes_standard_output());
    const Watchdog watchdog(model_.time_limit);
    const Algorithm& algorithm = invocation.algorithm(algorithm_);
    graph_.protect_input_from({html_.path}, model_.inputs);
    html_.check();
    const ParameterWatch parameters(model_.request.params);
    Exploration result = replayed_ ? replay_one(algorithm)
                         : steps_  ? follow_steps(algorithm)
                                   : search(algorithm);
    for (const std::string& notice : parameters.notices()) print_notice(notice);
    std::optional<Counterexample>& found = result.counterexample;
    if (found && explain_) found->story = found->every_step;
    const std::string command = found ? replay_command(invocation, algorithm, found->schedule) : "";
    if (!html_.takes_standard_output()) {
      print_result(json_ ? exploration_json(algorithm, result, command)
                         : headline(result) + (found ? counterexample_text(*found, command) : ""));
    }
    if (html_.wanted()) write_page(algorithm, found ? found->schedule : replayed_);
    if (found) throw RunFailure(fmt::format("{} fails: {}", algorithm.name, name_of(found->kind)));
  }

 private:
  Exploration search(const Algorithm& algorithm) {
    graph_.check();
    if (schedules_ && search_.exhaustive)
      throw InputError("--schedules does not apply to --exhaustive, which tries them all");
    if (losses_ && model_.request.loss == 0) throw InputError("--max-losses needs --loss");
    if (weight_ && (!search_.exhaustive || model_.request.random_changes == 0))
      throw InputError("--max-weight needs --exhaustive and --random-changes");
    search_.max_losses = losses_.value_or(search_.max_losses);
    search_.max_weight = weight_.value_or(search_.max_weight);
    if (!graph_.input.empty()) search_.graph = graph_.load(model_.request.seed);
    search_.nodes = graph_.nodes.value_or(0);
    search_.family = graph_.family;
    if (graph_.degree) search_.degree = graph_.degree->at(search_.nodes);
    search_.settings = model_.request;
    search_.schedules = schedules_.value_or(search_.schedules);
    ProgressLine line;
    search_.progress = [&](const Coverage& coverage) {
      line.update([&] { return coverage_text(coverage); });
    };
    return explore(algorithm, search_);
  }

  Exploration replay_one(const Algorithm& algorithm) const {
    if (graph_.nodes || !graph_.input.empty() || !graph_.family.empty() || search_.exhaustive || schedules_ ||
        steps_ || has_changes(model_.request) ||
        std::ranges::count(model_.given, "--links") + std::ranges::count(model_.given, "--wake") > 0) {
      throw InputError(
          "a schedule holds its own graph, links, wake-ups and changes, so --replay takes no flags for "
          "those");
    }
    return {{.graphs = 1, .schedules = 1}, replay(algorithm, *replayed_, replayed_->graph(), model_.request)};
  }

  Exploration follow_steps(const Algorithm& algorithm) {
    if (search_.exhaustive || schedules_)
      throw InputError("--steps runs one order of events, so it takes neither --exhaustive nor --schedules");
    if (const std::optional<GraphSize> size = graph_.planned_size()) require_explorable(size->nodes);
    const Graph& graph = search_.graph.emplace(graph_.load(model_.request.seed));
    require_explorable(graph.node_count());
    Schedule& schedule =
        replayed_.emplace(Schedule{graph.node_count(), {}, model_.request.links, model_.request.wake});
    graph.for_each_edge([&](const Edge& edge) { schedule.edges.push_back(edge); });
    schedule.inputs = graph.origin().inputs;
    schedule.changes = changes_of_run(algorithm, graph, model_.request);
    schedule.set_steps(*steps_);
    return {{.graphs = 1, .schedules = 1}, replay(algorithm, schedule, graph, model_.request)};
  }

  void write_page(const Algorithm& algorithm, const std::optional<Schedule>& schedule) const {
    if (!schedule) return print_notice(html_.path + " was not written, because there is no failure to show");
    Viewer viewer;
    // A search shrinks its graph, and so loses the names and places of the nodes.
    const Graph graph = steps_ && search_.graph ? *search_.graph : schedule->graph();
    const auto found = replay(algorithm, *schedule, graph, model_.request, {&viewer});
    if (found) viewer.fail(found->failure);
    html_.write(viewer.html());
  }

  std::string headline(const Exploration& result) const {
    if (replayed_) return result.counterexample ? "" : "The schedule ends with a verified result.\n";
    const std::string covered = coverage_text(result.coverage);
    if (result.counterexample) return fmt::format("Found a failure after {}, and shrank it.\n", covered);
    const std::string faults = faults_text(result.coverage, model_.request);
    const char* extent = !search_.exhaustive
                             ? "That is a sample; --exhaustive tries every order on small graphs."
                         : faults.empty() ? "That is every order of deliveries and wake-ups."
                                          : "That is every order of events, within the limits on faults.";
    return fmt::format("No failure in {} (links {}, wake {}).\n{}{}\n", covered,
                       name_of(model_.request.links), name_of(model_.request.wake), faults, extent);
  }

  std::string replay_command(const Invocation& invocation, const Algorithm& algorithm,
                             const Schedule& schedule) const {
    // The schedule holds these.
    const Request& given = model_.request;
    const Request usual{{.links = given.links,
                         .wake = given.wake,
                         .changes = given.changes,
                         .random_changes = given.random_changes,
                         .loss = given.loss}};
    std::vector<std::string> words = flags_for(given, usual);
    words.insert(words.begin(), {"explore", "--algo", algorithm.name, "--replay", schedule.text()});
    return shell_command(invocation.program, words);
  }

  std::string algorithm_;
  GraphOptions graph_;
  ModelOptions model_;
  Search search_;
  std::optional<std::uint64_t> schedules_;
  std::optional<std::uint32_t> losses_;
  std::optional<std::uint32_t> weight_;
  std::optional<Schedule> replayed_;
  std::optional<std::string> steps_;
  bool explain_ = false;
  bool json_ = false;
  HtmlOption html_;
};

}  // namespace

std::unique_ptr<Command> make_explore_command() { return std::make_unique<ExploreCommand>(); }

}  // namespace congest
