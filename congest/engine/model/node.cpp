#include "congest/node.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <set>
#include <utility>

#include "congest/async_node.hpp"
#include "congest/engine/model/parameters.hpp"
#include "congest/engine/setup.hpp"
#include "congest/error.hpp"
#include "congest/graph.hpp"
#include "congest/round_node.hpp"
#include "congest/support/random.hpp"

namespace congest {
namespace {

/// The report has a row per phase, so the labels must stay small.
constexpr std::uint32_t highest_phase = 1'000'000;
/// From so many on, a node's tree edges are sorted in batches. One by one, a hub would take quadratic time.
constexpr std::size_t many_tree_edges = 256;
/// "SHARED" in ASCII, far from the streams that are numbered by node.
constexpr std::uint64_t shared_seed_stream = 0x5348'4152'4544'0000;

[[noreturn]] void fail_no_edge(Knows knowledge, NodeId neighbour) {
  throw ModelViolation(
      fmt::format("it has no edge {} {}", knowledge == Knows::ids ? "to node" : "on port", neighbour));
}

/// One random number can be run backwards to its seed and stream, which would give ids away. A sum cannot.
std::uint64_t one_way_draw(std::uint64_t seed, std::uint64_t stream) {
  Random random(seed, stream);
  const std::uint64_t first = random.next();
  return first + random.next();
}

NodeOutput& without(NodeOutput& output, Literal name) {
  const auto is_named = [&](const auto& entry) { return entry.name == name; };
  std::erase_if(output.values, is_named);
  std::erase_if(output.lists, is_named);
  return output;
}

}  // namespace

Literal Literal::intern(std::string_view text) {
  static std::mutex guard;
  static std::set<std::string, std::less<>> kept;
  const std::scoped_lock lock(guard);
  Literal literal;
  literal.text_ = kept.emplace(text).first->c_str();
  return literal;
}

std::optional<std::int64_t> NodeOutput::value(std::string_view name) const {
  for (const NamedValue& entry : values) {
    if (entry.name.view() == name) return entry.value;
  }
  return std::nullopt;
}

std::optional<std::span<const std::int64_t>> NodeOutput::list(std::string_view name) const {
  for (const NamedList& entry : lists) {
    if (entry.name.view() == name) return entry.items;
  }
  return std::nullopt;
}

bool operator==(const NodeOutput& a, const NodeOutput& b) {
  return a.tree_neighbours == b.tree_neighbours && a.values == b.values && a.lists == b.lists &&
         a.alive == b.alive && (a.tree == b.tree || (a.tree && b.tree && *a.tree == *b.tree));
}

void NodeRecord::sort_tree_edges() {
  if (unsorted_tree_edges == 0) return;
  std::vector<NodeId>& chosen = output.tree_neighbours;
  const auto unsorted = chosen.end() - std::exchange(unsorted_tree_edges, 0);
  std::sort(unsorted, chosen.end());
  std::inplace_merge(chosen.begin(), unsorted, chosen.end());
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
}

NodeOutput NodeRecord::take_output() {
  sort_tree_edges();
  return std::move(output);
}

std::string describe(const std::optional<Edge>& edge) {
  return edge ? fmt::format("{}-{} (weight {})", edge->low, edge->high, edge->weight) : "none";
}

std::uint64_t Node::private_seed() const {
  const std::uint64_t stream = ~std::uint64_t{host_.id};
  const std::uint64_t seed = host_.knowledge.seed;
  return host_.anonymous ? one_way_draw(seed, stream) : Random(seed, stream).next();
}

std::uint64_t Knowledge::shared_seed() const { return one_way_draw(seed, shared_seed_stream); }

std::int64_t Knowledge::parameter(std::string_view name, std::int64_t otherwise) const {
  return parameters ? parameters->read(name, otherwise) : otherwise;
}

std::uint64_t AsyncNode::clock() const {
  async_host_.clock_was_read = true;
  const Knowledge& known = async_host_.knowledge;
  // Node ids have 32 bits, so no other user of the seed has this stream.
  const std::uint64_t stream = std::uint64_t{1} << 32 | async_host_.id;
  const std::uint64_t offset = known.clock_follows_private_seed ? private_seed()
                               : async_host_.anonymous          ? one_way_draw(known.seed, stream)
                                                                : Random(known.seed, stream).next();
  return async_host_.now + offset % 1'000'000;
}

std::int64_t Node::input(std::string_view name) const { return host_.graph.input(host_.id, name); }

NodeId Node::degree() const {
  return host_.row != nullptr ? static_cast<NodeId>(host_.row->neighbours.size()) : host_.graph.degree(id());
}

NodeId Node::search_port(NodeId neighbour) const {
  const std::optional<NodeId> port =
      host_.row != nullptr ? host_.row->port(neighbour) : host_.graph.port(id(), neighbour);
  if (!port) fail_no_edge(knowledge(), neighbour);
  return *port;
}

Edge Node::edge_to(NodeId neighbour) const {
  if (host_.row != nullptr)
    return Edge::between(host_.own_end(), neighbour, host_.row->weights[search_port(neighbour)]);
  const std::optional<Weight> weight = host_.graph.weight(id(), neighbour);
  if (!weight) fail_no_edge(knowledge(), neighbour);
  return Edge::between(id(), neighbour, *weight);
}

void Node::add_tree_edge(NodeId neighbour) {
  static_cast<void>(search_port(neighbour));
  neighbour = host_.neighbour_id(neighbour);
  std::vector<NodeId>& chosen = host_.record->output.tree_neighbours;
  if (chosen.size() >= many_tree_edges && host_.takes_shortcuts && !host_.observed) {
    chosen.push_back(neighbour);
    // A node may repeat itself for ever, so the repeats cannot all wait for the end.
    if (++host_.record->unsorted_tree_edges > chosen.size() / 2) host_.record->sort_tree_edges();
    return;
  }
  const auto place = std::ranges::lower_bound(chosen, neighbour);
  if (place == chosen.end() || *place != neighbour) chosen.insert(place, neighbour);
}

void Node::remove_tree_edge(NodeId neighbour) {
  host_.record->sort_tree_edges();
  std::vector<NodeId>& chosen = host_.record->output.tree_neighbours;
  const auto [first, last] = std::ranges::equal_range(chosen, host_.neighbour_id(neighbour));
  chosen.erase(first, last);
}

void Node::output_tree(std::vector<Edge> tree) {
  output_tree(std::make_shared<std::vector<Edge>>(std::move(tree)));
}

void Node::output(Literal name, std::int64_t value) {
  without(host_.record->output, name).values.emplace_back(name, value);
}

void Node::output_list(Literal name, std::vector<std::int64_t> items) {
  without(host_.record->output, name).lists.push_back({name, std::move(items)});
}

void Node::label_phase(std::uint32_t phase) {
  if (phase == host_.record->phase) return;
  if (phase > highest_phase) throw ModelViolation(fmt::format("phase labels end at {}", highest_phase));
  host_.leave_phase(phase);
  host_.record->phase = phase;
}

namespace detail {

void fail_no_id() { throw ModelViolation("it read its id, but under --knowledge anonymous it has none"); }

void fail_no_common() { throw ModelViolation("common<T>() needs `using Common = T;` in the program"); }

void fail_stale_inbox() {
  throw ModelViolation(
      "it read the messages of an earlier round, which are gone. Copy what it needs before the round ends");
}

std::optional<NodeId> EdgeRow::port(NodeId neighbour) const {
  const auto place = std::ranges::lower_bound(neighbours, neighbour);
  if (place == neighbours.end() || *place != neighbour) return std::nullopt;
  return static_cast<NodeId>(place - neighbours.begin());
}

Host::Host(const Knowledge& common_knowledge, const Graph& network)
    : knowledge(common_knowledge),
      graph(network),
      graph_is_complete(network.is_complete()),
      anonymous(knowledge.knows == Knows::anonymous),
      buffer_(std::make_shared<RowBuffer>()) {
  nodes_have_run = true;
}

Host::~Host() = default;

void Host::multicast(std::span<const NodeId> to, const MessageFormat& type, Payload payload) {
  for (const NodeId receiver : to) send(receiver, type, payload);
}

void Host::broadcast(const MessageFormat& type, Payload payload) {
  for (const OwnEdge edge : own_edges()) send(edge.neighbour, type, payload);
}

OwnEdges Host::shared_edges() {
  if (row == nullptr) return {id, graph, *buffer_, views_can_last ? buffer_ : nullptr, knowledge.widths};
  OwnEdges view(own_end(), row->neighbours, row->weights, knowledge.widths);
  if (views_can_last) view.buffer_share_ = {row_owner, nullptr};
  return view;
}

void Host::leave_buffer_to_views() {
  if (buffer_.use_count() > 1) buffer_ = std::make_shared<RowBuffer>();
}

void fail_no_on_timer() { throw ModelViolation("its timer ran out, but the program has no on_timer"); }

void AsyncHost::set_timer(TimerKey /*key*/, std::uint64_t /*ticks*/) {
  throw ModelViolation("it used a timer, but there are none in this kind of run");
}

void AsyncHost::cancel_timer(TimerKey key) { AsyncHost::set_timer(key, 0); }

void AsyncHost::put_off_because(Literal reason, std::span<const NamedValue> values,
                                std::optional<WaitKey> key) {
  put_off = true;
  put_off_key = key;
  if (!observed) return;
  why = reason;
  why_values.assign(values.begin(), values.end());
}

}  // namespace detail
}  // namespace congest
