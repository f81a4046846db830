#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "congest/edge.hpp"
#include "congest/literal.hpp"

namespace congest {

/// Edges that many nodes can hold without a copy each.
using SharedEdges = std::shared_ptr<const std::vector<Edge>>;

struct NamedValue {
  constexpr NamedValue(Literal value_name, auto number)
      : name(value_name), value(static_cast<std::int64_t>(number)) {}
  Literal name;
  std::int64_t value;
  friend bool operator==(const NamedValue&, const NamedValue&) = default;
};

struct NamedList {
  Literal name;
  std::vector<std::int64_t> items;
  friend bool operator==(const NamedList&, const NamedList&) = default;
};

/// What a node has concluded.
struct NodeOutput {
  /// From `output_tree`.
  SharedEdges tree;
  /// From `add_tree_edge`, in order of id.
  std::vector<NodeId> tree_neighbours;
  /// From `output`.
  std::vector<NamedValue> values;
  std::vector<NamedList> lists;
  /// False from a crash, which erases all of the above, until a restart.
  bool alive = true;

  std::optional<std::int64_t> value(std::string_view name) const;
  std::optional<std::span<const std::int64_t>> list(std::string_view name) const;
  friend bool operator==(const NodeOutput& a, const NodeOutput& b);
};

/// All that a node has told the engine. The node can read back only `stable`.
struct NodeRecord {
  bool halted = false;
  std::uint32_t phase = 0;
  Literal awaiting;
  std::optional<NodeId> cluster;
  Literal step;
  Literal role;
  NodeOutput output;
  std::int64_t stable = 0;
  /// How many of the last `output.tree_neighbours` are yet to be sorted in. Observers always see 0.
  NodeId unsorted_tree_edges = 0;

  void sort_tree_edges();
  NodeOutput take_output();
  friend bool operator==(const NodeRecord&, const NodeRecord&) = default;
};

/// One line of a node's state, for display. A program offers these from an optional `state() const`.
struct StateEntry {
  std::string name;
  std::string value;
};

/// "3-7 (weight 12)" or "none", for a `StateEntry`.
std::string describe(const std::optional<Edge>& edge);

}  // namespace congest
