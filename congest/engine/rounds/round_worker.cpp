#include "congest/engine/rounds/round_worker.hpp"

#include <fmt/format.h>

#include <bit>
#include <map>
#include <utility>

#include "congest/engine/diagnosis.hpp"
#include "congest/error.hpp"

namespace congest {
namespace {

std::uint64_t member_bit(NodeId node) { return std::uint64_t{1} << (node % block_size); }

template <class Visit>
void for_each_member(NodeId block, std::uint64_t members, const Visit& visit) {
  for (; members != 0; members &= members - 1) visit(block * block_size + std::countr_zero(members));
}

}  // namespace

RoundWorker::RoundWorker(const RunSetup& setup, std::span<Observer* const> observers,
                         std::atomic<std::uint64_t>& run_bytes)
    : RoundHost(setup.knowledge, setup.graph),
      ledger(setup.knowledge.wire),
      setup_(setup),
      observers_(observers),
      clique_(setup.algorithm.model == Model::clique),
      outboxes_{Outbox(graph.node_count(), run_bytes), Outbox(graph.node_count(), run_bytes)},
      outbox_(outboxes_.data()) {
  observed = !observers.empty();
}

void RoundWorker::begin_round(std::uint64_t next_round) {
  round = next_round;
  announcement_key_ = common == nullptr ? nullptr : common->announcement_key();
  outbox_ = &outboxes_[outbox_ == outboxes_.data() ? 1 : 0];
  outbox_->clear();
  fullest_link_bits = 0;
}

void RoundWorker::run_turn(NodeId node, NodeRecord& node_record, detail::RoundProgram& program) {
  seat(node, node_record);
  wake_round = round + 1;
  try {
    program.on_round(*this);
    close_parcel();
  } catch (...) {
    rethrow_from_node(graph, node, fmt::format("round {}", round));
  }
  for (Observer* observer : observers_) observer->on_turn(round, node, node_record, program);
  if (!charges_.empty() || !announced_.empty()) check_budget();
}

void RoundWorker::send(NodeId to, const MessageFormat& type, Payload payload) {
  if (&type != parcel.type || !parcel.takes(to)) return start_parcel(to, type, payload);
  parcel.add_receiver(to);
  *parcel.cursor++ = payload.words[0];
  for (std::uint32_t word = 1; word * 64 < payload.bits; ++word) *parcel.cursor++ = payload.words[word];
}

[[gnu::noinline]] void RoundWorker::start_parcel(NodeId to, const MessageFormat& type, Payload payload) {
  // Lists differ in size, so they cannot share a parcel; and observers must hear of each send.
  if (type.item_bits > 0 || !observers_.empty()) return multicast({&to, 1}, type, payload);
  close_parcel();
  check_direct(to, type);
  parcel = {.type = &type,
            .one_word_key = payload.bits <= 64 ? type.key : nullptr,
            .next = to,
            .end = to + std::min(block_size - to % block_size, knowledge.widths.nodes - to),
            .cursor = outbox_->reserve(to / block_size, block_size * payload.word_count())};
  parcel_words_ = parcel.cursor;
  send(to, type, payload);
}

void RoundWorker::close_parcel() {
  if (parcel.type == nullptr) return;
  const MessageFormat& type = *std::exchange(parcel.type, nullptr);
  parcel.one_word_key = nullptr;
  const NodeId block = (parcel.end - 1) / block_size;
  outbox_->use_up_to(block, parcel.cursor);
  post(block, type, {parcel.receivers, parcel_words_, id, type.fixed_bits & 0x7fffffff, 0});
}

void RoundWorker::multicast(std::span<const NodeId> to, const MessageFormat& type, Payload payload) {
  post_copies(to, type, payload);
  if (observers_.empty()) return;
  std::vector<NodeId> others(to.begin(), to.end());
  std::erase(others, id);
  report_send(others, false, type, payload);
}

void RoundWorker::broadcast(const MessageFormat& type, Payload payload) {
  if (type.key != nullptr && type.key == announcement_key_) {
    announce(type, payload);
  } else {
    post_copies(all_links(), type, payload);
  }
  if (!observers_.empty()) report_send(all_links(), true, type, payload);
}

void RoundWorker::post_copies(std::span<const NodeId> to, const MessageFormat& type, Payload payload) {
  close_parcel();
  Parcel copies{0, store(payload), id, payload.bits & 0x7fffffff, 1};
  for (std::size_t i = 0; i < to.size();) {
    check_direct(to[i], type);
    const NodeId block = to[i] / block_size;
    const NodeId end = to[i] + std::min(block_size - to[i] % block_size, knowledge.widths.nodes - to[i]);
    std::uint64_t receivers = 0;
    for (NodeId next = to[i]; i < to.size() && to[i] >= next && to[i] < end; next = to[i++] + 1) {
      receivers |= member_bit(to[i]);
    }
    copies.receivers = receivers;
    post(block, type, copies);
  }
}

/// Every message but an announcement passes through here, so what is delivered is what was charged.
[[gnu::always_inline]] inline void RoundWorker::post(NodeId block, const MessageFormat& type,
                                                     const Parcel& closed) {
  outbox_->post(block, closed);
  const std::uint64_t others = closed.receivers & ~(block == id / block_size ? member_bit(id) : 0);
  if (others == 0) return;
  if (!clique_) {
    for_each_member(block, others, [&](NodeId to) {
      if (!graph.port(id, to)) fail_no_link(to, type.name);
    });
  }
  ledger.charge(record->phase, type, std::popcount(others), closed.bits, round);
  charges_.push_back({block, closed.bits, others, &type});
}

void RoundWorker::announce(const MessageFormat& type, Payload payload) {
  close_parcel();
  outbox_->announcements.push_back(detail::Delivery::of(id, {store(payload), payload.bits}));
  const NodeId links = knowledge.widths.nodes - 1;
  if (links == 0) return;
  ledger.charge(record->phase, type, links, payload.bits, round);
  announced_.push_back({0, payload.bits, 0, &type});
}

const std::uint64_t* RoundWorker::store(Payload payload) {
  std::uint64_t* stored = outbox_->arena.reserve(payload.word_count());
  outbox_->arena.use_up_to(std::copy_n(payload.words, payload.word_count(), stored));
  return stored;
}

void RoundWorker::check_direct(NodeId to, const MessageFormat& type) const {
  if (to >= knowledge.widths.nodes) fail_no_link(to, type.name);
  if (type.key != nullptr && type.key == announcement_key_) {
    throw ModelViolation(fmt::format("{} feeds the common state, so it can only be broadcast", type.name));
  }
}

std::span<const NodeId> RoundWorker::all_links() {
  links_.clear();
  if (clique_ || graph.is_complete()) {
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
  close_parcel();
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

/// The current node's fullest link; of several, the one to the lowest id.
LinkLoad RoundWorker::fullest_link() {
  LinkLoad fullest{0, round, id, id == 0 ? 1U : 0U};
  const auto consider = [&](NodeId to, std::uint64_t bits) {
    if (bits > fullest.bits || (bits == fullest.bits && to < fullest.to)) fullest = {bits, round, id, to};
  };
  const auto same_block_or_earlier = [](const Charge& a, const Charge& b) { return a.block >= b.block; };
  if (std::adjacent_find(charges_.begin(), charges_.end(), same_block_or_earlier) == charges_.end()) {
    // One parcel per block: no link has two messages.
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
