#include "congest/trace/graph_json.hpp"

#include <fmt/format.h>

#include <numeric>

#include "congest/graph/computed_rows.hpp"
#include "congest/graph/generators.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

constexpr NodeId highest_node_id = std::numeric_limits<NodeId>::max();

Graph read_listed_graph(const JsonValue& json, NodeId nodes, std::optional<std::uint64_t> id_seed) {
  constexpr int most_decimals = 1000;
  GraphOrigin origin{{static_cast<int>(json["decimals"].whole(most_decimals)), json["floating"].flag()}};
  origin.id_seed = id_seed;
  for (const JsonValue& label : json["labels"].items()) origin.labels.emplace_back(label.text());
  std::vector<Edge> edges;
  for (const JsonValue& triple : json["edges"].items()) edges.push_back(read_edge_triple(triple));
  Graph listed = Graph::from_edges(nodes, std::move(edges), origin);

  const WeightRange stated{json["lowest_weight"].integer(), json["highest_weight"].integer()};
  const WeightRange found = listed.weight_range();
  if (stated.lowest == found.lowest && stated.highest == found.highest) return listed;
  const bool covers = nodes == 1 || (stated.lowest <= found.lowest && stated.highest >= found.highest);
  if (!listed.is_complete() || !covers) {
    throw BadRecord(fmt::format("its weights run from {} to {}, not from {} to {}", found.lowest,
                                found.highest, stated.lowest, stated.highest));
  }
  // It stands in for a computed graph, whose weight range may be wider than its weights.
  const auto fill = [listed, stated](std::span<Weight> weights, Ends<NodeId> ends) {
    for (Weight& weight : weights) weight = listed.weight(ends.own, *ends.others++).value_or(stated.lowest);
  };
  std::vector<NodeId> ids(nodes);
  std::iota(ids.begin(), ids.end(), NodeId{0});
  return Graph::complete(nodes, computed_rows(fill, std::move(ids)), stated, std::move(origin));
}

Graph read_without_inputs(const JsonValue& json) {
  const auto nodes = static_cast<NodeId>(json["nodes"].whole(highest_node_id));
  const JsonValue* shuffled = json.find("id_seed");
  const auto id_seed = shuffled == nullptr ? std::nullopt : std::optional(shuffled->whole());
  const JsonValue* recipe = json.find("recipe");
  if (recipe == nullptr) return read_listed_graph(json, nodes, id_seed);
  const JsonValue& degree = (*recipe)["degree"];
  const Graph graph =
      generate_graph({std::string((*recipe)["family"].text()), nodes, (*recipe)["seed"].whole(),
                      degree.is_null() ? std::nullopt : std::optional(degree.real())});
  return id_seed ? graph.with_shuffled_ids(*id_seed) : graph;
}

}  // namespace

void write_graph_object(JsonWriter& json, const Graph& graph, const std::function<void()>& spill) {
  const GraphOrigin& origin = graph.origin();
  json.begin_object().field("nodes", graph.node_count());
  if (origin.id_seed) json.field("id_seed", origin.id_seed);
  if (!origin.inputs.empty()) {
    json.key("inputs").begin_object();
    for (const auto& [name, values] : origin.inputs) {
      json.key(name).begin_object();
      for (const auto& [node, value] : values) json.field(std::to_string(node), value);
      json.end();
    }
    json.end();
  }
  if (const auto& recipe = origin.recipe) {
    json.key("recipe").begin_object().field("family", recipe->family).field("seed", recipe->seed);
    json.field("degree", recipe->degree).end().end();
    return;
  }
  json.field("decimals", origin.scale.decimals).field("floating", origin.scale.floating);
  json.field("lowest_weight", graph.weight_range().lowest);
  json.field("highest_weight", graph.weight_range().highest).values("labels", origin.labels);
  json.key("edges").begin_array();
  graph.for_each_edge([&](const Edge& edge) {
    json.tuple(edge.low, edge.high, edge.weight);
    spill();
  });
  json.end().end();
}

Graph read_graph_object(const JsonValue& json) {
  const JsonValue* listed = json.find("inputs");
  if (listed == nullptr) return read_without_inputs(json);
  NodeInputs inputs;
  for (const JsonValue& input : listed->members()) {
    auto& values = inputs[std::string(input.key())];
    for (const JsonValue& value : input.members()) {
      const auto node = parse_as<NodeId>(value.key());
      if (!node) throw BadRecord("the keys of an input must be node ids");
      values[*node] = value.integer();
    }
  }
  return read_without_inputs(json).with_inputs(inputs);
}

Edge read_edge_triple(const JsonValue& triple) {
  Edge edge;
  int place = 0;
  for (const JsonValue& part : triple.items()) {
    if (place < 2) (place == 0 ? edge.low : edge.high) = static_cast<NodeId>(part.whole(highest_node_id));
    if (place++ == 2) edge.weight = part.integer();
  }
  if (place != 3) throw BadRecord(fmt::format("{} is not two ids and a weight", triple.quote()));
  return edge;
}

}  // namespace congest
