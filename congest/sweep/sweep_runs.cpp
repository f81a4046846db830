#include "congest/sweep/sweep_runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "congest/breakdown.hpp"
#include "congest/engine/setup.hpp"
#include "congest/families.hpp"
#include "congest/graph/generators.hpp"
#include "congest/graph/shuffled_ids.hpp"
#include "congest/support/growth_term.hpp"
#include "congest/support/mapped.hpp"
#include "congest/support/platform/memory.hpp"
#include "congest/support/platform/process.hpp"
#include "congest/support/random.hpp"
#include "congest/support/text.hpp"
#include "congest/sweep/sweep_lists.hpp"
#include "congest/sweep/sweep_row.hpp"

namespace congest {
namespace {

/// The plan's degrees, each with the one spelling that a file has for it.
std::vector<std::string> degrees_of(const SweepPlan& plan) {
  auto degrees = mapped(plan.degrees, [](double degree) { return fmt::format("{}", degree); });
  for (const std::string& text : plan.degree_terms) {
    const GrowthTerm term = GrowthTerm::parse(text);
    degrees.push_back(term.is_constant() ? fmt::format("{}", term.factor) : printable(without_blanks(text)));
  }
  return degrees;
}

void check_plan(const Catalogue& catalogue, const SweepPlan& plan) {
  if (plan.algorithms.empty() || plan.graphs.empty() || plan.nodes.empty() || plan.seeds == 0) {
    throw InputError("a sweep needs at least one algorithm, one graph family, one size and one seed");
  }
  if (std::ranges::count(plan.nodes, 0U) > 0) throw InputError("a graph needs at least one node");
  const std::vector<std::string> degrees = degrees_of(plan);
  require_distinct("algorithm", plan.algorithms);
  require_distinct("family", plan.graphs);
  require_distinct("size", mapped(plan.nodes, [](NodeId nodes) { return std::to_string(nodes); }));
  require_distinct("degree", degrees);

  const auto takes_degree = [](const std::string& name) { return find_family(name).takes_degree; };
  if (!degrees.empty() && std::ranges::none_of(plan.graphs, takes_degree)) {
    throw InputError("--degree applies to none of the sweep's families; try --graph sparse");
  }
  const auto is_async = [&](const std::string& name) {
    return find_algorithm(catalogue, name).model == Model::async;
  };
  if (plan.settings.overflow == Overflow::split && std::ranges::all_of(plan.algorithms, is_async)) {
    throw InputError("--overflow split stretches rounds, and none of the sweep's algorithms has any");
  }
}

/// What is unused adds nothing, so that a sweep keeps its name when settings are added.
std::string case_key(const SweepRow& row) {
  std::string key = fmt::format("{}\n{}\n{}\n{}\n{}\n{}\n{}\n{}\n{}\n{}\n{}", row.algorithm, row.graph,
                                row.nodes, row.degree.value_or(0), row.bandwidth, row.model, row.overflow,
                                row.delay, row.links, row.wake, row.ids);
  if (!row.degree_term.empty()) key += '\n' + row.degree_term;
  for (const auto& [name, cell] : row.settings) key += fmt::format("\n{} {}", name, cell);
  return key;
}

/// Carries an exception of the caller's past the handlers that are meant for the run's own.
struct CallerException {
  std::exception_ptr thrown;
};

void record_failure_of(SweepRow& row, const std::function<void()>& work) {
  try {
    work();
  } catch (const CallerException& caller) {
    std::rethrow_exception(caller.thrown);
  } catch (const std::bad_alloc&) {
    record_failure(row, failure_of());
  } catch (const std::logic_error&) {
    record_failure(row, failure_of());
  } catch (const std::runtime_error&) {
    record_failure(row, failure_of());
  }
}

}  // namespace

GraphSize SweepRuns::Case::size() const {
  return {recipe.nodes, given ? given->edge_count() : find_family(recipe.family).edge_count(recipe)};
}

SweepRow SweepRuns::Case::blank_row() const {
  SweepRow row{.graph = recipe.family, .nodes = recipe.nodes, .edges = size().edges, .degree = recipe.degree};
  // Until such a graph is drawn, only the expected number is known.
  if (!given && recipe.family == "gnp") row.edges.reset();
  row.degree_term = degree_term;
  record_settings(row, *algorithm, request);
  return row;
}

SweepRuns::SweepRuns(const Catalogue& catalogue, const SweepPlan& plan, const SweepExecution& execution,
                     const std::vector<Graph>& given)
    : seeds_(plan.seeds), cut_(printable(plan.cut)), asked_threads_(execution.threads) {
  if (given.empty()) check_plan(catalogue, plan);
  std::vector<std::vector<Case>> by_size;
  by_size.reserve(plan.graphs.size());
  for (std::size_t at = 0; at < plan.graphs.size(); ++at)
    by_size.push_back(cases_of(plan.graphs[at], given.empty() ? nullptr : &given.at(at), plan));
  for (const std::string& name : plan.algorithms) {
    const Algorithm& algorithm = find_algorithm(catalogue, name);
    const std::vector<Request> requests = requests_of(plan, algorithm.model);
    for (const std::vector<Case>& sizes : by_size) add_cases(algorithm, sizes, degrees_of(plan), requests);
  }
  const double runs = static_cast<double>(cases_.size()) * static_cast<double>(seeds_);
  require_memory(runs * 3 * sizeof(SweepRow), fmt::format("keeping the rows of {:.0f} runs", runs));
  if (given.empty()) work_out_name(plan);

#ifdef __EMSCRIPTEN__
  if (!execution.time_limit) return;  // A browser has no processes, and a crash there ends only its worker.
#endif
  if (!execution.subprocesses && !execution.time_limit) return;
  const std::size_t at_once =
      std::min<std::size_t>(asked_threads_ > 0 ? asked_threads_ : usable_cores(), size());
  processes_ = std::make_unique<RunProcesses>(
      at_once, execution.time_limit,
      [this](std::size_t run, unsigned threads, const RunProcesses::Listener& progress) {
        SweepRow row = row_before(run);
        record_failure_of(row, [&] { execute_here(row, run, threads, progress); });
        return row;
      });
}

bool SweepRuns::takes_threads(std::size_t run) const {
  // In subprocesses, --threads says how many runs are under way, and makes no promise about global variables.
  return can_use_threads(*cases_[run / seeds_].algorithm, processes_ ? 0 : asked_threads_);
}

std::vector<SweepRuns::Case> SweepRuns::cases_of(const std::string& name, const Graph* given,
                                                 const SweepPlan& plan) {
  std::vector<Case> by_size;
  for (const NodeId nodes : given != nullptr ? std::vector{given->node_count()} : plan.nodes) {
    Case& next = by_size.emplace_back(Case{nullptr, {printable(name), nodes}});
    if (given != nullptr) next.given = *given;
    if (plan.cut.empty()) continue;
    // Every family's labels are its ids, and this one stores nothing.
    next.inside = std::make_shared<const std::vector<NodeId>>(
        parse_cut(given != nullptr ? *given : generate_graph({"equal", nodes}), plan.cut));
  }
  return by_size;
}

void SweepRuns::add_cases(const Algorithm& algorithm, const std::vector<Case>& sizes,
                          std::vector<std::string> degrees, const std::vector<Request>& requests) {
  if (degrees.empty() || !find_family(sizes[0].recipe.family).takes_degree) degrees = {""};
  for (const std::string& degree : degrees) {
    for (const Request& request : requests) {
      for (const Case& sized : sizes) {
        Case& next = cases_.emplace_back(sized);
        next.algorithm = &algorithm;
        next.request = request;
        next.recipe.degree = parse_as<double>(degree);
        if (degree.empty() || next.recipe.degree) continue;
        next.degree_term = degree;
        next.recipe.degree = GrowthTerm::parse(degree).at(next.recipe.nodes);
        if (!std::isnormal(*next.recipe.degree))
          throw InputError(fmt::format("the degree {} is out of range at n = {}", degree, next.recipe.nodes));
      }
    }
  }
}

/// Files hold the name, so the way it is worked out is a part of their format.
void SweepRuns::work_out_name(const SweepPlan& plan) {
  std::uint64_t hash = mix(seeds_);
  for (std::size_t number = 0; number < cases_.size(); ++number) {
    const Settings& settings = cases_[number].request;
    const std::string key = case_key(cases_[number].blank_row());
    case_numbers_[key] = number;
    for (const char letter : key) hash = mix(hash + static_cast<unsigned char>(letter));
    hash = mix(mix(hash + settings.max_rounds.value_or(0)) + settings.max_messages.value_or(0));
  }
  // The first cases have each size once.
  for (const Case& sized : std::span(cases_).first(cut_.empty() ? 0 : plan.nodes.size())) {
    hash = mix(hash + sized.inside->size());
    for (const NodeId node : *sized.inside) hash = mix(hash + node);
  }
  // Without the letter, a spreadsheet would read some names as numbers.
  name_ = fmt::format("s{:012x}", hash >> 16);
}

std::set<std::string> SweepRuns::needed_columns() const {
  std::set<std::string> names;
  if (!cut_.empty()) names.insert("cut");
  for (const Case& each : cases_) {
    const SweepRow row = each.blank_row();
    if (!row.ids.empty()) names.insert("ids");
    if (!row.degree_term.empty()) names.insert("degree_term");
    for (const auto& entry : row.settings) names.insert(entry.first);
  }
  return names;
}

double SweepRuns::memory_bytes(std::size_t run) const {
  const Case& chosen = cases_[run / seeds_];
  const Algorithm& algorithm = *chosen.algorithm;
  const double bytes =
      (chosen.given ? 0 : graph_memory_bytes(chosen.recipe)) + run_memory_bytes(algorithm, chosen.size());
  if (!algorithm.bandwidth_memory_bytes) return bytes;
  // The graph is not made yet. Its weights are taken to be as wide as those of `uniform`.
  const auto id_bits = static_cast<unsigned>(std::bit_width(chosen.recipe.nodes));
  const Widths widths{chosen.recipe.nodes, id_bits, 2 * id_bits};
  return bytes + algorithm.bandwidth_memory_bytes(chosen.size(), widths,
                                                  budget_bits(chosen.request.bandwidth, widths));
}

std::optional<std::size_t> SweepRuns::find(const SweepRow& row) const {
  const auto found = case_numbers_.find(case_key(row));
  if (row.sweep != name_ || row.cut != cut_ || found == case_numbers_.end() || row.seed < 1 ||
      row.seed > seeds_) {
    return std::nullopt;
  }
  return found->second * seeds_ + row.seed - 1;
}

SweepRow SweepRuns::row_before(std::size_t run) const {
  SweepRow row = cases_[run / seeds_].blank_row();
  row.seed = run % seeds_ + 1;
  row.sweep = name_;
  row.cut = cut_;
  return row;
}

void SweepRuns::execute_here(SweepRow& row, std::size_t run, unsigned threads,
                             const RunProcesses::Listener& progress) const {
  Case chosen = cases_[run / seeds_];
  chosen.recipe.seed = chosen.request.seed = row.seed;
  require_room(*chosen.algorithm, chosen.size());
  const Graph graph = chosen.request.with_ids(chosen.given ? *chosen.given : generate_graph(chosen.recipe));
  row.edges = graph.edge_count();
  Execution execution{.threads = threads, .progress = progress};
  std::unique_ptr<TrafficCounter> cut;
  if (chosen.inside) {
    cut = make_cut_counter(chosen.request.ids == IdOrder::shuffled ? after_shuffle(graph, *chosen.inside)
                                                                   : *chosen.inside);
    execution.observers = {cut.get()};
  }
  Report report = congest::run(*chosen.algorithm, graph, chosen.request, execution);
  if (cut) cut->add_to(report);
  record_report(row, report);
}

SweepRow SweepRuns::execute(std::size_t run, unsigned threads, const std::function<void()>& poll) const {
  const auto poll_past_handlers = [&] {
    try {
      poll();
    } catch (...) {
      throw CallerException{std::current_exception()};
    }
  };
  if (!takes_threads(run)) threads = 1;
  SweepRow row = row_before(run);
  record_failure_of(row, [&] {
    if (!processes_) return execute_here(row, run, threads, [&](const Progress&) { poll_past_handlers(); });
    row = processes_->execute(run, threads, poll_past_handlers);
  });
  return row;
}

}  // namespace congest
