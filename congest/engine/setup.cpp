#include "congest/engine/setup.hpp"

#include <fmt/format.h>

#include <bit>

#include "congest/engine/faults/change_list.hpp"
#include "congest/engine/model/parameters.hpp"
#include "congest/engine/verification.hpp"
#include "congest/engine/wrappers/wrappers.hpp"
#include "congest/graph/mail_families.hpp"
#include "congest/support/random.hpp"
#include "congest/support/text.hpp"
#include "congest/support/unknown_name.hpp"

namespace congest {
namespace {

WeightRange range_with(const Graph& graph, std::span<const Change> changes) {
  WeightRange range = graph.weight_range();
  for (const Change& change : changes) {
    if (change.kind == Change::Kind::set)
      range = {std::min(range.lowest, change.weight), std::max(range.highest, change.weight)};
  }
  return range;
}

Widths widths_for(const Graph& graph, WeightRange range) {
  const auto width = [](std::uint64_t value) { return static_cast<unsigned>(std::bit_width(value)); };
  const auto magnitude = [](Weight weight) {
    return static_cast<std::uint64_t>(weight < 0 ? ~weight : weight);
  };
  const bool negative = range.lowest < 0;
  const unsigned weight_bits = width(magnitude(range.lowest) | magnitude(range.highest)) + (negative ? 1 : 0);
  return {graph.node_count(), std::max(1U, width(graph.node_count() - 1)),
          graph.origin().scale.floating ? 64 : std::max(1U, weight_bits), negative};
}

void check_definition(const Algorithm& algorithm) {
  const bool has_program = algorithm.model == Model::async ? bool(algorithm.make_async_program)
                                                           : bool(algorithm.make_round_program);
  if (!has_program) {
    throw InputError(
        fmt::format("{} has no program for the {} model", algorithm.name, name_of(algorithm.model)));
  }
  if (algorithm.make_common && algorithm.model != Model::clique) {
    throw ModelViolation(
        fmt::format("{} has a Common state, which only the clique model allows", algorithm.name));
  }
}

void check_node_rules(const Algorithm& algorithm, const Settings& settings) {
  if (settings.sends == Sends::any && !settings.node_bandwidth) return;
  if (settings.sends == Sends::broadcast && algorithm.model == Model::congest && has_changes(settings)) {
    throw InputError(
        "--sends broadcast needs links that stay put: changes come one by one, so a node's links could "
        "differ "
        "between two sends of one round");
  }
  const bool async = algorithm.model == Model::async;
  if (!async && settings.synchronizer == Synchronizer::none) return;
  throw InputError(fmt::format("{} limits what a node sends in a round, and {} has no rounds",
                               settings.node_bandwidth ? "--node-bandwidth" : "--sends broadcast",
                               async ? algorithm.name : "the network under a synchronizer"));
}

std::optional<std::uint64_t> proved_least_rounds(const RunSetup& setup) {
  const Settings& settings = setup.settings;
  const bool proof_applies = setup.algorithm.model == Model::congest && !setup.algorithm.check &&
                             setup.knowledge.bandwidth_bits != unlimited_bits &&
                             settings.overflow == Overflow::error && !has_changes(settings);
  const std::optional<MailShape> shape = proof_applies ? mail_shape(setup.graph) : std::nullopt;
  return shape ? least_rounds(*shape, setup.knowledge.bandwidth_bits) : std::nullopt;
}

}  // namespace

std::uint64_t budget_bits(const Bandwidth& bandwidth, const Widths& widths) {
  switch (bandwidth.kind) {
    case Bandwidth::Kind::bits:
      return bandwidth.amount;
    case Bandwidth::Kind::times_log_n:
      return bandwidth.amount * widths.id_bits;
    case Bandwidth::Kind::unlimited:
      return unlimited_bits;
    case Bandwidth::Kind::standard:
      break;
  }
  return 6 * widths.id_bits + widths.weight_bits + 16;
}

const Algorithm& find_algorithm(const Catalogue& catalogue, std::string_view name) {
  return find_named("algorithm", catalogue, name);
}

RunSetup prepare_run(const Algorithm& algorithm, const Graph& graph, const Settings& settings) {
  check_definition(algorithm);
  const bool async = algorithm.model == Model::async;
  const bool delay_is_weight =
      model_as_run(algorithm, settings) == Model::async && settings.delay == Delay::weight;
  if (async && settings.overflow == Overflow::split) {
    throw InputError(fmt::format("--overflow split stretches rounds, and {} has none", algorithm.name));
  }
  check_node_rules(algorithm, settings);
  std::vector<Change> changes = changes_of_run(algorithm, graph, settings);
  const WeightRange range = range_with(graph, changes);
  if (delay_is_weight && (range.lowest < 0 || graph.origin().scale.floating)) {
    throw InputError("--delay weight needs weights that are not negative and that scale to 64-bit integers");
  }
  if (delay_is_weight && algorithm.in_clique() && !graph.is_complete())
    throw InputError(
        "--delay weight needs a weight on every link of the clique, and this graph is not complete");
  Widths widths = widths_for(graph, range);
  widths.changes = static_cast<std::uint32_t>(changes.size());
  const std::uint64_t budget = budget_bits(settings.bandwidth, widths);
  if (budget == 0) throw InputError("the bandwidth must be at least 1 bit");
  Knowledge knowledge{widths, Wire(algorithm.message_formats(widths), budget == unlimited_bits), budget,
                      settings.seed, delay_is_weight};
  knowledge.node_bandwidth_bits = node_budget_bits(settings, widths);
  if (knowledge.node_bandwidth_bits == 0) throw InputError("the node bandwidth must be at least 1 bit");
  knowledge.parameters = ParameterWatch::for_run(settings.params);
  if (algorithm.refuses_settings) {
    if (const auto reason = algorithm.refuses_settings(settings, knowledge)) throw InputError(*reason);
  }
  RunSetup setup{algorithm, graph, settings, std::move(knowledge)};
  setup.changes = std::move(changes);
  return with_wrappers(std::move(setup));
}

std::uint64_t round_limit(const RunSetup& setup) {
  if (setup.settings.max_rounds) return *setup.settings.max_rounds;
  const GraphSize size{setup.graph.node_count(), setup.graph.edge_count()};
  const std::uint64_t once = setup.algorithm.round_limit ? setup.algorithm.round_limit(size)
                                                         : 10'000 + std::uint64_t{20} * size.nodes;
  // Each change may be waited for, and then make the nodes start again.
  Uint128 limit = once;
  for (const Change& change : setup.changes) limit += Uint128{once} + change.when;
  return static_cast<std::uint64_t>(std::min<Uint128>(limit, UINT64_MAX));
}

Report blank_report(const RunSetup& setup) {
  Report report{setup.algorithm.name, setup.algorithm.model, setup.settings};
  report.graph = {{setup.graph.node_count(), setup.graph.edge_count()}};
  report.graph.has_shuffled_ids = setup.graph.origin().id_seed.has_value();
  report.widths = setup.knowledge.widths;
  if (setup.knowledge.bandwidth_bits != unlimited_bits)
    report.bandwidth_bits = setup.knowledge.bandwidth_bits;
  report.seeks_minimum_tree = !setup.algorithm.check;
  if (report.seeks_minimum_tree)
    report.output_rule = must_give_whole_trees(setup.algorithm) ? whole_tree_rule : own_edges_rule;
  report.lower_bound_rounds = proved_least_rounds(setup);
  return report;
}

}  // namespace congest
