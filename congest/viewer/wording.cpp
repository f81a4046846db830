#include "congest/viewer/wording.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "congest/engine/model/shown_fields.hpp"
#include "congest/support/mapped.hpp"

namespace congest::viewer {
namespace {

bool is_node(const Graph& graph, std::int64_t node) { return node >= 0 && node < graph.node_count(); }

std::optional<Edge> edge_between(const Graph& graph, std::int64_t a, std::int64_t b) {
  if (!is_node(graph, a) || !is_node(graph, b) || a == b) return std::nullopt;
  const auto low = static_cast<NodeId>(std::min(a, b));
  const auto high = static_cast<NodeId>(std::max(a, b));
  const std::optional<Weight> weight = graph.weight(low, high);
  return weight ? std::optional(Edge{*weight, low, high}) : std::nullopt;
}

std::string comma_separated(std::span<const std::string> items) {
  return fmt::to_string(fmt::join(items, ", "));
}

}  // namespace

std::string node_text(const Graph& graph, std::int64_t node) {
  return is_node(graph, node) ? graph.label(static_cast<NodeId>(node)) : std::to_string(node);
}

std::string edge_text(const Graph& graph, const Edge& edge) {
  return fmt::format("{}-{} (weight {})", node_text(graph, edge.low), node_text(graph, edge.high),
                     graph.origin().scale.format(edge.weight));
}

std::string list_text(const std::vector<std::string>& items, std::size_t most) {
  if (items.size() > most)
    return fmt::format("{} and {} more", comma_separated({items.data(), most}), items.size() - most);
  if (items.size() < 2) return comma_separated(items);
  return comma_separated({items.data(), items.size() - 1}) + " and " + items.back();
}

std::string nodes_text(const Graph& graph, std::span<const NodeId> nodes) {
  return list_text(mapped(nodes, [&](NodeId node) { return node_text(graph, node); }));
}

std::string capitalised(std::string_view text) {
  std::string result(text);
  if (!result.empty() && result[0] >= 'a' && result[0] <= 'z')
    result[0] = static_cast<char>(result[0] - 'a' + 'A');
  return result;
}

std::string headline(std::string_view heading, std::string_view title) {
  return fmt::format("{}{} {}", heading, title.find(':') == std::string_view::npos ? ':' : '.', title);
}

std::string value_text(const Recording& run, const SentMessage& message, std::size_t place) {
  const Graph& graph = *run.graph;
  const FieldFormat& field = field_at(run.types[message.type], place);
  const std::int64_t value = message.values[place];
  if (field.bits > 64) return run.journal.wide_texts[value];
  if (field.kind == FieldKind::id) return node_text(graph, value);
  if (field.kind == FieldKind::weight) return graph.origin().scale.format(value);
  // "sequence no" would read as a number that is missing.
  if (field.kind == FieldKind::flag && field.name != "sequence") return value != 0 ? "yes" : "no";
  return std::to_string(static_cast<std::uint64_t>(value));
}

std::string message_text(const Recording& run, const SentMessage& message) {
  const MessageFormat& type = run.types[message.type];
  const auto is = [&](std::size_t place, const std::string& name) {
    return place < type.fields.size() && type.fields[place].name == name;
  };
  std::size_t next = 0;
  const auto take = [&] { return value_text(run, message, next++); };
  std::vector<std::string> items;
  for (const auto& [name, place] : shown_fields(type, message.values)) {
    if (place && *place < next) continue;
    next = place.value_or(next);
    const std::string group = name.substr(0, name.rfind('.'));
    // A pair of ends, with its weight if it has one, is one item.
    const bool ends = place && is(next, group + ".low") && is(next + 1, group + ".high");
    items.push_back((ends ? group : name) + " " + (place ? take() : "none"));
    if (ends) items.back() += "-" + take();
    if (ends && is(next, group + ".weight")) items.back() += " of weight " + take();
  }
  return items.empty() ? type.name : fmt::format("{}({})", type.name, comma_separated(items));
}

std::string timer_name(const Recording& run, const TimerEvent& timer) {
  if (timer.key >> 32 == 0) return std::to_string(timer.key);
  return fmt::format("\"resend to {}\"", node_text(*run.graph, static_cast<NodeId>(timer.key)));
}

std::string note_text(const Note& note) {
  const auto values =
      mapped(note.values, [](NamedValue each) { return fmt::format("{} {}", each.name.view(), each.value); });
  const std::string what(note.what.view());
  return values.empty() ? what : fmt::format("{} ({})", what, comma_separated(values));
}

std::optional<Edge> edge_in(const Recording& run, const Graph& graph, const SentMessage& message) {
  const std::vector<FieldFormat>& fields = run.types[message.type].fields;
  const auto is_id = [&](std::size_t place) { return fields[place].kind == FieldKind::id; };
  for (std::size_t place = 1; place < fields.size(); ++place) {
    if (fields[place].kind != FieldKind::weight || !is_id(place - 1)) continue;
    const std::int64_t other = place > 1 && is_id(place - 2) ? message.values[place - 2] : message.from;
    const std::optional<Edge> edge = edge_between(graph, other, message.values[place - 1]);
    if (edge && edge->weight == message.values[place]) return edge;
  }
  return std::nullopt;
}

std::optional<Edge> edge_in(const Graph& graph, const Note& note) {
  return edge_between(graph, note.value("low").value_or(-1), note.value("high").value_or(-1));
}

std::optional<NodeId> node_in(const Graph& graph, const Note& note, std::string_view value) {
  const std::int64_t node = note.value(value).value_or(-1);
  return is_node(graph, node) ? std::optional(static_cast<NodeId>(node)) : std::nullopt;
}

std::optional<NodeId> neighbour_in(const Recording& run, const Note& note, std::string_view value) {
  const std::optional<NodeId> named = node_in(*run.graph, note, value);
  if (run.ports.empty() || !note.value(value)) return named;
  const std::vector<NodeId>& ports = run.ports[note.node];
  return named && *named < ports.size() ? ports[*named] : note.node;
}

}  // namespace congest::viewer
