// How an isolated node's task and replies cross their channel.
#include "congest/audit/isolated_node.hpp"
#include "congest/engine/output_transfer.hpp"
#include "congest/trace/trace_format.hpp"

namespace congest {

void InboxSlice::write(Channel& channel) const { channel.put(arrivals, words, is_last); }
void InboxSlice::read(Channel& channel) { channel.get_into(arrivals, words, is_last); }

void ReplayedSend::write(Channel& channel) const { channel.put(turn, to, words, bits, phase, step); }
void ReplayedSend::read(Channel& channel) { channel.get_into(turn, to, words, bits, phase, step); }

void ReplayOutcome::write(Channel& channel) const {
  channel.put(error, out_of_memory, last_turn, halted, highest_phase, clusters, level_times, put_off);
  channel.put(output.tree_neighbours, output.tree != nullptr);
  if (output.tree) channel.put(in_trace_order(*output.tree));
  put_output_values(channel, output);
  channel.put(events.size());
  for (const auto& [name, count] : events) channel.put(name, count);
}

void ReplayOutcome::read(Channel& channel) {
  channel.get_into(error, out_of_memory, last_turn, halted, highest_phase, clusters, level_times, put_off);
  channel.get_into(output.tree_neighbours);
  if (channel.get<bool>())
    output.tree = std::make_shared<std::vector<Edge>>(channel.get<std::vector<Edge>>());
  get_output_values(channel, output);
  for (auto left = channel.get<std::size_t>(); left > 0; --left)
    channel.get_into(events[channel.get<std::string>()]);
}

}  // namespace congest
