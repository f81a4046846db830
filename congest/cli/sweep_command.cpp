#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <thread>

#include "congest/cli/command.hpp"
#include "congest/cli/console.hpp"
#include "congest/cli/graph_options.hpp"
#include "congest/cli/model_options.hpp"
#include "congest/families.hpp"
#include "congest/support/growth_term.hpp"
#include "congest/support/mapped.hpp"
#include "congest/support/platform/file.hpp"
#include "congest/support/text.hpp"
#include "congest/sweep.hpp"
#include "congest/sweep/shared_sweep.hpp"
#include "congest/sweep/sweep_lists.hpp"
#include "congest/sweep/sweep_row.hpp"

namespace congest {
namespace {

template <class Item, class Parse>
void declare_sweep_list(Options& options, const std::string& name, const std::string& help,
                        std::vector<Item>& target, Parse parse) {
  options.option(name, "LIST", help, [&target, parse](const std::string& given) {
    target = mapped(split_list(given), [&](const std::string& item) { return Item(parse(item)); });
  });
}

/// The arguments of `run` that repeat a row's run.
std::vector<std::string> run_arguments(const SweepRow& row, const ModelOptions& model) {
  std::vector<std::string> words{"run"};
  const auto add = [&](const char* flag, const auto& value) {
    words.insert(words.end(), {flag, fmt::format("{}", value)});
  };
  add("--algo", row.algorithm);
  add("--graph", row.graph);
  add("--n", row.nodes);
  if (row.degree) add("--degree", *row.degree);
  add("--seed", row.seed);
  if (!row.cut.empty()) add("--cut", row.cut);
  if (model.time_limit) add("--time-limit", *model.time_limit);
  Request request = model.request;
  request.bandwidth = Bandwidth::parse(row.bandwidth);
  for (const Setting& setting : setting_table()) {
    const auto cell = row.settings.find(setting.keyword());
    if (takes_list(setting) && cell != row.settings.end()) setting.read(cell->second, request);
  }
  std::ranges::copy(flags_for(request.suited_to(parse_choice<Model>(row.model))), std::back_inserter(words));
  return words;
}

class SweepCommand final : public Command {
 public:
  CommandHelp help() const override {
    return {"sweep",
            "Run every combination of algorithms, graphs, sizes and seeds, into a CSV file",
            {"sweep --algo logn,loglogn --graph uniform,tower --n 16,64,256,1024 --seeds 10 --out rounds.csv",
             "sweep --algo ghs --graph sparse --n 1000 --degree 3,6,12 --seeds 20 --out degree.csv"}};
  }

  void declare(Options& options) override {
    options.text("--out", "FILE", "The CSV file, from which the same command resumes; - is standard output",
                 out_);
    options.option("--cut", "NODES",
                   "Add the traffic between these nodes and the rest: 0-15,20 or half or @FILE",
                   [this](const std::string& nodes) {
                     if (nodes.empty()) throw InputError("no node is named");
                     plan_.cut = nodes;
                   });
    options.heading("What to vary; a list is written a,b,c");
    declare_sweep_list(options, "--algo", "The algorithms", plan_.algorithms, std::identity());
    declare_sweep_list(options, "--graph", "The families (uniform)", plan_.graphs,
                       [](const std::string& name) { return find_family(name).name; });
    declare_sweep_list(options, "--n", "The numbers of nodes", plan_.nodes, [](const std::string& given) {
      return parse_whole(given, 1, std::numeric_limits<NodeId>::max());
    });
    declare_sweep_list(options, "--degree", "Mean degrees, which may depend on the size: 8 or n^0.5 (4)",
                       plan_.degree_terms, [](const std::string& given) {
                         GrowthTerm::parse(given);
                         return given;
                       });
    declare_sweep_list(options, "--bandwidth", "Bits per link and round: 48, 4logn, unlimited or default",
                       plan_.bandwidths, Bandwidth::parse);
    for (const Setting& setting : setting_table()) {
      if (takes_list(setting)) declare_setting_list(options, setting);
    }
    options.whole<std::uint64_t>("--seeds", "Run each combination with seeds 1..N (1)", plan_.seeds, 1);
    model_.declare(options, "sweep", Setting::Models::all);
    model_.declare_by_model(options, "sweep");
    options.heading("The machine");
    options.whole<unsigned>("--threads", "The most threads to use (one per core)", model_.threads, 1);
    model_.declare_time_limit(options, "Give up on a run after so many seconds");
  }

  void execute(const Invocation& invocation) override {
    complete_plan(invocation);
    ProgressLine line;
    SweepProgress latest;
    const auto show = [&](const SweepProgress& progress) {
      latest = progress;
      line.update([&] { return progress_text(progress); });
    };
    const bool own_program = !std::ranges::all_of(plan_.algorithms, [&](const std::string& name) {
      return invocation.algorithm(name).threads_by_default;
    });
    const auto rows = execute(invocation.catalogue, {model_.threads, show, out_ == "-" ? "" : out_,
                                                     own_program, model_.time_limit});
    if (!rows) return;
    line.wipe();
    if (latest.resumed > 0) {
      print_notice(fmt::format("{} already held {} of the {}.", out_, with_commas(latest.resumed),
                               counted(latest.runs, "run")));
    }
    for (const std::string& notice : sweep_notices(*rows)) print_notice(notice);
    print_result(out_ == "-" ? to_csv(*rows) : to_text(*rows) + '\n');
    require_success(*rows, invocation);
  }

 private:
  void declare_setting_list(Options& options, const Setting& setting) {
    const std::string flag = "--" + setting.name;
    const bool repeated = setting.form == Setting::Form::repeated;
    const auto take = [this, &setting, flag](const std::string& text) {
      std::ranges::move(parse_sweep_lists(setting, text), std::back_inserter(plan_.lists));
      model_.given.push_back(flag);
    };
    CLI::Option& added = options.option(flag, repeated ? "NAME=LIST" : "LIST",
                                        fmt::format(fmt::runtime(setting.help), setting.text({})), take);
    if (repeated) added.join(' ');
  }

  void complete_plan(const Invocation& invocation) {
    if (plan_.algorithms.empty()) plan_.algorithms = {invocation.algorithm("").name};
    if (plan_.nodes.empty()) throw InputError("--n is missing: give the sizes, as in --n 16,64,256");
    model_.inputs.push_back(cut_file(plan_.cut));
    GraphOptions().protect_input_from({out_}, model_.inputs);
    plan_.settings = model_.request;
    plan_.ids = model_.request.ids;
    const auto chosen =
        mapped(plan_.algorithms, [&](const auto& name) { return invocation.algorithm(name); });
    require_suited(model_.given, chosen, model_.request);
  }

  /// In an MPI job, only one rank gets the rows.
  std::optional<std::vector<SweepRow>> execute(const Catalogue& catalogue, const SweepExecution& execution) {
    const std::optional<Launch> launch = find_launch();
    if (!launch) return sweep(catalogue, plan_, execution);
    const SweepRuns runs(catalogue, plan_, execution);
    Joined joined = join_ranks(*launch, runs.name() + execution.file);
    if (joined.ranks) return shared_sweep(*joined.ranks, runs, execution);
    if (!launch->connects_ranks && launch->rank > 0 && has_file_to_itself(execution.file))
      joined.stand_in = launch->rank;
    if (joined.stand_in != launch->rank) {
      print_notice(fmt::format("Rank {} leaves the sweep to rank {}.", launch->rank, joined.stand_in));
      return std::nullopt;
    }
    print_notice(fmt::format("{}, so rank {}{} does every run.", joined.obstacle, launch->rank,
                             launch->size ? fmt::format(" of {}", *launch->size) : ""));
    return sweep(catalogue, plan_, execution);
  }

  /// Tasks that cannot reach each other may each have been given a sweep of their own. If this one is rank
  /// 0's too, that soon holds its file, or has written to it.
  static bool has_file_to_itself(const std::string& path) {
    if (path.empty()) return true;
    const auto last_written = [&] {
      std::error_code missing;
      return std::filesystem::last_write_time(path, missing);
    };
    const auto before = last_written();
    const auto deadline = std::chrono::steady_clock::now() + patience_with_ranks();
    while (last_written() == before && std::chrono::steady_clock::now() < deadline)
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    return last_written() == before &&
           (!std::filesystem::is_regular_file(path) || File::open_to_append(path));
  }

  static std::string progress_text(const SweepProgress& progress) {
    return fmt::format("{} of {} done{}", with_commas(progress.finished), counted(progress.runs, "run"),
                       progress.failed > 0 ? ", " + with_commas(progress.failed) + " failed" : "");
  }

  void require_success(const std::vector<SweepRow>& rows, const Invocation& invocation) const {
    const auto first = std::ranges::find_if(rows, &SweepRow::failed);
    if (first == rows.end()) return;
    throw Error(
        first->status,
        fmt::format("{} of {} did not succeed. The first is marked \"{}\"\nTo repeat it: {}",
                    with_commas(std::ranges::count_if(rows, &SweepRow::failed)), counted(rows.size(), "run"),
                    first->error, shell_command(invocation.program, run_arguments(*first, model_))));
  }

  SweepPlan plan_;
  ModelOptions model_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_sweep_command() { return std::make_unique<SweepCommand>(); }

}  // namespace congest
