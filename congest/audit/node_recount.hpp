#pragma once

#include <fmt/format.h>

#include <map>
#include <utility>

#include "congest/trace/recorded_run.hpp"
#include "congest/trace/trace_format.hpp"

namespace congest {

/// Holds a trace to `--sends broadcast` and `--node-bandwidth`, with none of the engine's code for them.
/// Throws `Refusal` where it breaks either.
class NodeRecount {
 public:
  /// Returns how many rounds the nodes' budget adds to this one, so far. The sender has `links` links.
  std::uint64_t add(const RecordedRun& run, const RecordedSend& send, NodeId links) {
    const bool broadcasts = run.setup.settings.sends == Sends::broadcast;
    if (!broadcasts && !run.setup.settings.node_bandwidth) return 0;
    if (send.when != round_ || send.from != sender_) end_turn();
    if (std::exchange(round_, send.when) != send.when) {
      sent_.clear();
      received_.clear();
      most_now_ = 0;
    }
    sender_ = send.from;
    links_ = links;
    last_record_ = send.record;

    const unsigned tag = run.setup.knowledge.wire.type_of(send.payload).tag;
    std::string text = fmt::format(" {}:", send.payload.bits);
    append_hex(text, send.payload);
    run.for_each_receiver(send, [&](NodeId to) {
      charge(run, send, to);
      if (!broadcasts) return;
      contents_[to][tag] += text;
      turn_bits_ += send.payload.bits;
    });
    most_ = std::max(most_, most_now_);
    return most_now_ == 0 ? 0 : (most_now_ - 1) / run.setup.knowledge.node_bandwidth_bits;
  }

  /// Call it once, after the last record.
  void finish(const RecordedRun& run, Report& report) {
    // A failure may have cut the last turn short.
    if (run.aborted) return;
    end_turn();
    if (run.setup.settings.sends == Sends::broadcast) report.broadcast_bits = broadcast_bits_;
    if (run.setup.settings.node_bandwidth)
      report.max_node_bits = std::min(most_, run.setup.knowledge.node_bandwidth_bits);
  }

 private:
  /// The payloads that one link was given, by tag.
  using Content = std::map<unsigned, std::string>;

  void charge(const RecordedRun& run, const RecordedSend& send, NodeId to) {
    const std::uint64_t sent = sent_[send.from] += send.payload.bits;
    const std::uint64_t received = received_[to] += send.payload.bits;
    const std::uint64_t budget = run.setup.knowledge.node_bandwidth_bits;
    most_now_ = std::max({most_now_, sent, received});
    if (most_now_ <= budget || run.setup.settings.overflow == Overflow::split) return;
    throw Refusal(send.record,
                  fmt::format("it brings what node {} {} in round {} to {} bits, but a node's budget is {}",
                              sent > budget ? send.from : to, sent > budget ? "sends" : "is sent", send.when,
                              most_now_, budget));
  }

  void end_turn() {
    if (contents_.empty()) return;
    const auto refuse = [this](const std::string& what) {
      throw Refusal(last_record_, fmt::format("in round {}, node {} {}, but the run has --sends broadcast",
                                              round_, sender_, what));
    };
    const auto& [first, wanted] = *contents_.begin();
    for (const auto& [to, content] : contents_) {
      if (content != wanted) refuse(fmt::format("sends nodes {} and {} different messages", first, to));
    }
    if (contents_.size() != links_) refuse(fmt::format("uses {} of its {} links", contents_.size(), links_));
    broadcast_bits_ += std::exchange(turn_bits_, 0) / links_;
    contents_.clear();
  }

  std::uint64_t round_ = 0;
  std::map<NodeId, std::uint64_t> sent_;
  std::map<NodeId, std::uint64_t> received_;
  std::uint64_t most_now_ = 0;
  std::uint64_t most_ = 0;

  // The latest sender's turn.
  NodeId sender_ = 0;
  NodeId links_ = 0;
  std::uint64_t last_record_ = 0;
  std::map<NodeId, Content> contents_;
  std::uint64_t turn_bits_ = 0;
  std::uint64_t broadcast_bits_ = 0;
};

}  // namespace congest
