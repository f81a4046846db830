#include <fmt/format.h>

#include <array>

#include "congest/cli/command.hpp"
#include "congest/cli/console.hpp"
#include "congest/cli/graph_options.hpp"
#include "congest/cli/html_option.hpp"
#include "congest/cli/model_options.hpp"
#include "congest/cli/watchdog.hpp"
#include "congest/compare/contests.hpp"
#include "congest/engine/model/parameters.hpp"
#include "congest/support/failure.hpp"
#include "congest/support/text.hpp"
#include "congest/support/unknown_name.hpp"

namespace congest {
namespace {

struct TableFormat {
  std::string_view name;
  std::string (*text)(std::span<const Contestant>);
};

constexpr std::array table_formats{TableFormat{"text", to_text}, TableFormat{"csv", to_csv},
                                   TableFormat{"latex", to_latex}};

class CompareCommand final : public Command {
 public:
  CommandHelp help() const override {
    return {"compare",
            "Run several algorithms on one graph, and show them in one table",
            {"compare --n 512", "compare --algo logn,loglogn --graph doubling --n 4096",
             "compare --input network.csv --format latex"}};
  }

  void declare(Options& options) override {
    options.option("--algo", "A,B", "The algorithms (all that are not known to fail)",
                   [this](const std::string& given) { names_ = split_list(given); });
    graph_.declare(options);
    model_.declare(options);
    options.heading("Outputs");
    options.flag("--json", "Print an array of reports", json_);
    options.option("--format", "FORMAT", "The table's format: text (default), csv or latex",
                   [this](const std::string& name) { format_ = &find_named("format", table_formats, name); });
    html_.declare(options, "Write a web page that sets the runs side by side");
  }

  void execute(const Invocation& invocation) override {
    owe_json(json_ && !html_.takes_standard_output());
    if (json_ && format_->name != "text") throw InputError("--json and --format ask for two outputs");
    Watchdog watchdog(model_.time_limit);
    const Catalogue chosen = choose(invocation.catalogue);
    graph_.protect_input_from({html_.path}, model_.inputs);
    html_.check();
    const Graph graph = model_.request.with_ids(graph_.load(model_.request.seed));
    std::vector<Viewer> viewers(html_.wanted() ? chosen.size() : 0);
    const std::vector<Contestant> contestants = compare_with_progress(chosen, graph, viewers, watchdog);
    keep(contestants, "", watchdog);
    const std::optional<Failure> unwritten = write_page(contestants, viewers);
    if (html_.wanted() && std::ranges::none_of(viewers, &Viewer::started))
      print_notice(html_.path + " was not written, because no algorithm ran");
    if (!html_.takes_standard_output())
      print_result(json_ ? to_json(contestants) + '\n' : format_->text(contestants));
    std::string failed;
    for (const Contestant& one : contestants) {
      if (json_ && !one.skipped.empty()) print_notice(one.algorithm + " was skipped: " + one.skipped);
      const std::string why = why_failed(one);
      if (!why.empty())
        failed += fmt::format("{}{} failed: {}", failed.empty() ? "" : "\n", one.algorithm, why);
    }
    if (unwritten && !failed.empty()) print_error(unwritten->message);
    if (!failed.empty()) throw RunFailure(failed);
    if (unwritten) unwritten->raise();
    if (std::ranges::none_of(contestants, [](const Contestant& one) { return one.report.has_value(); })) {
      throw ResourceError("every algorithm was skipped");
    }
  }

 private:
  Catalogue choose(const Catalogue& catalogue) const {
    Catalogue chosen;
    for (const std::string& name : names_) chosen.push_back(find_algorithm(catalogue, name));
    for (const Algorithm& algorithm : catalogue) {
      if (names_.empty() && algorithm.known_flaw.empty()) chosen.push_back(algorithm);
    }
    return chosen;
  }

  std::vector<Contestant> compare_with_progress(const Catalogue& chosen, const Graph& graph,
                                                std::span<Viewer> viewers, Watchdog& watchdog) {
    ProgressLine line;
    std::string running;
    std::vector<Contestant> finished;
    Execution execution{.threads = model_.threads, .progress = [&](const Progress& progress) {
                          watchdog.take(progress);
                          save_page_so_far(finished, viewers);
                          line.update([&] { return running + ", " + counted(progress.messages, "message"); });
                        }};
    const ParameterWatch parameters(model_.request.params);
    hold_contests(finished, chosen, graph, model_.request, execution, [&](const Algorithm& next) {
      running = next.name;
      if (!viewers.empty()) execution.observers = {&viewers[finished.size()]};
      keep(finished, fmt::format("\nStopped before the end of {}.\n", printable(running)), watchdog);
    });
    line.wipe();
    for (const std::string& notice : parameters.notices()) print_notice(notice);
    return finished;
  }

  /// A signal leaves no time to make the page, so up to a tenth of the time goes to saving it beforehand. If
  /// that fails, so will the last attempt, which tells of it.
  void save_page_so_far(std::span<const Contestant> finished, std::span<Viewer> viewers) {
    if (!html_.wanted() || finished.size() == on_saved_page_) return;
    const auto start = std::chrono::steady_clock::now();
    if (start < next_save_) return;
    if (is_replaceable(html_.path)) write_page(finished, viewers);
    on_saved_page_ = finished.size();
    next_save_ = start + 10 * (std::chrono::steady_clock::now() - start);
  }

  void keep(std::span<const Contestant> finished, const std::string& remark, Watchdog& watchdog) const {
    watchdog.take(std::nullopt);
    if (finished.empty() || html_.takes_standard_output()) return;
    watchdog.keep(json_ ? to_json(finished)
                        : format_->text(finished) + (format_->name == "text" ? remark : ""));
  }

  std::optional<Failure> write_page(std::span<const Contestant> contestants,
                                    std::span<Viewer> viewers) const {
    if (!html_.wanted()) return std::nullopt;
    std::vector<const Viewer*> shown;
    for (std::size_t i = 0; i < contestants.size(); ++i) {
      if (!contestants[i].report) viewers[i].fail(contestants[i].skipped + contestants[i].failed);
      if (viewers[i].started()) shown.push_back(&viewers[i]);
    }
    try {
      if (!shown.empty()) html_.write(comparison_html(shown));
      return std::nullopt;
    } catch (const std::exception&) {
      return failure_of();
    }
  }

  std::vector<std::string> names_;
  GraphOptions graph_;
  ModelOptions model_;
  bool json_ = false;
  const TableFormat* format_ = table_formats.data();
  HtmlOption html_;
  std::size_t on_saved_page_ = 0;
  std::chrono::steady_clock::time_point next_save_;
};

}  // namespace

std::unique_ptr<Command> make_compare_command() { return std::make_unique<CompareCommand>(); }

}  // namespace congest
