#include "congest/engine/rounds/round_worker.hpp"

#include <fmt/format.h>

#include <bit>
#include <map>
#include <utility>

#include "congest/engine/diagnosis.hpp"
#include "congest/error.hpp"
#include "congest/support/kernels.hpp"
#include "congest/support/vectorise.hpp"

namespace congest {

RoundWorker::RoundWorker(const RunSetup& setup, std::span<Observer* const> observers,
                         std::atomic<std::uint64_t>& run_bytes)
    : RoundHost(setup.knowledge, setup.graph),
      ledger(setup.knowledge.wire),
      setup_(setup),
      observers_(observers),
      clique_(setup.algorithm.model == Model::clique),
      outboxes_{Outbox(graph.node_count(), run_bytes), Outbox(graph.node_count(), run_bytes)},
      outbox_(outboxes_.data()),
      trees_(setup.algorithm) {
  observed = !observers.empty();
  takes_shortcuts = true;
  for (const MessageFormat& type : knowledge.wire.types()) batches_.emplace_back(type);
  if (setup.settings.node_bandwidth) node_loads.emplace(setup);
  if (setup.settings.sends == Sends::broadcast) broadcast_rule_.emplace(knowledge.wire, graph);
}

void RoundWorker::begin_round(std::uint64_t next_round) {
  round = next_round;
  announcement_key_ = common == nullptr ? nullptr : common->announcement_key();
  outbox_ = &outboxes_[outbox_ == outboxes_.data() ? 1 : 0];
  outbox_->clear();
  recently_combined_.slots.clear();
  fullest_link_bits = 0;
}

void RoundWorker::run_turn(NodeId node, NodeRecord& node_record, detail::RoundProgram& program) {
  seat(node, node_record);
  wake_round = round + 1;
  // Holding it keeps a new tree from getting its address.
  const SharedEdges earlier_tree = node_record.output.tree;
  try {
    faults == nullptr ? program.on_round(*this) : faults->take_turn(*this, program, *outbox_);
    post_batches();
    if (broadcast_rule_ && broadcast_rule_->has_sends())
      ledger.charge_broadcast(broadcast_rule_->end_turn(all_links()));
  } catch (...) {
    rethrow_from_node(graph, node, fmt::format("round {}", round));
  }
  if (node_record.output.tree != earlier_tree) trees_.share(node_record.output.tree);
  for (Observer* observer : observers_) observer->on_turn(round, node, node_record, program);
  if (!combined_receivers_.empty()) cut_combined_receivers();
  if (!charges_.empty() || !announced_.empty()) check_budget();
}

void RoundWorker::send(NodeId to, const MessageFormat& type, Payload payload) {
  // Lists differ in size, so they cannot share a parcel; and observers and faults concern each send.
  if (type.item_bits > 0 || observed || faults != nullptr) return multicast({&to, 1}, type, payload);
  open_batch(type).add(to, payload);
}

void RoundWorker::send_each(std::span<const NodeId> to, const MessageFormat& type,
                            std::span<const FieldColumn> columns) {
  if (to.empty() || observed || faults != nullptr) return Host::send_each(to, type, columns);
  open_batch(type).add_each(to, columns);
}

SendBatch& RoundWorker::open_batch(const MessageFormat& type) {
  SendBatch& sends = batches_[type.tag];
  // These need no parcels, so there is no use in collecting more than the cache holds.
  if (combines(type) && sends.size() >= 512) post_batch(sends);
  if (sends.size() == 0) {
    check_direct(type);
    opened_.push_back(&sends);
  }
  batch = &sends;
  return sends;
}

void RoundWorker::post_batch(SendBatch& sends) {
  if (sends.size() > 0) post(sends.take(), *sends.type, {sends.words(), sends.type->fixed_bits}, false);
}

void RoundWorker::post_batches() {
  batch = &no_batch;
  for (SendBatch* sends : opened_) post_batch(*sends);
  opened_.clear();
}

void RoundWorker::multicast(std::span<const NodeId> to, const MessageFormat& type, Payload payload) {
  post_copies(to, type, payload);
  if (!observers_.empty()) {
    std::vector<NodeId> others(to.begin(), to.end());
    std::erase(others, id);
    report_send(others, false, type, payload);
  }
  if (faults != nullptr) faults->after_send(*this, to, payload, *outbox_);
}

void RoundWorker::broadcast(const MessageFormat& type, Payload payload) {
  if (type.key != nullptr && type.key == announcement_key_) {
    announce(type, payload);
  } else {
    post_copies(all_links(), type, payload);
  }
  if (!observers_.empty()) report_send(all_links(), true, type, payload);
  if (faults != nullptr) faults->after_send(*this, all_links(), payload, *outbox_);
}

void RoundWorker::post_copies(std::span<const NodeId> to, const MessageFormat& type, Payload payload) {
  if (to.empty()) return;
  check_direct(type);
  post_batch(batches_[type.tag]);
  post(to, type, payload, true);
}

/// Every message but an announcement passes through here, so what is delivered is what was charged. A payload
/// for each receiver follows the `first`, unless that one is `shared`.
void RoundWorker::post(std::span<const NodeId> to, const MessageFormat& type, Payload first, bool shared) {
  const bool rising = check_links(to, type);
  if (broadcast_rule_) broadcast_rule_->add(id, to, type, first, shared);
  if (node_loads) node_loads->add(id, to, first.bits);
  const bool is_combined = combines(type);
  if (is_combined) combined->add(id, to, first.words, shared, recently_combined_);
  const std::uint64_t* const stored = shared && !is_combined ? outbox_->store(first) : nullptr;
  const std::size_t width = first.word_count();
  std::size_t crossings = to.size();
  const auto post_parcel = [&](NodeId block, std::uint64_t members, std::size_t count, const auto& place_of) {
    crossings -= add_charge({block, first.bits, members, &type}) ? 1 : 0;
    if (is_combined) return;
    if (shared) return outbox_->post(block, {members, stored, id, first.bits & 0x7fffffff, 1});
    std::uint64_t* const words = outbox_->reserve(block, count * width);
    if (width == 1) {
      for (std::size_t k = 0; k < count; ++k) words[k] = first.words[place_of(k)];
    } else {
      for (std::size_t k = 0; k < count; ++k)
        std::copy_n(first.words + place_of(k) * width, width, words + k * width);
    }
    outbox_->use_up_to(block, words + count * width);
    outbox_->post(block, {members, words, id, first.bits & 0x7fffffff, 0});
  };
  if (is_combined && rising && (combined_receivers_.empty() || combined_receivers_.back() < to[0])) {
    combined_receivers_.insert(combined_receivers_.end(), to.begin(), to.end());
    crossings -= std::ranges::binary_search(to, id) ? 1 : 0;
  } else {
    vectorised([&] { cutter_.cut(to, rising, knowledge.widths.nodes, post_parcel); });
  }
  if (crossings > 0) ledger.charge(record->phase, type, crossings, first.bits, round);
}

/// Throws for the first receiver that this node has no link to. Returns whether the ids rise.
bool RoundWorker::check_links(std::span<const NodeId> to, const MessageFormat& type) const {
  const auto [highest, rising] = to.size() == 1 ? IdSummary{to[0], true} : kernels().summarise(to);
  if (const NodeId nodes = knowledge.widths.nodes;
      highest >= nodes || (!clique_ && (!graph_is_complete || row != nullptr))) {
    for (const NodeId receiver : to) {
      if (receiver >= nodes ||
          (!clique_ && receiver != id && !(row != nullptr ? row->port(receiver) : graph.port(id, receiver))))
        fail_no_link(receiver, type.name);
    }
  }
  return rising;
}

void RoundWorker::announce(const MessageFormat& type, Payload payload) {
  outbox_->announcements.push_back(detail::Delivery::of(id, {outbox_->store(payload), payload.bits}));
  const NodeId links = knowledge.widths.nodes - 1;
  if (links == 0) return;
  ledger.charge(record->phase, type, links, payload.bits, round);
  ledger.charge_broadcast(payload.bits);
  if (node_loads) node_loads->add_to_all(id, payload.bits);
  announced_.push_back({0, payload.bits, 0, &type});
}

void RoundWorker::check_direct(const MessageFormat& type) const {
  if (type.key != nullptr && type.key == announcement_key_) {
    throw ModelViolation(fmt::format("{} feeds the common state, so it can only be broadcast", type.name));
  }
}

std::span<const NodeId> RoundWorker::all_links() {
  links_.clear();
  if (clique_ || (graph.is_complete() && row == nullptr)) {
    for (NodeId node = 0; node < knowledge.widths.nodes; ++node) {
      if (node != id) links_.push_back(node);
    }
  } else {
    for (const OwnEdge edge : own_edges()) links_.push_back(edge.neighbour);
  }
  return links_;
}

void RoundWorker::report_send(std::span<const NodeId> to, bool to_all, const MessageFormat& type,
                              Payload payload) {
  if (to.empty()) return;
  for (Observer* observer : observers_) observer->on_send({round, id, to, to_all, type, payload, *record});
}

void RoundWorker::leave_phase(std::uint32_t next) {
  post_batches();
  clusters.record(id, *record);
  ledger.open_phase(next);
}

void RoundWorker::note(Literal what, std::span<const NamedValue> values) {
  ledger.count_event(what);
  for (Observer* observer : observers_) observer->on_note(round, id, what, values);
}

void RoundWorker::remark(Literal what, std::span<const NamedValue> values) {
  for (Observer* observer : observers_) observer->on_remark(round, id, what, values);
}

void RoundWorker::cut_combined_receivers() {
  // With no other traffic they load their links alike, and the fullest is the first that is not to this node.
  if (charges_.empty() && combined_receivers_.size() > 2) combined_receivers_.resize(2);
  const MessageFormat& type = combined->type();
  cutter_.cut(combined_receivers_, true, knowledge.widths.nodes,
              [&](NodeId block, std::uint64_t members, auto...) {
                add_charge({block, type.fixed_bits, members, &type});
              });
  combined_receivers_.clear();
}

/// Leaves out the node itself, and returns whether it was among the receivers.
inline bool RoundWorker::add_charge(Charge charge) {
  const std::uint64_t self = charge.block == id / block_size ? charge.receivers & member_bit(id) : 0;
  charge.receivers ^= self;
  if (charge.receivers != 0) charges_.push_back(charge);
  return self != 0;
}

bool RoundWorker::any_link_used_twice() {
  const auto same_block_or_earlier = [](const Charge& a, const Charge& b) { return a.block >= b.block; };
  if (std::ranges::adjacent_find(charges_, same_block_or_earlier) == charges_.end()) return false;
  links_used_.resize(block_count(knowledge.widths.nodes));
  std::uint64_t twice = 0;
  for (const Charge& charge : charges_) {
    twice |= links_used_[charge.block] & charge.receivers;
    links_used_[charge.block] |= charge.receivers;
  }
  for (const Charge& charge : charges_) links_used_[charge.block] = 0;
  return twice != 0;
}

/// The current node's fullest link; of several, the one to the lowest id.
LinkLoad RoundWorker::fullest_link() {
  LinkLoad fullest{0, round, id, id == 0 ? 1U : 0U};
  const auto consider = [&](NodeId to, std::uint64_t bits) {
    if (bits > fullest.bits || (bits == fullest.bits && to < fullest.to)) fullest = {bits, round, id, to};
  };
  if (!any_link_used_twice()) {
    for (const Charge& charge : charges_) {
      consider(charge.block * block_size + std::countr_zero(charge.receivers), charge.bits);
    }
  } else {
    link_bits_.resize(knowledge.widths.nodes);
    for (const Charge& charge : charges_) {
      for_each_member(charge.block, charge.receivers,
                      [&](NodeId to) { consider(to, link_bits_[to] += charge.bits); });
    }
    for (const Charge& charge : charges_) {
      for_each_member(charge.block, charge.receivers, [&](NodeId to) { link_bits_[to] = 0; });
    }
  }
  for (const Charge& charge : announced_) fullest.bits += charge.bits;
  return fullest;
}

void RoundWorker::check_budget() {
  const LinkLoad load = fullest_link();
  if (load.bits > knowledge.bandwidth_bits && setup_.settings.overflow == Overflow::error)
    fail_over_budget(load);
  ledger.observe_link(load);
  fullest_link_bits = std::max(fullest_link_bits, load.bits);
  charges_.clear();
  announced_.clear();
}

void RoundWorker::fail_over_budget(const LinkLoad& load) const {
  std::map<std::pair<std::string, std::uint32_t>, std::uint64_t> copies;
  for (const Charge& charge : announced_) ++copies[{charge.type->name, charge.bits}];
  for (const Charge& charge : charges_) {
    const bool on_link =
        charge.block == load.to / block_size && (charge.receivers & member_bit(load.to)) != 0;
    if (on_link) ++copies[{charge.type->name, charge.bits}];
  }
  std::string messages;
  for (const auto& [kind, count] : copies) {
    messages +=
        fmt::format("{}{} {} of {} bits", messages.empty() ? "" : " and ", count, kind.first, kind.second);
  }
  throw OverBudget(fmt::format(
      "round {}: the link {} -> {} was given {} bits ({}), but its budget is {} bits.\n"
      "Send less in one round, raise --bandwidth, or let --overflow split stretch the round.",
      round, node_name(graph, id), node_name(graph, load.to), load.bits, messages, knowledge.bandwidth_bits));
}

}  // namespace congest
