// One node, run with no network around it.
#include "congest/audit/isolated_async_host.hpp"
#include "congest/audit/isolated_round_host.hpp"
#include "congest/engine/model/parameters.hpp"
#include "congest/engine/setting_table.hpp"
#include "congest/engine/wrappers/wrappers.hpp"
#include "congest/support/platform/fork_server.hpp"

namespace congest {

void run_isolated_node(const Catalogue& catalogue, Channel& channel) {
  const auto task = channel.get<ReplayTask>();
  auto own_edges = channel.get<std::vector<Edge>>();
  GraphOrigin origin;
  for (auto left = channel.get<std::size_t>(); left > 0; --left)
    channel.get_into(origin.inputs[channel.get<std::string>()][task.node]);
  Request settings{{.seed = task.seed, .max_rounds = task.last_round}};
  for (const Setting& setting : setting_table()) {
    if (const auto text = channel.get<std::string>(); !text.empty()) setting.read(text, settings);
  }
  limit_cpu_seconds(task.cpu_seconds);
  ReplayOutcome outcome;
  try {
    const Algorithm& algorithm = catalogue[task.algorithm];
    const Graph graph = Graph::from_edges(task.widths.nodes, std::move(own_edges), std::move(origin));
    const RunSetup setup = with_wrappers(
        {algorithm,
         graph,
         settings,
         {task.widths, Wire(algorithm.message_formats(task.widths), task.bandwidth_bits == unlimited_bits),
          task.bandwidth_bits, task.seed, task.delay_is_weight, task.clock_follows_private_seed,
          task.node_bandwidth_bits, ParameterWatch::for_run(settings.params)}});
    if (setup.algorithm.model == Model::async) {
      IsolatedAsyncHost(setup, task, channel, outcome).run();
    } else {
      IsolatedRoundHost(setup, task, channel, outcome).run();
    }
  } catch (const std::bad_alloc&) {
    outcome.out_of_memory = true;
  } catch (const std::exception& error) {
    outcome.error = *error.what() == '\0' ? "an exception" : error.what();
  }
  channel.put(ReplyKind::outcome);
  outcome.write(channel);
}

}  // namespace congest
