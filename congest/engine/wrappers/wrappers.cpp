#include "congest/engine/wrappers/wrappers.hpp"

#include <fmt/format.h>

#include "congest/engine/faults/change_list.hpp"
#include "congest/error.hpp"

namespace congest {
namespace {

/// For links that need not be edges, and so have no weight.
class NoWeights final : public WeightRows {
 public:
  void fill(NodeId /*node*/, NodeId /*first*/, std::span<Weight> weights) const override {
    std::ranges::fill(weights, 0);
  }
};

RunSetup wrapped_by(Wrapping wrapping, RunSetup setup) {
  const auto inner = std::make_shared<const RunSetup>(std::move(setup));
  const auto algorithm = std::make_shared<Algorithm>(inner->algorithm);
  RunSetup outer{*algorithm, inner->graph, inner->settings, inner->knowledge};
  outer.wrapper = algorithm;
  outer.inner = inner;
  outer.all_pairs = inner->all_pairs;
  outer.changes = inner->changes;
  wrapping(*inner, *algorithm, outer.knowledge);
  return outer;
}

void require_ports_suit(const RunSetup& setup) {
  const Algorithm& algorithm = setup.algorithm;
  const std::string flag = fmt::format("--knowledge {}", name_of(setup.settings.knowledge));
  const std::string why = !algorithm.needs_ids.empty() ? algorithm.needs_ids
                          : algorithm.make_common      ? "its Common state is told the id of each sender"
                                                       : "";
  if (!why.empty())
    throw InputError(fmt::format("{} needs ids, and cannot run with {}: {}", algorithm.name, flag, why));
  if (has_changes(setup.settings))
    throw InputError(flag + " cannot be used on a network that changes, since ports are dealt once");
}

std::optional<std::string> why_alpha_fails(const RunSetup& setup) {
  const Settings& settings = setup.settings;
  const Algorithm& algorithm = setup.algorithm;
  if (algorithm.model == Model::async)
    return "is for lockstep programs, and " + algorithm.name + " is not one";
  if (!algorithm.halts) return "needs a program that halts, since its Ticks never let the network go quiet";
  if (settings.links == Links::reorder) return "needs links that keep a Tick behind the round's messages";
  if (settings.overflow == Overflow::split)
    return "cannot split a round, since no node knows of another's overflow. Raise --bandwidth instead";
  if (has_changes(settings)) return "cannot be used on a network that changes, since it waits on every link";
  if (settings.loss > 0 && !settings.reliable) return "needs every message to arrive. Add --reliable";
  return std::nullopt;
}

RunSetup with_ports(RunSetup setup) {
  if (setup.settings.knowledge == Knows::ids) return setup;
  require_ports_suit(setup);
  setup.knowledge.knows = setup.settings.knowledge;
  return wrapped_by(wrap_in_ports, std::move(setup));
}

RunSetup with_synchronizer(RunSetup setup) {
  if (setup.settings.synchronizer == Synchronizer::none) return setup;
  if (const auto reason = why_alpha_fails(setup)) throw InputError("--synchronizer alpha " + *reason);
  if (setup.algorithm.in_clique() && !setup.graph.is_complete())
    setup.all_pairs = Graph::complete(setup.graph.node_count(), std::make_shared<NoWeights>(), {});
  return wrapped_by(wrap_in_alpha, std::move(setup));
}

RunSetup with_reliable(RunSetup setup) {
  if (!setup.settings.reliable) return setup;
  if (setup.algorithm.model != Model::async) {
    throw InputError(
        fmt::format("--reliable is for asynchronous programs. To run {} as one, add --synchronizer alpha",
                    setup.algorithm.name));
  }
  if (setup.settings.links == Links::reorder) {
    throw InputError(
        "--reliable cannot be used with --links reorder: one sequence bit cannot tell a new message from a "
        "late copy of an old one");
  }
  if (setup.settings.loss == 1)
    throw InputError("with --loss 1 nothing arrives, so --reliable would resend for ever");
  return wrapped_by(wrap_in_reliable, std::move(setup));
}

}  // namespace

RunSetup with_wrappers(RunSetup plain) {
  // Under `reliable` a message may wait in a queue, so its program cannot read a weight off a round trip.
  const bool delay_is_weight = plain.knowledge.delay_is_weight;
  if (plain.settings.reliable) plain.knowledge.delay_is_weight = false;
  RunSetup wrapped = with_reliable(with_synchronizer(with_ports(std::move(plain))));
  wrapped.knowledge.delay_is_weight = delay_is_weight;
  return wrapped;
}

std::vector<NodeId> linked_nodes(const RunSetup& setup, NodeId node) {
  if (!setup.algorithm.in_clique()) {
    RowBuffer buffer;
    const std::span<const NodeId> neighbours = setup.graph.row(node, buffer).neighbours;
    return {neighbours.begin(), neighbours.end()};
  }
  std::vector<NodeId> others(setup.graph.node_count() - 1);
  for (NodeId place = 0; place < others.size(); ++place) others[place] = place < node ? place : place + 1;
  return others;
}

void add_memory(Algorithm& algorithm, double bytes_per_node, double bytes_per_link_end) {
  algorithm.memory_bytes = [=, own = algorithm.memory_bytes, clique = algorithm.in_clique()](GraphSize size) {
    const double link_ends = clique ? size.nodes * (size.nodes - 1.0) : 2 * static_cast<double>(size.edges);
    return (own ? own(size) : 0) + bytes_per_node * size.nodes + bytes_per_link_end * link_ends;
  };
}

}  // namespace congest
